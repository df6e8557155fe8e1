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

// An Arena owns arrays that are freed together. Large flat ones lie outside
// the Go heap: they cause no collector slack, which would double their cost
// against a memory budget, and they return to the system when Free is
// called, unless they are kept. The zero Arena is ready to use, by several goroutines at once.
type Arena struct {
	// Keep is how many freed bytes the process may hold on to for later arenas.
	Keep int64

	mu       sync.Mutex
	mappings []mapping
	patchy   [][]byte // of no use to a later arena
}

// A mapping is an array's memory, cut to the size that was asked for.
type mapping struct {
	bytes []byte
	blank blank
	slab  bool // no later array will want just its size, so it may be cut up
	fresh bool // it was mapped for this arena
}

// A blank is what every element of an array is known to be, as bytes.
type blank string

const (
	unknown blank = ""
	zeros   blank = "\x00"
	forSlab blank = "\x00\x00" // which no array holds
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

// MakeDirty is Make for values that will be written before they are read.
func (a *Arena) MakeDirty(t *Type, n int) Slice {
	values, _ := a.obtain(t, n, unknown)
	return values
}

// MakePatchy is Make for an array of which only some ranges will be touched. The rest takes addresses, but no memory.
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

// PatchyCost is [Type.Cost] for [Arena.MakePatchy].
func (t *Type) PatchyCost(n int, ranges iter.Seq2[int, int]) (bytes int64) {
	if !canMap || !t.Flat || n*t.Size < mapFrom {
		return t.Cost(n)
	}
	for lo, hi := range ranges {
		bytes += int64((hi-lo)*t.Size + 2*os.Getpagesize())
	}
	return min(bytes, t.Cost(n))
}

// MakeSlab is MakeDirty for a caller that will cut the values up, and so can do with
// fewer, down to least, if those have been touched before.
func (a *Arena) MakeSlab(t *Type, least, n int) Slice {
	if t.Flat && n*t.Size >= mapFrom {
		if m, found := spares.cut(max(least*t.Size, mapFrom), n*t.Size); found {
			return a.adopt(t, len(m.bytes)/t.Size, mapping{bytes: m.bytes, slab: true})
		}
	}
	values, _ := a.obtain(t, n, forSlab)
	return values
}

// Untouched says that the end of a slab has never been used. It is then not handed on, as
// clearing it would take one worker longer than several take to touch new pages.
func (a *Arena) Untouched(end Slice) {
	a.mu.Lock()
	defer a.mu.Unlock()
	for i := range a.mappings {
		m := &a.mappings[i]
		if used := uintptr(end.data) - uintptr(unsafe.Pointer(unsafe.SliceData(m.bytes))); m.fresh && end.len > 0 && used < uintptr(len(m.bytes)) {
			m.bytes = m.bytes[:max(used, 1)]
		}
	}
}

// MakeFor is MakeDirty for a caller who will fill the array with one flat value. It reports whether that is done already.
func (a *Arena) MakeFor(one Slice, n int) (values Slice, filled bool) {
	values, holds := a.obtain(one.of, n, blankOf(one))
	return values, holds == blankOf(one)
}

// Wipe sets some ranges of an array to one value, which all the rest must still have. The next
// to make such an array then need not fill it, and so pays only for what it touches.
// An empty value stands for zero.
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
			if part := array.Range(min(lo, array.len), min(hi, array.len)); m.blank == zeros {
				part.Clear()
			} else {
				part.Fill(one)
			}
		}
	}
}

// Make is [Arena.Make] for a known type.
func Make[T any](a *Arena, n int) []T { return Typed[T](a.Make(TypeFor[T](), n)) }

// MakeDirty is [Arena.MakeDirty] for a known type.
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
