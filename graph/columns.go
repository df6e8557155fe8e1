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
	Length  int    `json:"length,omitempty"` // of a vector
	Missing bool   `json:"missing"`          // some value is
	Bytes   int64  `json:"bytes"`
}

// Columns lists those of the edges and then those of the vertices, each by name.
func (g *Graph) Columns() (all []Column) {
	c := g.inner()
	if c.Wishes != nil {
		c.Wishes.All = true
	}
	for _, l := range c.Columns {
		all = append(all, Column{Name: l.Name, OfEdges: l.OfEdges, Type: l.Kind.String(), Missing: l.Gaps, Bytes: l.Bytes})
		if l.Kind == column.Vector {
			all[len(all)-1].Length = l.Length
		}
	}
	return all
}

// A VertexColumn reads a column of the vertices as a T. It is safe for concurrent use.
//
// An integer can be read as any integer type that holds all of the column, as a float, or as a bool if all
// are 0 or 1. A vector can be read as a slice of floats, or as an array of its length. A time is a [time.Time].
// A missing float is NaN, and any other missing value is zero. What is read may be kept.
type VertexColumn[T any] struct {
	_     [0]*T
	inner csr.View
}

// OpenVertexColumn finds a column. If there is none of that name and type, the error lists what there is.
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

// An Arc is an edge as one of its ends has it, and what an [EdgeColumn] finds its value by.
type Arc struct {
	Edge
	side  csr.Side
	place uint64
}

// Arcs yields the edges that v has in direction d, in the order of [Graph.Neighbors]. V is the To of those
// that enter it, and otherwise the From.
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

// An EdgeColumn is a [VertexColumn] for the edges. In a run, that of package vertex is far quicker.
type EdgeColumn[T any] struct {
	_     [0]*T
	inner csr.View
}

// OpenEdgeColumn is [OpenVertexColumn] for the edges.
func OpenEdgeColumn[T any](g *Graph, name string) (c *EdgeColumn[T], err error) {
	defer Recover(&err)
	return &EdgeColumn[T]{inner: g.open().View(name, true, reflect.TypeFor[T]())}, nil
}

// Of returns the value of an edge of the same graph.
func (c *EdgeColumn[T]) Of(a Arc) T {
	var value [1]T
	c.inner.Read(mem.Untyped(nil, value[:]), a.side, a.place)
	return value[0]
}

// Has reports whether an edge has a value.
func (c *EdgeColumn[T]) Has(a Arc) bool { return c.inner.Has(a.side, a.place) }
