package graph

import (
	"iter"
	"reflect"

	"github.com/pregel-go/pregel/internal/base/mem"
	"github.com/pregel-go/pregel/internal/storage/column"
	"github.com/pregel-go/pregel/internal/storage/csr"
)

// A Column describes one of the named, typed values that each edge or each vertex has.
type Column struct {
	Name    string `json:"name"`
	OfEdges bool   `json:"of_edges"`
	// Type is "integer", "float", "boolean", "time", "text", "vector", or "empty" if no value is there.
	Type    string `json:"type"`
	Length  int    `json:"length,omitempty"` // the number of floats in each vector
	Missing bool   `json:"missing"`          // some value is missing
	Bytes   int64  `json:"bytes"`
}

// Columns lists the columns of the edges, sorted by name, and then the columns of the vertices, sorted by name.
func (g *Graph) Columns() (all []Column) {
	c := g.inner()
	if c.Wishes != nil {
		c.Wishes.All = true
	}
	for _, l := range c.Columns {
		all = append(all, Column{
			Name: l.Name, OfEdges: l.OfEdges, Type: l.Kind.String(), Missing: l.Gaps, Bytes: l.Bytes,
		})
		if l.Kind == column.Vector {
			all[len(all)-1].Length = l.Length
		}
	}
	return all
}

// A VertexColumn reads a column of the vertices as a T. It is safe for concurrent use.
//
// A column of integers can be read as any integer type that holds all its values, as a float, or as a bool if all
// values are 0 or 1. A vector can be read as a slice of floats, or as an array of its length. A time is a [time.Time].
// A missing float is NaN, and any other missing value is zero. The caller may keep the values that it reads.
type VertexColumn[T any] struct {
	_     [0]*T
	inner csr.View
}

// OpenVertexColumn finds a column of the vertices. If no column of that name can be read as a T, the error lists the
// graph's columns.
func OpenVertexColumn[T any](g *Graph, name string) (c *VertexColumn[T], err error) {
	defer Recover(&err)
	return &VertexColumn[T]{inner: g.open().View(name, false, reflect.TypeFor[T]())}, nil
}

// Of returns the value of a vertex.
func (c *VertexColumn[T]) Of(v ID) T {
	var value [1]T
	c.inner.Read(mem.Untyped(nil, value[:]), csr.Out, uint64(v))
	return value[0]
}

// Has reports whether a vertex has a value.
func (c *VertexColumn[T]) Has(v ID) bool { return c.inner.Has(csr.Out, uint64(v)) }

// An Arc is an edge as one of its ends sees it. An [EdgeColumn] finds the value of an edge by its Arc.
type Arc struct {
	Edge
	// The engine and the commands view an Arc as a csr.Arc, which has the same fields.
	side  csr.Side
	place uint64
}

// Arcs yields the edges that v has in direction d, in the order of [Graph.Neighbors]. The vertex v is the To of an edge
// that enters it, and the From of any other edge.
func (g *Graph) Arcs(v ID, d Direction) iter.Seq[Arc] {
	return func(yield func(Arc) bool) {
		c := g.open()
		for side := range c.SidesOf(uint8(d)) {
			a := Arc{side: side, place: c.FirstArc(side, uint32(v))}
			for u, weight := range g.EdgesOf(v, Out<<side) {
				a.Edge = (Edge{v, u, weight})
				if side == csr.In {
					a.From, a.To = u, v
				}
				if !yield(a) {
					return
				}
				a.place++
			}
		}
	}
}

// An EdgeColumn reads a column of the edges as a T, with the conversions of a [VertexColumn]. In a run, the EdgeColumn
// of package vertex is far quicker.
type EdgeColumn[T any] struct {
	_     [0]*T
	inner csr.View
}

// OpenEdgeColumn finds a column of the edges. If no column of that name can be read as a T, the error lists the graph's
// columns.
func OpenEdgeColumn[T any](g *Graph, name string) (c *EdgeColumn[T], err error) {
	defer Recover(&err)
	return &EdgeColumn[T]{inner: g.open().View(name, true, reflect.TypeFor[T]())}, nil
}

// Of returns the value of an edge. The arc must come from the column's own graph.
func (c *EdgeColumn[T]) Of(a Arc) T {
	var value [1]T
	c.inner.Read(mem.Untyped(nil, value[:]), a.side, a.place)
	return value[0]
}

// Has reports whether an edge has a value.
func (c *EdgeColumn[T]) Has(a Arc) bool { return c.inner.Has(a.side, a.place) }
