package queue

import (
	"github.com/pregel-go/pregel/spill"
	"github.com/pregel-go/pregel/vertex"
)

// A Heap holds each vertex at most once, and gives the vertex of the least key first. A node has four children, which
// share a cache line.
type Heap struct {
	entries []keyedVertex
	places  []uint32 // the index of each vertex in entries, plus one; 0 if the vertex is not there
}

type keyedVertex struct {
	key    float64
	vertex vertex.ID
}

// NewHeap returns an empty heap for the vertices below n.
func NewHeap(arena *spill.Arena, n int) Heap {
	return Heap{spill.Make[keyedVertex](arena, n)[:0], spill.Make[uint32](arena, n)}
}

// Len returns the number of vertices in the heap.
func (h *Heap) Len() int { return len(h.entries) }

// Lower adds a vertex, or gives it a lesser key.
func (h *Heap) Lower(v vertex.ID, key float64) {
	i := int(h.places[v]) - 1
	if i < 0 {
		i = len(h.entries)
		h.entries = h.entries[:len(h.entries)+1]
	}
	for ; i > 0 && key < h.entries[(i-1)/4].key; i = (i - 1) / 4 {
		h.put(i, h.entries[(i-1)/4])
	}
	h.put(i, keyedVertex{key, v})
}

func (h *Heap) put(i int, e keyedVertex) {
	h.entries[i] = e
	h.places[e.vertex] = uint32(i + 1)
}

// Pop removes a vertex of the least key.
func (h *Heap) Pop() vertex.ID {
	top := h.entries[0].vertex
	n := len(h.entries) - 1
	last := h.entries[n]
	i := 0
	for first := 1; first < n; first = 4*i + 1 {
		least := first
		for child := first + 1; child < min(first+4, n); child++ {
			if h.entries[child].key < h.entries[least].key {
				least = child
			}
		}
		if last.key <= h.entries[least].key {
			break
		}
		h.put(i, h.entries[least])
		i = least
	}
	h.put(i, last)
	h.entries = h.entries[:n]
	h.places[top] = 0
	return top
}
