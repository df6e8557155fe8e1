package core

import (
	"cmp"
	"slices"

	"github.com/pregel-go/pregel/internal/base/parallel"
)

// An Aggregator folds what vertices add: within a block in order of vertex, and
// then the blocks in order. Neither depends on the workers.
type Aggregator[T any] struct {
	Variable[Total[T]]
	Total   Total[T]
	run     *Run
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
	a.run, a.value, a.combine, a.workers = r, &a.Total, combine, make([]partials[T], r.Workers)
	for i := range a.workers {
		a.workers[i].list = parallel.Apart[partial[T]]()
	}
	r.Shared = append(r.Shared, a)
}

// Add contributes a value.
func (a *Aggregator[T]) Add(c *Context, value T) {
	if a.run != c.Run {
		panic(ofAnotherRun)
	}
	list := &a.workers[c.Worker].list
	if n := len(*list); n > 0 && (*list)[n-1].block == c.Block {
		last := &(*list)[n-1]
		last.value = a.combine(last.value, value)
		return
	}
	*list = append(*list, partial[T]{c.Block, value})
}

// Export implements Shared.
func (a *Aggregator[T]) Export(put func([]byte)) {
	for i := range a.workers {
		exportAll(put, a.workers[i].list)
	}
}

// Import implements Shared.
func (a *Aggregator[T]) Import(blob []byte) { a.all = append(a.all, importAll[partial[T]](blob)...) }

// Commit implements Shared.
func (a *Aggregator[T]) Commit(func(int, func(int))) {
	a.Total = Total[T]{}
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
	a.all = a.all[:0]
}

// Release implements Shared. The total can still be read.
func (a *Aggregator[T]) Release() { a.run = nil }
