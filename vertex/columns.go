package vertex

import (
	"reflect"

	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/internal/base/fault"
	"github.com/pregel-go/pregel/internal/base/mem"
	"github.com/pregel-go/pregel/internal/engine/shared"
)

// NewVertexColumn returns a column of the graph's vertices, which any vertex and the master may read. A wrong name
// or type fails the run, with an error that lists what there is.
func NewVertexColumn[T any](s *Setup, name string) *graph.VertexColumn[T] {
	s.state().UseColumn(name, false, reflect.TypeFor[T]())
	c, err := graph.OpenVertexColumn[T](s.Graph(), name)
	fault.Check(err)
	return c
}

// An EdgeColumn reads a column of the graph's edges as a T, by the rules of [graph.VertexColumn].
// A program with an [Editor] can read it only in superstep 0.
type EdgeColumn[T any] struct {
	_     [0]*T
	inner shared.EdgeColumn
}

// NewEdgeColumn is [NewVertexColumn] for the edges. It can be used until the run ends.
func NewEdgeColumn[T any](s *Setup, name string) *EdgeColumn[T] {
	c := new(EdgeColumn[T])
	c.inner.Init(s.state(), name, mem.TypeFor[T]())
	return c
}

// Of returns the values of the edges that the vertex being computed has in direction d, in the
// order of [Vertex.Neighbors]. The slice must not be changed or kept, but its elements may be kept.
func (c *EdgeColumn[T]) Of(v Any, d graph.Direction) []T {
	at := v.context()
	values, lo, hi := c.inner.Cursor(at).Read(at.ID, uint8(d))
	return (*mem.Ref[T](values))[lo:hi:hi]
}

// Has returns whether each of those edges has a value.
func (c *EdgeColumn[T]) Has(v Any, d graph.Direction) []bool {
	return c.inner.Has(v.context(), uint8(d))
}
