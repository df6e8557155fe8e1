package mem

import "sync"

// mapFrom is the size from which an array gets a mapping of its own.
const mapFrom = 64 << 10

// An Arena owns arrays that are freed together. Large flat ones lie outside
// the Go heap: they cause no collector slack, which would double their cost
// against a memory budget, and they return to the system when Free is
// called, unless they are kept. The zero Arena is ready to use, by several goroutines at once.
type Arena struct {
	// Keep is how many freed bytes the process may hold on to for later arenas.
	Keep int64

	mu       sync.Mutex
	mappings [][]byte
}

// Make returns n zeroed values, valid until the arena is freed.
func Make[T any](a *Arena, n int) []T {
	values, used := obtain[T](a, n)
	if used {
		clear(values)
	}
	return values
}

// MakeDirty is Make for values that will be written before they are read.
func MakeDirty[T any](a *Arena, n int) []T {
	values, _ := obtain[T](a, n)
	return values
}

func obtain[T any](a *Arena, n int) (values []T, used bool) {
	size := n * SizeOf[T]()
	if size < mapFrom || !Flat[T]() {
		return make([]T, n), false
	}
	mapping := spares.take(size)
	if used = mapping != nil; !used {
		mapping = mapAnonymous(size)
	}
	if mapping == nil {
		return make([]T, n), false
	}
	a.mu.Lock()
	defer a.mu.Unlock()
	a.mappings = append(a.mappings, mapping[:size])
	return View[T](mapping)[:n:n], used
}

// Free releases every array made so far.
func (a *Arena) Free() {
	a.mu.Lock()
	defer a.mu.Unlock()
	if len(a.mappings) > 0 {
		spares.give(a.mappings, a.Keep)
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
