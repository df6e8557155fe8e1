package queue

import (
	"github.com/pregel-go/pregel/spill"
	"github.com/pregel-go/pregel/vertex"
)

// A Heap has each vertex at most once, and gives that of the least key. A node has four children, which share a cache line.
type Heap struct {
	entries []keyedVertex
	places  []uint32 // by vertex, plus one; 0 if it is not there
}

type keyedVertex struct {
	key    float64
	vertex vertex.ID
}

// NewHeap returns an empty heap for so many vertices.
func NewHeap(arena *spill.Arena, n int) Heap {
	return Heap{spill.Make[keyedVertex](arena, n)[:0], spill.Make[uint32](arena, n)}
}

// Len returns the number of vertices in the heap.
func (h *Heap) Len() int { return len(h.entries) }

// Lower adds a vertex, or gives it a lesser key.
func (h *Heap) Lower(v vertex.ID, key float64) {
	i := int(h.places[v]) - 1
	if i < 0 {
		i, h.entries = len(h.entries), h.entries[:len(h.entries)+1]
	}
	for ; i > 0 && key < h.entries[(i-1)/4].key; i = (i - 1) / 4 {
		h.put(i, h.entries[(i-1)/4])
	}
	h.put(i, keyedVertex{key, v})
}

func (h *Heap) put(i int, e keyedVertex) { h.entries[i], h.places[e.vertex] = e, uint32(i+1) }

// Pop removes a vertex of the least key.
func (h *Heap) Pop() vertex.ID {
	top, n := h.entries[0].vertex, len(h.entries)-1
	last, i := h.entries[n], 0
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
	h.entries, h.places[top] = h.entries[:n], 0
	return top
}
