// Package best holds the best message that each vertex has had so far, which is what an improving combiner compares
// new messages with. For a vertex of another rank, it holds the least message that this rank has sent the vertex.
package best

import (
	"runtime"
	"sync/atomic"

	"github.com/pregel-go/pregel/internal/base/bitset"
	"github.com/pregel-go/pregel/internal/base/mem"
	"github.com/pregel-go/pregel/internal/engine/checkpoint"
	"github.com/pregel-go/pregel/internal/engine/env"
	"github.com/pregel-go/pregel/internal/engine/kernel"
	"github.com/pregel-go/pregel/internal/engine/schedule"
	"github.com/pregel-go/pregel/internal/storage/shuffle"
)

// An Array has an entry for each vertex, unless the combiner is not an improving one. Each entry starts as the worst
// possible message.
//
// A paged array is filled with that value a block at a time, when the block is first needed. Otherwise the whole array
// would be written to the disk before the search began, and be read back as the search went on.
type Array struct {
	env.Array
	run       *env.Run
	improving *kernel.Improving
	states    []atomic.Uint32 // the state of each block; nil unless the array is paged
}

// These are the states of a block of a paged array.
const (
	unfilled uint32 = iota
	filling
	filled
)

// Cost returns the memory that the whole array takes.
func Cost(r *env.Run, k *kernel.Kernel) int64 {
	if k.Improving == nil {
		return 0
	}
	return r.Cost(k.Type, r.Near)
}

// New returns the array of a run, of which a share is in memory.
func New(r *env.Run, k *kernel.Kernel, s *schedule.Schedule, share env.Share) *Array {
	a := &Array{run: r, improving: k.Improving}
	switch {
	case k.Improving == nil:
	case share < env.Whole:
		a.Array = r.NewDirtyArray(k.Type, r.Near, share)
		a.states = make([]atomic.Uint32, r.Graph.Blocks)
	case r.Alone():
		var blank bool
		a.Slice, blank = r.Arena.MakeFor(a.improving.Worst, r.Graph.Vertices)
		if !blank {
			s.AllDue()
			s.EachBlock(int64(r.Graph.Vertices), schedule.Phase{Run: func(_, block int) { a.fill(block) }})
		}
	default:
		a.Slice = r.MakeDirty(k.Type, r.Near)
		for lo, hi := range r.Ranges(r.Near) {
			a.Range(lo, hi).Fill(a.improving.Worst)
		}
	}
	return a
}

func (a *Array) fill(block int) { a.run.Part(a.Slice, block, 1).Fill(a.improving.Worst) }

// InMemory reports whether any entry may be read at any time. If not, an entry's block must be prepared first, and
// reading entries at random is slow.
func (a *Array) InMemory() bool { return a.states == nil }

// Prepare must be called before the entries of a block are used. Any worker may call it at any time.
func (a *Array) Prepare(block int) {
	if a.states != nil && a.states[block].Load() != filled {
		a.prepare(block)
	}
}

func (a *Array) prepare(block int) {
	state := &a.states[block]
	if state.CompareAndSwap(unfilled, filling) {
		defer state.Store(filled) // Even if the disk fails, no other worker may be left waiting.
		a.fill(block)
		return
	}
	for state.Load() != filled {
		runtime.Gosched()
	}
}

// PrepareEach is Prepare for the blocks of some vertices.
func (a *Array) PrepareEach(vertices mem.Field) {
	if a.states == nil {
		return
	}
	blockOf := a.run.Graph.Layout.BlockOf
	for i := range vertices.Len() {
		a.Prepare(int(blockOf[*vertices.At(i)/64]))
	}
}

// Request starts to read the entries of a block, and returns how many bytes it has asked the disk for.
func (a *Array) Request(block int) int64 {
	if a.states == nil || a.states[block].Load() == unfilled {
		return 0
	}
	return a.Array.Request(block)
}

// Current drops, in place, the messages that a better one has beaten since they were put in a bucket.
func (a *Array) Current(held kernel.Messages) kernel.Messages {
	if a.improving == nil {
		return held
	}
	return a.improving.Current(held, a.Slice)
}

// Save implements [checkpoint.Part].
func (a *Array) Save(w *checkpoint.Writer) {
	for block := range a.states {
		if a.run.Owns(block) {
			a.Prepare(block)
		}
	}
	w.PutByVertex(a.Slice, 1)
}

// Load implements [checkpoint.Part].
func (a *Array) Load(r *checkpoint.Reader) {
	r.FillByVertex(a.Slice, 1, a.run.Owned)
	for block := range a.states {
		if a.run.Owns(block) {
			a.states[block].Store(filled)
		}
	}
}

// Wipe leaves the array as it was at the start, so that a later run need not fill it. A vertex has a best message
// only if it has been visited, or if that message is still held in a bucket, which eachHeld shows.
func (a *Array) Wipe(visited *bitset.Paged, eachHeld func(visit func(bucket int, messages kernel.Messages))) {
	if a.improving == nil || !a.InMemory() {
		return
	}
	eachHeld(func(_ int, messages kernel.Messages) {
		receivers := shuffle.To(messages)
		for i := range receivers.Len() {
			a.From(int(*receivers.At(i))).Copy(a.improving.Worst)
		}
	})
	a.run.Arena.Wipe(a.Slice, a.improving.Worst, visited.Ranges(64))
}
