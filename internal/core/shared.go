package core

import (
	"cmp"
	"math/bits"
	"reflect"
	"slices"

	"github.com/pregel-go/pregel/internal/bitset"
	"github.com/pregel-go/pregel/internal/codec"
	"github.com/pregel-go/pregel/internal/fault"
	"github.com/pregel-go/pregel/internal/parallel"
)

// Shared is program state that belongs to no one vertex. Writes to it become
// visible at the barrier, so that no vertex can tell which others ran before it.
type Shared interface {
	// Commit applies the superstep's writes. Each calls apply for each worker.
	Commit(each func(work int, apply func(worker int)))
	// Save and Load pass the state between supersteps as a series of blobs.
	Save(put func([]byte))
	Load(next func() []byte)
	// Release is called when the run ends, before its memory is freed.
	Release()
}

// SaveSlice and LoadSlice pass a slice of known length in blobs of bounded size.
func SaveSlice[T any](put func([]byte), values []T) {
	var blob []byte
	for part := range slices.Chunk(values, sliceBlob) {
		blob = mustCodec[T]().Append(blob[:0], part)
		put(blob)
	}
}

// LoadSlice is the inverse of SaveSlice.
func LoadSlice[T any](next func() []byte, values []T) {
	for part := range slices.Chunk(values, sliceBlob) {
		mustCodec[T]().Decode(part, next())
	}
}

const sliceBlob = 1 << 14

func mustCodec[T any]() codec.Codec[T] {
	c, err := codec.For[T]()
	fault.Check(err)
	return c
}

// A Variable is master state.
type Variable[T any] struct{ value *T }

// NewVariable registers the master state at value.
func NewVariable[T any](r *Run, value *T) {
	mustCodec[T]()
	r.Shared, r.kept = append(r.Shared, Variable[T]{value}), append(r.kept, reflect.ValueOf(value).Pointer())
}

// Commit has nothing to do, since only the master writes.
func (Variable[T]) Commit(func(int, func(int))) {}

// Release has nothing to do.
func (Variable[T]) Release() {}

// Save implements Shared.
func (v Variable[T]) Save(put func([]byte)) { SaveSlice(put, []T{*v.value}) }

// Load implements Shared.
func (v Variable[T]) Load(next func() []byte) {
	values := make([]T, 1)
	LoadSlice(next, values)
	*v.value = values[0]
}

// An Aggregator folds what vertices add: within a block in order of vertex, and
// then the blocks in order. Neither depends on the workers.
type Aggregator[T any] struct {
	Variable[Total[T]]
	Total   Total[T]
	combine func(a, b T) T
	workers []partials[T]
	all     []partial[T]
}

// A Total is the result of a superstep.
type Total[T any] struct {
	Value T
	Any   bool
}

type partial[T any] struct {
	block int
	value T
}

type partials[T any] struct {
	list []partial[T]
	_    parallel.Pad
}

// Init registers the aggregator with a run.
func (a *Aggregator[T]) Init(r *Run, combine func(a, b T) T) {
	mustCodec[T]()
	a.value, a.combine, a.workers = &a.Total, combine, make([]partials[T], r.Workers)
	for i := range a.workers {
		a.workers[i].list = make([]partial[T], 0, 32) // too large to share a cache line
	}
	r.Shared = append(r.Shared, a)
}

// Add contributes a value.
func (a *Aggregator[T]) Add(c *Context, value T) {
	list := &a.workers[c.Worker].list
	if n := len(*list); n > 0 && (*list)[n-1].block == c.Block {
		last := &(*list)[n-1]
		last.value = a.combine(last.value, value)
		return
	}
	*list = append(*list, partial[T]{c.Block, value})
}

// Commit implements Shared.
func (a *Aggregator[T]) Commit(func(int, func(int))) {
	a.all, a.Total = a.all[:0], Total[T]{}
	for i := range a.workers {
		w := &a.workers[i]
		a.all, w.list = append(a.all, w.list...), w.list[:0]
	}
	slices.SortFunc(a.all, func(x, y partial[T]) int { return cmp.Compare(x.block, y.block) })
	for _, p := range a.all {
		if a.Total.Any {
			p.value = a.combine(a.Total.Value, p.value)
		}
		a.Total = Total[T]{p.value, true}
	}
}

// A Board is one value per vertex that every vertex can read.
type Board[T any] struct {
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
	const purpose = "the program's board"
	mustCodec[T]()
	n := r.Graph.Vertices
	b.Posted, b.pending = Reserve[T](r, n, purpose), Reserve[T](r, n, purpose)
	b.changed, b.workers, b.apply = Reserve[uint64](r, bitset.Words(n), purpose), make([]changedWords, r.Workers), b.commit
	r.Shared = append(r.Shared, b)
}

// Post sets the entry of the vertex being computed, from the next superstep on.
func (b *Board[T]) Post(c *Context, value T) {
	if b.changed[c.ID/64] == 0 {
		w := &b.workers[c.Worker]
		w.list = append(w.list, c.ID/64)
	}
	b.changed.Add(c.ID)
	b.pending[c.ID] = value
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
func (b *Board[T]) Save(put func([]byte)) { SaveSlice(put, b.Posted) }

// Load implements Shared.
func (b *Board[T]) Load(next func() []byte) { LoadSlice(next, b.Posted) }

// Release implements Shared.
func (b *Board[T]) Release() { *b = Board[T]{} }
