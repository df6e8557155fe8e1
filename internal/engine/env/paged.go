package env

import (
	"fmt"

	"github.com/pregel-go/pregel/internal/base/bitset"
	"github.com/pregel-go/pregel/internal/base/fault"
	"github.com/pregel-go/pregel/internal/base/mem"
	"github.com/pregel-go/pregel/internal/base/paging"
)

// An Array is state with an entry for each vertex: values, best messages, broadcasts, a board or sets. It is one slice
// whether or not it fits the budget. If it does not, it is paged: only its first entries, which in a skewed graph are
// the busiest, are sure to be in memory, and the system keeps the others in memory while they are in use.
type Array struct {
	mem.Slice
	pages  *paging.Array // nil unless the array is paged
	remove func() error  // deletes the array's directory
	starts []uint32      // the first entry of each block
}

// A Share is the part of an array that may be in memory, from 0 up to Whole.
type Share float64

// Whole is the share of an array that is not paged.
const Whole Share = 1

// Of returns the share of so many bytes.
func (s Share) Of(bytes int64) int64 { return int64(float64(s) * float64(bytes)) }

// ShareOf returns the share of some arrays that some memory holds.
func ShareOf(arrays, memory int64) Share {
	if arrays <= memory {
		return Whole
	}
	return Share(float64(max(memory, 0)) / float64(arrays))
}

// Allowance returns how much of the memory on offer to give to arrays of some cost. Arrays that fit get their cost.
// Of those that do not, the first entries are worth keeping only if the graph's hubs are there, or if they are many.
// Otherwise the memory does more good elsewhere, if only as page cache.
func (r *Run) Allowance(cost, offered int64) int64 {
	if r.Graph.HasHubs() || cost <= 2*offered {
		return min(cost, offered)
	}
	return offered / 4
}

// NewArray returns an array of zeros that lasts for the rest of the run. The caller charges the share of its
// [Run.Cost] to the run. A type with pointers is never paged.
func (r *Run) NewArray(t *mem.Type, share Share) Array {
	if !r.pages(t, share) {
		return Array{Slice: r.Arena.Make(t, r.Graph.Vertices)}
	}
	return r.newPaged(t, nil, share)
}

// NewDirtyArray is NewArray for entries that are written before they are read, and only in some blocks.
func (r *Run) NewDirtyArray(t *mem.Type, blocks bitset.Set, share Share) Array {
	if !r.pages(t, share) {
		return Array{Slice: r.MakeDirty(t, blocks)}
	}
	return r.newPaged(t, blocks, share)
}

// BitmapCost returns the memory that one bitmap of the vertices takes.
func (r *Run) BitmapCost() int64 { return mem.Cost[uint64](bitset.Words(r.Graph.Vertices)) }

// NewBitmap is NewArray for an empty set of vertices.
func (r *Run) NewBitmap(share Share) bitset.Set {
	words := bitset.Words(r.Graph.Vertices)
	if share == Whole || words == 0 {
		return mem.Make[uint64](&r.Arena, words)
	}
	a := r.NewPagedArray(mem.TypeFor[uint64](), []uint32{0, uint32(words)}, share.Of(r.BitmapCost()))
	r.paged = append(r.paged, a)
	return mem.Typed[uint64](a.Slice)
}

func (r *Run) pages(t *mem.Type, share Share) bool {
	return share < Whole && t.Flat && t.Size*r.Graph.Vertices > 0
}

func (r *Run) newPaged(t *mem.Type, blocks bitset.Set, share Share) Array {
	a := r.NewPagedArray(t, r.Graph.Layout.Starts, share.Of(r.Cost(t, blocks)))
	r.paged = append(r.paged, a)
	return a
}

// NewPagedArray returns a paged array of zeros that keeps at most so many bytes in memory, and that must be closed.
// Starts has the first entry of each block, and then the number of entries.
func (r *Run) NewPagedArray(t *mem.Type, starts []uint32, memory int64) Array {
	budget := r.Budget
	dir, remove, err := budget.TempDir()
	fault.Check(err)
	pages, err := paging.NewArray(dir, int(starts[len(starts)-1])*t.Size, int(memory))
	if err != nil {
		_ = remove() // The first error is the one to report.
		fault.Check(fmt.Errorf("cannot make scratch space in %s: %w", budget.Dir(), err))
	}
	budget.CountSpilled(pages.Paged())
	a := Array{Slice: t.View(pages.Bytes), pages: pages, remove: remove, starts: starts}
	a.Scan(r.sweeping)
	r.scanned = append(r.scanned, a)
	return a
}

// Sweep says whether the next phase goes through nearly all the blocks, and so scans the paged arrays that it uses.
func (r *Run) Sweep(on bool) {
	if r.sweeping == on {
		return
	}
	r.sweeping = on
	for i := range r.scanned {
		r.scanned[i].Scan(on)
	}
}

// Scanning reports whether the current phase is a sweep, and the run has paged arrays.
func (r *Run) Scanning() bool { return r.sweeping && len(r.scanned) > 0 }

// Scan says whether the array is about to be used from end to end. [paging.Array.Scan] describes the effect.
func (a *Array) Scan(on bool) { a.pages.Scan(on) }

// Paged returns how many bytes of the array are not sure to be in memory.
func (a *Array) Paged() int64 { return a.pages.Paged() }

// Request starts to read the entries of a block, and returns how many bytes it has asked the disk for.
func (a *Array) Request(block int) int64 {
	if a.pages == nil {
		return 0
	}
	return a.pages.Request(a.bytesOf(block))
}

// RequestAside is Request for a block that a scan would not come to soon.
func (a *Array) RequestAside(block int) int64 {
	if a.pages == nil {
		return 0
	}
	return a.pages.RequestAside(a.bytesOf(block))
}

func (a *Array) bytesOf(block int) (lo, hi int) {
	size := a.Type().Size
	return int(a.starts[block]) * size, int(a.starts[block+1]) * size
}

// Discard says that no entry will be read before it is next written.
func (a *Array) Discard() { a.pages.Discard() }

// Close frees an array that [Run.NewPagedArray] has made. For any other array it does nothing.
func (a *Array) Close() error {
	if a.pages == nil {
		return nil
	}
	a.pages.Close()
	remove := a.remove
	*a = Array{}
	return remove()
}
