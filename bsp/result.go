package bsp

import (
	"iter"
	"runtime"

	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/internal/base/bitset"
	"github.com/pregel-go/pregel/internal/base/fault"
	"github.com/pregel-go/pregel/internal/base/opaque"
	"github.com/pregel-go/pregel/internal/engine/core"
	"github.com/pregel-go/pregel/spill"
	"github.com/pregel-go/pregel/vertex"
)

// A Result is the values at the end of a run. It may be read concurrently.
type Result[V any] struct {
	Vertices   int // those of the graph, and an editor's spare ones
	Supersteps int
	Messages   int64 // sent in all, counted as in [Step]

	graph   *graph.Graph
	absent  bitset.Set // nil without an editor
	visited bitset.Set
	values  *core.Values[V]
	scratch *spill.Scratch // nil unless values are there
	cleanup runtime.Cleanup
	closed  bool
}

// result takes the values, and their scratch space, from the engine.
func (e *engine[V, M]) result() *Result[V] {
	r := &Result[V]{
		Supersteps: e.Superstep, Messages: e.messages,
		graph: (*graph.Graph)(e.Sealed), Vertices: e.Graph.Vertices, visited: e.states.visited, values: e.values,
	}
	opaque.Open(e.Sealed).RequestNames()
	if e.values.Seal() {
		r.scratch, e.Scratch = e.Scratch, nil
	}
	if e.values = nil; e.Editor != nil {
		r.absent = e.Editor.Absent
	}
	r.cleanup = runtime.AddCleanup(r, func(copied Result[V]) { _ = copied.free() }, *r)
	return r
}

var closedResult = fault.New("a bsp.Result is read after being closed")

// Value returns the value of a vertex.
func (r *Result[V]) Value(v vertex.ID) V {
	if r.closed {
		panic(closedResult)
	}
	value := r.values.At(uint32(v))
	runtime.KeepAlive(r) // or its cleanup could unmap the value while it is read
	return value
}

// Visited reports whether Compute was ever called for a vertex. For a search,
// that is whether it was reached.
func (r *Result[V]) Visited(v vertex.ID) bool { return r.visited.Has(uint32(v)) }

// All yields every vertex and its value, in the order of their names. That
// leaves out the vertices that the run removed, and ends with those that it added.
func (r *Result[V]) All() iter.Seq2[vertex.ID, V] {
	return func(yield func(vertex.ID, V) bool) {
		for rank := range r.Vertices {
			if v := r.graph.AtRank(rank); (r.absent == nil || !r.absent.Has(uint32(v))) && !yield(v, r.Value(v)) {
				return
			}
		}
	}
}

// Close releases the values, which are outside the Go heap or on disk. Reading
// one afterwards panics.
func (r *Result[V]) Close() error {
	r.cleanup.Stop()
	r.closed = true
	return r.free()
}

func (r *Result[V]) free() error {
	r.values.Free()
	if r.scratch == nil {
		return nil
	}
	return r.scratch.Close()
}
