package bsp

import (
	"iter"
	"runtime"
	"slices"

	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/internal/base/bitset"
	"github.com/pregel-go/pregel/internal/base/fault"
	"github.com/pregel-go/pregel/internal/base/mem"
	"github.com/pregel-go/pregel/internal/base/opaque"
	"github.com/pregel-go/pregel/internal/engine"
	"github.com/pregel-go/pregel/internal/storage/csr"
	"github.com/pregel-go/pregel/vertex"
)

// A Result holds the value of every vertex at the end of a run. It may be read concurrently, and should be closed.
type Result[V any] struct {
	Vertices   int // the graph's vertices, plus an editor's spare vertices
	Supersteps int
	Messages   int64 // messages sent in all, counted as in [Step]

	flat []V // the first values, as far as they are one array
	rest outcome
	of   func(vertex.ID) V // computes the values of a derived result; otherwise nil
}

// Value returns the value of a vertex.
func (r *Result[V]) Value(v vertex.ID) (value V) {
	switch {
	case int64(v) < int64(len(r.flat)):
		value = r.flat[v]
	case r.of != nil:
		r.rest.checkOpen()
		value = r.of(v)
	default:
		r.rest.checkOpen()
		r.rest.checkHeld(v)
		value = mem.Typed[V](r.rest.result.Values.At(uint32(v)))[0]
	}
	runtime.KeepAlive(r) // or the value could be unmapped while it is read
	return value
}

// Visited reports whether Compute was ever called for a vertex. For a search,
// that is whether it was reached.
func (r *Result[V]) Visited(v vertex.ID) bool { return r.rest.visited(v) }

// All yields every vertex and its value, in the order of their names. It leaves out the vertices that the run removed,
// and ends with the vertices that the run added.
func (r *Result[V]) All() iter.Seq2[vertex.ID, V] { return r.Range(0, r.Vertices) }

// Range is the part of [Result.All] from the [graph.Graph.Ordinal] first up to but not including end, so that several
// goroutines can share the listing.
func (r *Result[V]) Range(first, end int) iter.Seq2[vertex.ID, V] {
	return func(yield func(vertex.ID, V) bool) {
		for ordinal := max(first, 0); ordinal < min(end, r.Vertices); ordinal++ {
			if v, present := r.rest.atOrdinal(ordinal); present && !yield(v, r.Value(v)) {
				return
			}
		}
	}
}

// RangeOfIDs is [Result.Range] in the order of the IDs, from the ID first up to but not including end. The values lie
// in that order, so it is the quicker order for a result that does not fit in memory.
func (r *Result[V]) RangeOfIDs(first, end int) iter.Seq2[vertex.ID, V] {
	return func(yield func(vertex.ID, V) bool) {
		for id := max(first, 0); id < min(end, r.Vertices); id++ {
			if v := vertex.ID(id); r.rest.atID(v) && !yield(v, r.Value(v)) {
				return
			}
		}
	}
}

// Spread reports whether the result is from a run on several ranks, each of which then owns some of its vertices.
func (r *Result[V]) Spread() bool { return r.rest.result != nil && r.rest.result.Owned != nil }

// Own is [Result.Range] for only the vertices that this rank has computed. Unless the result is [Result.Spread], this
// rank has computed every vertex.
func (r *Result[V]) Own(first, end int) iter.Seq2[vertex.ID, V] {
	if !r.Spread() {
		return r.Range(first, end)
	}
	return func(yield func(vertex.ID, V) bool) {
		for ordinal := max(first, 0); ordinal < min(end, r.Vertices); ordinal++ {
			v, present := r.rest.atOrdinal(ordinal)
			if present && r.rest.result.Owns(uint32(v)) && !yield(v, r.Value(v)) {
				return
			}
		}
	}
}

// First returns the first vertex by name whose value matches. If the result is [InParts], every rank must call it.
func (r *Result[V]) First(match func(V) bool) (v vertex.ID, found bool) {
	listing, first := r.Range, r.Vertices
	if r.rest.partial() {
		listing = r.Own
	}
	for v, value := range listing(0, r.Vertices) {
		if match(value) {
			first = r.rest.graph.Ordinal(v)
			break
		}
	}
	if r.rest.partial() {
		first = r.rest.result.Least(first)
	}
	if first == r.Vertices {
		return 0, false
	}
	return r.rest.graph.AtOrdinal(first), true
}

// Reached is [Result.All] for only the vertices that have been [Result.Visited]. Like a
// run that starts from a few vertices, it costs what it touches, whatever the size of the graph.
func (r *Result[V]) Reached() iter.Seq2[vertex.ID, V] {
	return func(yield func(vertex.ID, V) bool) {
		r.rest.eachVisited(func(v vertex.ID) bool { return yield(v, r.Value(v)) })
	}
}

// Close releases the values, which are outside the Go heap or on disk. Reading a value afterwards panics.
func (r *Result[V]) Close() error {
	r.flat = nil
	return r.rest.close()
}

// An outcome is the part of a Result that does not depend on the type of its values, and so is compiled only once.
type outcome struct {
	graph   *graph.Graph
	result  *engine.Result // nil for a result that no run has made
	release func() error
	closed  bool
}

func (o *outcome) checkOpen() {
	if o.closed {
		fault.Throwf("a bsp.Result is read after being closed")
	}
}

const inParts = "a result that was left bsp.InParts has only this rank's vertices; list them with Own"

func (o *outcome) partial() bool { return o.result != nil && o.result.Partial }

func (o *outcome) checkHeld(v vertex.ID) {
	if o.result.Partial && !o.result.Owns(uint32(v)) {
		fault.Throwf(inParts)
	}
}

func (o *outcome) close() error {
	again := o.closed
	o.closed = true
	switch {
	case o.release == nil && o.result != nil:
		return o.result.Close()
	case o.release != nil && !again:
		return o.release()
	}
	return nil
}

func (o *outcome) visited(v vertex.ID) bool {
	if o.result == nil {
		return true
	}
	o.checkHeld(v)
	return o.result.Visited.Has(uint32(v))
}

func (o *outcome) atOrdinal(ordinal int) (v vertex.ID, present bool) {
	if ordinal%engine.ListingStep == 0 && o.result != nil && !o.closed {
		o.result.ReadAhead(ordinal)
	}
	v = o.graph.AtOrdinal(ordinal)
	return v, o.present(v)
}

func (o *outcome) atID(v vertex.ID) (present bool) {
	if v%engine.ListingStep == 0 && !o.closed {
		opaque.Open((*csr.Opaque)(o.graph)).RequestOrdinalsOf(int(v)+engine.ListingStep, int(v)+2*engine.ListingStep)
	}
	return o.present(v)
}

func (o *outcome) present(v vertex.ID) bool {
	return o.result == nil || o.result.Absent == nil || !o.result.Absent.Has(uint32(v))
}

func (o *outcome) eachVisited(yield func(vertex.ID) bool) {
	if o.result == nil {
		o.graph.All()(yield)
		return
	} else if o.result.Partial {
		fault.Throwf(inParts)
	}
	ordinals := o.result.Visited.All()
	if opaque.Open((*csr.Opaque)(o.graph)).Reordered {
		ordinals = o.ordinalsOf(ordinals)
	}
	for ordinal := range ordinals {
		if v, present := o.atOrdinal(int(ordinal)); present && !yield(v) {
			return
		}
	}
}

// ordinalsOf returns the ordinals of the visited vertices, ascending.
func (o *outcome) ordinalsOf(visited iter.Seq[uint32]) iter.Seq[uint32] {
	var list []uint32
	for v := range visited {
		if len(list) > o.result.Vertices/64 {
			return o.manyOrdinalsOf(visited)
		}
		list = append(list, uint32(o.graph.Ordinal(vertex.ID(v))))
	}
	slices.Sort(list)
	return slices.Values(list)
}

func (o *outcome) manyOrdinalsOf(visited iter.Seq[uint32]) iter.Seq[uint32] {
	set := bitset.New(o.result.Vertices)
	for v := range visited {
		set.Add(uint32(o.graph.Ordinal(vertex.ID(v))))
	}
	return set.All()
}
