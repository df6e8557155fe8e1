package bsp

import (
	"iter"
	"runtime"

	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/internal/bitset"
	"github.com/pregel-go/pregel/spill"
	"github.com/pregel-go/pregel/vertex"
)

// A Result is the values at the end of a run. It may be read concurrently.
type Result[V any] struct {
	Supersteps int
	Messages   int64 // sent in all, counted as in [Step]

	graph   *graph.Graph
	visited bitset.Set
	values  *values[V]
	scratch *spill.Scratch // nil unless values are there
	cleanup runtime.Cleanup
}

// result takes the values, and their scratch space, from the engine.
func (e *engine[V, M]) result() *Result[V] {
	r := &Result[V]{
		Supersteps: e.Superstep, Messages: e.messages,
		graph: (*graph.Graph)(e.Sealed), visited: e.states.visited, values: e.values,
	}
	if e.values.seal() {
		r.scratch, e.scratch = e.scratch, nil
	}
	e.values.initial, e.values = nil, nil
	r.cleanup = runtime.AddCleanup(r, func(copied Result[V]) { _ = copied.free() }, *r)
	return r
}

// Value returns the value of a vertex.
func (r *Result[V]) Value(v vertex.ID) V {
	value := r.values.at(uint32(v))
	runtime.KeepAlive(r) // or its cleanup could unmap the value while it is read
	return value
}

// Visited reports whether Compute was ever called for a vertex. For a search,
// that is whether it was reached.
func (r *Result[V]) Visited(v vertex.ID) bool { return r.visited.Has(uint32(v)) }

// All yields every vertex and its value, in the order of their names.
func (r *Result[V]) All() iter.Seq2[vertex.ID, V] {
	return func(yield func(vertex.ID, V) bool) {
		for v := range r.graph.All() {
			if !yield(v, r.Value(v)) {
				return
			}
		}
	}
}

// Close releases the values, which are outside the Go heap or on disk. The
// result cannot be read afterwards.
func (r *Result[V]) Close() error {
	r.cleanup.Stop()
	return r.free()
}

func (r *Result[V]) free() error {
	r.values.free()
	if r.scratch == nil {
		return nil
	}
	return r.scratch.Close()
}
