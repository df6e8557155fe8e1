package vertex

import (
	"github.com/pregel-go/pregel/internal/engine/mutation"
	"github.com/pregel-go/pregel/internal/engine/shared"
)

// EdgeValues is a value of the program's own for each out-edge. An undirected
// edge has one at each end.
type EdgeValues[E any] struct {
	_     [0]*E
	inner shared.EdgeValues
}

// NewEdgeValues returns zero values, which last until the run ends.
func NewEdgeValues[E any](s *Setup) *EdgeValues[E] {
	e := new(EdgeValues[E])
	shared.InitEdgeValues[E](&e.inner, s.state())
	return e
}

// Of returns the values of the vertex being computed, to read and change, in the
// order of its Neighbors(graph.Out). The slice must not be kept.
func (e *EdgeValues[E]) Of(v Any) []E { return shared.EdgeValuesOf[E](&e.inner, v.context()) }

// An Editor changes the graph for the rest of a run. The loaded graph, which
// [Vertex.Graph] returns, never changes.
//
// Any vertex may ask for any edit. The requests of a superstep take effect before
// the next, after its broadcasts have left, and in this order whoever made them:
//
//  1. Edges are removed, with all that run parallel to them.
//  2. Vertices are removed, with all their edges. Messages to them are dropped.
//  3. Vertices are added, awake. One that was removed has the value that it had.
//  4. Edges are added, with zero for their [EdgeValues]. Of several between the
//     same vertices the lightest is, unless an edge is there already or an end is not.
//
// A request for what is already so does nothing. In an undirected graph an edit
// holds for both ends. An edit rewrites the block of each end, of up to 4096
// vertices, so many in one superstep cost little more than one.
type Editor struct{ inner mutation.Editor }

// NewEditor returns the run's editor, with room for so many new vertices.
func NewEditor(s *Setup, spare int) *Editor {
	e := new(Editor)
	s.state().AddEditor(&e.inner, spare)
	return e
}

// Spare returns the ID of spare vertex i, from 0, for [Editor.AddVertex]. Its
// name is the graph's greatest plus i+1, or "+" and i+1 if the names are text.
func (e *Editor) Spare(i int) ID { return ID(e.inner.Spare(i)) }

// AddVertex asks, on behalf of v, for a spare or removed vertex to be added.
func (e *Editor) AddVertex(v Any, id ID) {
	e.inner.Request(v.context().Worker, mutation.AddVertex, uint32(id), uint32(id), 1)
}

// RemoveVertex asks, on behalf of v, for a vertex to be removed.
func (e *Editor) RemoveVertex(v Any, id ID) {
	e.inner.Request(v.context().Worker, mutation.RemoveVertex, uint32(id), uint32(id), 1)
}

// AddEdge asks, on behalf of v, for an edge to be added.
func (e *Editor) AddEdge(v Any, from, to ID, weight float64) {
	e.inner.Request(v.context().Worker, mutation.AddEdge, uint32(from), uint32(to), weight)
}

// RemoveEdge asks, on behalf of v, for an edge to be removed.
func (e *Editor) RemoveEdge(v Any, from, to ID) {
	e.inner.Request(v.context().Worker, mutation.RemoveEdge, uint32(from), uint32(to), 1)
}
