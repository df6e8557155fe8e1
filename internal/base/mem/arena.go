package mem

import (
	"reflect"
	"sync"
)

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
func (a *Arena) Make(t *Type, n int) Slice {
	values, used := a.obtain(t, n)
	if used {
		values.Clear()
	}
	return values
}

// MakeDirty is Make for values that will be written before they are read.
func (a *Arena) MakeDirty(t *Type, n int) Slice {
	values, _ := a.obtain(t, n)
	return values
}

// Make is [Arena.Make] for a known type.
func Make[T any](a *Arena, n int) []T { return Typed[T](a.Make(TypeFor[T](), n)) }

// MakeDirty is [Arena.MakeDirty] for a known type.
func MakeDirty[T any](a *Arena, n int) []T { return Typed[T](a.MakeDirty(TypeFor[T](), n)) }

func (a *Arena) obtain(t *Type, n int) (values Slice, used bool) {
	size := n * t.Size
	if size < mapFrom || !t.Flat {
		return t.Make(n), false
	}
	mapping := spares.take(size)
	if used = mapping != nil; !used {
		mapping = mapAnonymous(size)
	}
	if mapping == nil {
		return t.Make(n), false
	}
	a.mu.Lock()
	defer a.mu.Unlock()
	a.mappings = append(a.mappings, mapping[:size])
	return Untyped(t, mapping[:n:n]), used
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

// Cost returns what n values in an arena should be charged against a budget.
func (t *Type) Cost(n int) int64 {
	size := int64(n) * int64(t.Size)
	if canMap && size >= mapFrom && t.Flat {
		return size
	}
	return HeapCost(size)
}

// Cost is [Type.Cost] for a known type.
func Cost[T any](n int) int64 { return describe(reflect.TypeFor[T]()).Cost(n) }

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
