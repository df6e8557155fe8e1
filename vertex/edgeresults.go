package vertex

import (
	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/internal/base/mem"
	"github.com/pregel-go/pregel/internal/engine/core"
	"github.com/pregel-go/pregel/internal/engine/shared"
	"github.com/pregel-go/pregel/internal/storage/csr"
)

// Arc returns edge i of the vertex's edges in direction d, counting as [Vertex.Neighbors] does. An Arc tells parallel
// edges apart, and may be kept. In a row, it is printed as the edge's two ends, and lets --with add the edge's columns.
// An edge that an [Editor] has added has no value in any column.
func (v *Vertex[V, M]) Arc(d graph.Direction, i int) graph.Arc {
	return publicArc(v.cursor.Context.Arc(uint8(d), i))
}

func publicArc(a csr.Arc) graph.Arc { return *mem.Inside[graph.Arc](&a) }

// An EdgeRow is an edge and its value, as [EdgeValues.AsResult] lists them.
type EdgeRow[E any] struct {
	Edge  graph.Arc
	Value E `pregel:"inline"`
}

// AsResult makes the values that the edges have at the end of the run the program's [Rows], of type [EdgeRow]. Only
// Setup may call it, in place of [NewRows]. An undirected edge gives one row, with the value at the end whose name is
// the lesser. If the program has an [Editor], the rows are the edges of the edited graph.
func (e *EdgeValues[E]) AsResult(s *Setup) {
	rows := NewRows[EdgeRow[E]](s)
	rows.inner.AtEnd = func(c *core.Context) {
		values := shared.EdgeValuesOf[E](&e.inner, c)
		c.EachOwnEdge(func(i int, a csr.Arc) { shared.Emit(&rows.inner, c, EdgeRow[E]{publicArc(a), values[i]}) })
	}
}

// An EditedEdge is an edge of an edited graph, as [Editor.AsResult] lists them.
type EditedEdge struct {
	Edge   graph.Arc
	Weight float64
}

// AsResult makes the edges that the graph has at the end of the run the program's [Rows], of type [EditedEdge]. Only
// Setup may call it, in place of [NewRows]. A command prints them as a list of edges that it can read again, and
// bsp.EditedGraph makes a graph of them.
func (e *Editor) AsResult(s *Setup) {
	rows := NewRows[EditedEdge](s)
	rows.inner.AtEnd = func(c *core.Context) {
		c.EachOwnEdge(func(_ int, a csr.Arc) { shared.Emit(&rows.inner, c, EditedEdge{publicArc(a), a.Weight}) })
	}
}
