package vertex

import (
	"github.com/pregel-go/pregel/internal/engine/mutation"
	"github.com/pregel-go/pregel/internal/engine/shared"
)

// EdgeValues holds a value of type E for each out-edge, for the program's own use. An undirected edge has a
// separate value at each end.
type EdgeValues[E any] struct {
	_     [0]*E
	inner shared.EdgeValues
}

// NewEdgeValues returns edge values that start as zero and last until the run ends.
func NewEdgeValues[E any](s *Setup) *EdgeValues[E] {
	e := new(EdgeValues[E])
	shared.InitEdgeValues[E](&e.inner, s.state())
	return e
}

// Of returns the values of v's out-edges, in the order of v.Neighbors(graph.Out). The caller may read and change
// the values, but must not keep the slice.
func (e *EdgeValues[E]) Of(v Any) []E { return shared.EdgeValuesOf[E](&e.inner, v.context()) }

// An Editor changes the graph for the rest of a run. The loaded graph, which [Vertex.Graph] returns, never changes.
//
// Any vertex may ask for any edit. The requests of a superstep take effect after that superstep's broadcasts have
// left, and before the next superstep. They are applied in this order, whichever vertices made them:
//
//  1. Edges are removed, together with all edges that run parallel to them.
//  2. Vertices are removed, with all their edges. Messages to a removed vertex are dropped.
//  3. Vertices are added, and are awake. A vertex that was removed earlier gets its old value back.
//  4. Edges are added, with zero for their [EdgeValues]. If several edges are requested between the same
//     vertices, only the lightest is added. No edge is added if one exists already, or if an end is missing.
//
// A request that would change nothing is ignored. In an undirected graph an edit holds for both ends of the edge.
// An edit rewrites the block that holds each end, which has up to 4096 vertices, so many edits in one superstep
// cost little more than a single edit.
type Editor struct{ inner mutation.Editor }

// NewEditor returns the run's editor, and reserves spare vertices that the program may add. See [Editor.Spare].
func NewEditor(s *Setup, spare int) *Editor {
	e := new(Editor)
	s.state().AddEditor(&e.inner, spare)
	return e
}

// Spare returns the ID of spare vertex i, counting from 0, to pass to [Editor.AddVertex]. The name of that vertex
// is the graph's greatest name plus i+1. If the names are text, the name is "+" followed by i+1.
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
