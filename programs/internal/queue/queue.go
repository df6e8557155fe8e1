// Package queue has the priority queues of the serial algorithms. A [Queue] holds any items, and grows on the Go heap.
// A [Heap] holds vertices in a fixed array within the budget, and can lower their keys. The two take equal keys in
// different orders, which shows in results, so neither can stand in for the other.
package queue

// An Entry is an item and its key.
type Entry[T any] struct {
	Key  float64
	Item T
}

// A Queue is a binary heap, least key first. The zero Queue is empty.
type Queue[T any] []Entry[T]

// Push adds an item.
func (q *Queue[T]) Push(key float64, item T) {
	*q = append(*q, Entry[T]{})
	h := *q
	i := len(*q) - 1
	for ; i > 0 && key < h[(i-1)/2].Key; i = (i - 1) / 2 {
		h[i] = h[(i-1)/2]
	}
	h[i] = Entry[T]{key, item}
}

// Pop removes an item of the least key.
func (q *Queue[T]) Pop() (key float64, item T) {
	h := *q
	top, last := h[0], h[len(h)-1]
	*q = h[:len(h)-1]
	i := 0
	for child := 1; child < len(h)-1; i, child = child, 2*child+1 {
		if child+1 < len(h)-1 && h[child+1].Key < h[child].Key {
			child++
		}
		if last.Key <= h[child].Key {
			break
		}
		h[i] = h[child]
	}
	h[i] = last
	return top.Key, top.Item
}
