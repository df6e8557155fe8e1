package vertex

import (
	"reflect"

	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/internal/base/fault"
	"github.com/pregel-go/pregel/internal/base/mem"
	"github.com/pregel-go/pregel/internal/engine/shared"
)

// NewVertexColumn opens the named column of the graph's vertices, to be read as values of type T. Any vertex and
// the master may read the column. A wrong name or type fails the run, with an error that lists the graph's columns.
func NewVertexColumn[T any](s *Setup, name string) *graph.VertexColumn[T] {
	s.state().UseColumn(name, false, reflect.TypeFor[T]())
	c, err := graph.OpenVertexColumn[T](s.Graph(), name)
	fault.Check(err)
	return c
}

// An EdgeColumn reads a column of the graph's edges as values of type T, which are converted by the rules of
// [graph.VertexColumn]. A program with an [Editor] can read an EdgeColumn only in superstep 0.
type EdgeColumn[T any] struct {
	_     [0]*T
	inner shared.EdgeColumn
}

// NewEdgeColumn opens the named column of the graph's edges, which can then be used until the run ends. A wrong
// name or type fails the run, as it does for [NewVertexColumn].
func NewEdgeColumn[T any](s *Setup, name string) *EdgeColumn[T] {
	c := new(EdgeColumn[T])
	c.inner.Init(s.state(), name, mem.TypeFor[T]())
	return c
}

// Of returns the column's values for the edges that v has in direction d, in the order of [Vertex.Neighbors]. The
// slice must not be changed or kept, but its elements may be kept.
func (c *EdgeColumn[T]) Of(v Any, d graph.Direction) []T {
	at := v.context()
	values, lo, hi := c.inner.Cursor(at).Read(at.ID, uint8(d))
	return (*mem.Ref[T](values))[lo:hi:hi]
}

// Has reports, for each edge that v has in direction d, whether the column holds a value for that edge. The order
// is the same as for [EdgeColumn.Of].
func (c *EdgeColumn[T]) Has(v Any, d graph.Direction) []bool {
	return c.inner.Has(v.context(), uint8(d))
}
