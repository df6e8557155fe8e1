package mem

import (
	"bytes"
	"iter"
	"os"
	"reflect"
	"sync"
	"unsafe"
)

// mapFrom is the size from which an array gets a mapping of its own.
const mapFrom = 64 << 10

// An Arena owns arrays that are freed together. Large arrays without pointers lie outside the Go heap. There they cause
// no collector slack, which would double their cost against a memory budget, and they return to the system when Free is
// called, unless they are kept. The zero Arena is ready to use, and is safe for concurrent use.
type Arena struct {
	// Keep is how many freed bytes the process may hold on to for later arenas.
	Keep int64

	mu       sync.Mutex
	mappings []mapping
	patchy   [][]byte // the mappings of MakePatchy, which no later arena can use
}

// A mapping is an array's memory, cut to the size that was asked for.
type mapping struct {
	bytes []byte
	blank blank
	slab  bool // no later array will want exactly this size, so the mapping may be cut up
	fresh bool // the memory was mapped for this arena, and is not a spare
}

// A blank is the bytes that every element of an array is known to hold.
type blank string

const (
	unknown blank = ""
	zeros   blank = "\x00"
	forSlab blank = "\x00\x00" // asks for a slab; no array holds this blank
)

func blankOf(one Slice) blank {
	if len(bytes.Trim(one.Bytes(), "\x00")) == 0 {
		return zeros
	}
	return blank(one.Bytes())
}

// Make returns n zeroed values, valid until the arena is freed.
func (a *Arena) Make(t *Type, n int) Slice {
	values, holds := a.obtain(t, n, zeros)
	if holds != zeros {
		values.Clear()
	}
	return values
}

// MakeDirty returns n values that may hold anything, for a caller that writes them before it reads them.
func (a *Arena) MakeDirty(t *Type, n int) Slice {
	values, _ := a.obtain(t, n, unknown)
	return values
}

// MakePatchy returns n zeroed values of which only the given ranges will be touched. The other values take addresses,
// but no memory.
func (a *Arena) MakePatchy(t *Type, n int, ranges iter.Seq2[int, int]) Slice {
	var pages []byte
	if size := n * t.Size; size >= mapFrom && t.Flat {
		pages = mapPages(size, noReserve)
	}
	if pages == nil {
		return t.Make(n)
	}
	refuseHuge(pages)
	for lo, hi := range ranges {
		adviseHuge(pages[lo*t.Size : hi*t.Size])
	}
	a.mu.Lock()
	defer a.mu.Unlock()
	a.patchy = append(a.patchy, pages)
	return Untyped(t, pages[:n:n])
}

// PatchyCost returns what an array from [Arena.MakePatchy] should be charged against a budget.
func (t *Type) PatchyCost(n int, ranges iter.Seq2[int, int]) (bytes int64) {
	if !canMap || !t.Flat || n*t.Size < mapFrom {
		return t.Cost(n)
	}
	for lo, hi := range ranges {
		bytes += int64((hi-lo)*t.Size + 2*os.Getpagesize())
	}
	return min(bytes, t.Cost(n))
}

// MakeSlab returns up to n values that may hold anything, for a caller that will cut them up. It returns fewer, but no
// fewer than least, if it can then reuse memory that has been touched before.
func (a *Arena) MakeSlab(t *Type, least, n int) Slice {
	if t.Flat && n*t.Size >= mapFrom {
		if m, found := spares.cut(max(least*t.Size, mapFrom), n*t.Size); found {
			return a.adopt(t, len(m.bytes)/t.Size, mapping{bytes: m.bytes, slab: true})
		}
	}
	values, _ := a.obtain(t, n, forSlab)
	return values
}

// Untouched says that the end of a slab has never been used. That end is then not handed on to a later arena, as
// clearing it would take one worker longer than several workers take to touch new pages.
func (a *Arena) Untouched(end Slice) {
	a.mu.Lock()
	defer a.mu.Unlock()
	for i := range a.mappings {
		m := &a.mappings[i]
		used := uintptr(end.data) - uintptr(unsafe.Pointer(unsafe.SliceData(m.bytes)))
		if m.fresh && end.len > 0 && used < uintptr(len(m.bytes)) {
			m.bytes = m.bytes[:max(used, 1)]
		}
	}
}

// MakeFor returns n values for a caller that will fill them all with the flat value in one. It reports whether the
// values are filled already. If they are not, they may hold anything.
func (a *Arena) MakeFor(one Slice, n int) (values Slice, filled bool) {
	values, holds := a.obtain(one.of, n, blankOf(one))
	return values, holds == blankOf(one)
}

// Wipe sets some ranges of an array to the value in one, which all other elements must still hold. The next caller of
// [Arena.MakeFor] for such an array then need not fill it, and so pays only for what it touches. An empty slice for one
// stands for zero.
func (a *Arena) Wipe(array, one Slice, ranges iter.Seq2[int, int]) {
	a.mu.Lock()
	defer a.mu.Unlock()
	for i := range a.mappings {
		m := &a.mappings[i]
		if unsafe.Pointer(unsafe.SliceData(m.bytes)) != array.data || len(m.bytes) != array.len*array.of.Size {
			continue
		}
		m.blank = blankOf(one)
		for lo, hi := range ranges {
			part := array.Range(min(lo, array.len), min(hi, array.len))
			if m.blank == zeros {
				part.Clear()
			} else {
				part.Fill(one)
			}
		}
	}
}

// Make returns n zeroed values of T, which are valid until the arena is freed.
func Make[T any](a *Arena, n int) []T { return Typed[T](a.Make(TypeFor[T](), n)) }

// MakeDirty returns n values of T that may hold anything, and that are valid until the arena is freed.
func MakeDirty[T any](a *Arena, n int) []T { return Typed[T](a.MakeDirty(TypeFor[T](), n)) }

func (a *Arena) obtain(t *Type, n int, wanted blank) (values Slice, holds blank) {
	size := n * t.Size
	if size < mapFrom || !t.Flat {
		return t.Make(n), zeros
	}
	m, found := spares.take(size, wanted)
	if !found {
		m = mapping{bytes: mapAnonymous(size), blank: zeros}
	}
	if m.bytes == nil {
		return t.Make(n), zeros
	}
	return a.adopt(t, n, mapping{bytes: m.bytes[:size], slab: wanted == forSlab, fresh: !found}), m.blank
}

func (a *Arena) adopt(t *Type, n int, m mapping) Slice {
	a.mu.Lock()
	defer a.mu.Unlock()
	a.mappings = append(a.mappings, m)
	return Untyped(t, m.bytes[:n:n])
}

// Free releases every array made so far.
func (a *Arena) Free() {
	a.mu.Lock()
	defer a.mu.Unlock()
	if len(a.mappings) > 0 {
		spares.give(a.mappings, a.Keep)
	}
	for _, pages := range a.patchy {
		unmap(pages)
	}
	a.mappings, a.patchy = nil, nil
}

// Cost returns what n values in an arena should be charged against a budget.
func (t *Type) Cost(n int) int64 {
	size := int64(n) * int64(t.Size)
	if canMap && size >= mapFrom && t.Flat {
		return size
	}
	return HeapCost(size)
}

// Cost returns what n values of T in an arena should be charged against a budget.
func Cost[T any](n int) int64 { return describe(reflect.TypeFor[T]()).Cost(n) }

// HeapCost returns the charge for bytes on the Go heap, which by default
// grows to twice its live size between collections.
func HeapCost(size int64) int64 { return 2 * size }

// Long returns n zeroed flat values on the Go heap, for an array that callers may hold for as long as they like. A
// large array asks for huge pages.
func Long[T any](n int) []T {
	s := make([]T, n)
	adviseHuge(Bytes(s))
	return s
}
