package mem

import "sync"

// mapFrom is the size from which an array gets a mapping of its own.
const mapFrom = 256 << 10

// An Arena owns arrays that are freed together. Large flat ones lie outside
// the Go heap: they cause no collector slack, which would double their cost
// against a memory budget, and they return to the system the moment that Free
// is called. The zero Arena is ready to use, by several goroutines at once.
type Arena struct {
	mu       sync.Mutex
	mappings [][]byte
}

// Make returns n zeroed values, valid until the arena is freed.
func Make[T any](a *Arena, n int) []T {
	size := n * SizeOf[T]()
	if size < mapFrom || !Flat[T]() {
		return make([]T, n)
	}
	mapping := mapAnonymous(size)
	if mapping == nil {
		return make([]T, n)
	}
	a.mu.Lock()
	defer a.mu.Unlock()
	a.mappings = append(a.mappings, mapping)
	return View[T](mapping)[:n:n]
}

// Free releases every array made so far.
func (a *Arena) Free() {
	a.mu.Lock()
	defer a.mu.Unlock()
	for _, mapping := range a.mappings {
		unmap(mapping)
	}
	a.mappings = nil
}

// Cost returns what Make[T](a, n) should be charged against a budget.
func Cost[T any](n int) int64 {
	size := int64(n) * int64(SizeOf[T]())
	if canMap && size >= mapFrom && Flat[T]() {
		return size
	}
	return HeapCost(size)
}

// HeapCost returns the charge for bytes on the Go heap, which by default
// grows to twice its live size between collections.
func HeapCost(size int64) int64 { return 2 * size }

// Long returns n zeroed flat values on the Go heap, for arrays that callers
// may hold for as long as they like. Large ones ask for huge pages.
func Long[T any](n int) []T {
	s := make([]T, n)
	adviseHuge(Bytes(s))
	return s
}
