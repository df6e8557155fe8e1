package core

import (
	"math/bits"

	"github.com/pregel-go/pregel/internal/base/bitset"
	"github.com/pregel-go/pregel/internal/base/mem"
	"github.com/pregel-go/pregel/internal/base/parallel"
)

// A Board is one value per vertex that every vertex can read.
type Board[T any] struct {
	inert
	run     *Run
	Posted  []T
	pending []T
	changed bitset.Set
	workers []changedWords
	apply   func(worker int)
}

type changedWords struct {
	list []uint32
	_    parallel.Pad
}

// Init registers the board with a run.
func (b *Board[T]) Init(r *Run) {
	mustCodec[T]()
	b.run, r.Shared = r, append(r.Shared, b)
}

// Cost implements Shared.
func (b *Board[T]) Cost() int64 {
	n := b.run.Graph.Vertices
	return 2*mem.Cost[T](n) + mem.Cost[uint64](bitset.Words(n))
}

// Reserve implements Shared.
func (b *Board[T]) Reserve() {
	r, n := b.run, b.run.Graph.Vertices
	b.Posted, b.pending = mem.Make[T](&r.Arena, n), mem.Make[T](&r.Arena, n)
	b.changed, b.workers, b.apply = mem.Make[uint64](&r.Arena, bitset.Words(n)), make([]changedWords, r.Workers), b.commit
	for i := range b.workers {
		b.workers[i].list = parallel.Apart[uint32]()
	}
}

// Post sets the entry of the vertex being computed, from the next superstep on.
func (b *Board[T]) Post(c *Context, value T) {
	if b.run != c.Run {
		panic(ofAnotherRun)
	}
	if b.changed[c.ID/64] == 0 {
		w := &b.workers[c.Worker]
		w.list = append(w.list, c.ID/64)
	}
	b.changed.Add(c.ID)
	b.pending[c.ID] = value
}

type posting[T any] struct {
	value  T
	vertex uint32
}

// Export implements Shared.
func (b *Board[T]) Export(put func([]byte)) {
	var postings []posting[T]
	for i := range b.workers {
		for _, word := range b.workers[i].list {
			for bit := range b.changed[word : word+1].All() {
				postings = append(postings, posting[T]{b.pending[word*64+bit], word*64 + bit})
			}
			if len(postings) > sliceBlob-64 {
				exportAll(put, postings)
				postings = postings[:0]
			}
		}
	}
	exportAll(put, postings)
}

// Import implements Shared.
func (b *Board[T]) Import(blob []byte) {
	for _, p := range importAll[posting[T]](blob) {
		b.Posted[p.vertex] = p.value
	}
}

// Commit implements Shared.
func (b *Board[T]) Commit(each func(int, func(int))) {
	work := 0
	for i := range b.workers {
		work += len(b.workers[i].list)
	}
	if work > 0 {
		each(work, b.apply)
	}
}

func (b *Board[T]) commit(worker int) {
	w := &b.workers[worker]
	for _, word := range w.list {
		for rest := b.changed[word]; rest != 0; rest &= rest - 1 {
			v := word*64 + uint32(bits.TrailingZeros64(rest))
			b.Posted[v] = b.pending[v]
		}
		b.changed[word] = 0
	}
	w.list = w.list[:0]
}

// Save implements Shared.
func (b *Board[T]) Save(a Archive) { SaveSlice(a.Put, b.Posted) }

// Load implements Shared.
func (b *Board[T]) Load(next func() []byte) { LoadSlice(next, b.Posted) }

// Release implements Shared.
func (b *Board[T]) Release() { *b = Board[T]{} }
