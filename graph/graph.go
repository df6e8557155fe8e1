// Package graph holds the immutable graph that programs run on, and its builder.
//
// A vertex has a name, which is the number or text that its file gave it, and
// an [ID], which is a dense index in an order that the engine chooses. A graph
// is in memory if it fits its budget and in a store on disk if not, and behaves
// the same either way.
package graph

import (
	"iter"
	"slices"
	"strconv"

	"github.com/pregel-go/pregel/internal/base/fault"
	"github.com/pregel-go/pregel/internal/base/mem"
	"github.com/pregel-go/pregel/internal/base/opaque"
	"github.com/pregel-go/pregel/internal/storage/csr"
	"github.com/pregel-go/pregel/internal/storage/tile"
	"github.com/pregel-go/pregel/spill"
)

// An ID is the index of a vertex in one graph, from 0 to Vertices()-1. The order of the IDs depends on the graph alone,
// but need not be the order of the names: see [Graph.Ordinal].
type ID uint32

// An Edge joins two vertices of one graph.
type Edge struct {
	From, To ID
	Weight   float64
}

// MaxVertices is the most vertices that a graph can have.
const MaxVertices = 1<<32 - 4096

// A Direction selects edges of a vertex. In an undirected graph, every
// direction selects each of its edges once.
type Direction uint8

// The directions.
const (
	Out  Direction  = 1 << iota // the edges that leave the vertex
	In                          // the edges that enter it
	Both = Out | In             // the edges that leave the vertex, and then the edges that enter it
)

// A Graph is an immutable set of vertices and edges, with their names, weights and columns. It is safe for concurrent
// use.
//
// The pages of a stored graph are checked as they are first read. A run returns damage as an error. The methods of
// Graph that read edges panic with that error instead, unless [Graph.Check] has passed. So do the methods that read
// labels, if the labels take over 16 MiB. See [Recover].
type Graph opaque.Of[csr.Graph]

func (g *Graph) inner() *csr.Graph { return opaque.Open((*csr.Opaque)(g)) }

// open returns the inner graph, and panics if the graph has been closed.
func (g *Graph) open() *csr.Graph {
	c := g.inner()
	c.CheckOpen()
	return c
}

// Recover turns the panic of a damaged or closed graph into an error in *err. It must
// be deferred, and other panics go on. It is for code that reads a graph outside a run.
func Recover(err *error) { fault.Store(recover(), err) }

// Vertices returns the number of vertices.
func (g *Graph) Vertices() int { return g.inner().Vertices }

// Edges returns the number of edges. An undirected edge counts once.
func (g *Graph) Edges() int64 { return g.inner().Edges }

// Directed reports whether edges have a direction.
func (g *Graph) Directed() bool { return g.inner().Directed }

// Budget returns the memory budget that the graph, and runs on it, keep to.
func (g *Graph) Budget() *spill.Budget { return g.inner().Budget }

// Close releases the graph's files and its share of the budget. Closing matters only for a graph on disk, but a graph
// that does not fit its budget goes to disk without being asked. After Close, a run on such a graph is an error, and
// reading its names or edges panics.
func (g *Graph) Close() error { return g.inner().Close() }

// Name returns the name of v, exactly as it was written.
func (g *Graph) Name(v ID) string { return string(g.AppendName(nil, v)) }

// AppendName appends the name of v to b.
func (g *Graph) AppendName(b []byte, v ID) []byte {
	names := &g.open().Names
	return names.Append(b, names.Ordinal(uint32(v)))
}

// Number returns the name of v as a number. It reports false if the graph's names are text.
func (g *Graph) Number(v ID) (name uint64, ok bool) {
	if names := &g.open().Names; names.Kind != csr.Labels {
		return names.Number(names.Ordinal(uint32(v))), true
	}
	return 0, false
}

// Lookup finds a vertex by name, in logarithmic time.
func (g *Graph) Lookup(name string) (v ID, found bool) {
	if ordinal, found := g.open().Names.Find(name); found {
		return g.AtOrdinal(int(ordinal)), true
	}
	return 0, false
}

// LookupNumber is the inverse of [Graph.Number]. Among names that are text, it finds the number's digits.
func (g *Graph) LookupNumber(name uint64) (v ID, found bool) {
	names := &g.open().Names
	if names.Kind == csr.Labels {
		return g.Lookup(strconv.FormatUint(name, 10))
	}
	if ordinal, found := names.FindNumber(name); found {
		return g.AtOrdinal(int(ordinal)), true
	}
	return 0, false
}

// Ordinal returns the place of v, from 0, when the vertices are sorted by name. Names are sorted as numbers if all
// of them are numbers, and otherwise by their bytes.
func (g *Graph) Ordinal(v ID) int { return int(g.open().Names.Ordinal(uint32(v))) }

// AtOrdinal returns the vertex that has an ordinal. It is the inverse of [Graph.Ordinal].
func (g *Graph) AtOrdinal(ordinal int) ID { return ID(g.open().Names.Index(uint32(ordinal))) }

// Rank is the former name of [Graph.Ordinal].
//
// Deprecated: Use [Graph.Ordinal]. Everywhere else, a rank is one process of a cluster.
func (g *Graph) Rank(v ID) int { return g.Ordinal(v) }

// AtRank is the former name of [Graph.AtOrdinal].
//
// Deprecated: Use [Graph.AtOrdinal].
func (g *Graph) AtRank(rank int) ID { return g.AtOrdinal(rank) }

// All yields the vertices in the order of their names.
func (g *Graph) All() iter.Seq[ID] {
	return func(yield func(ID) bool) {
		for ordinal := range g.Vertices() {
			if !yield(g.AtOrdinal(ordinal)) {
				return
			}
		}
	}
}

// around returns the edges of v in direction d.
func (g *Graph) around(v ID, d Direction, weighted bool) csr.Around {
	c := g.open()
	a := csr.Around{Vertex: uint32(v)}
	for side := range c.SidesOf(uint8(d)) {
		a.Tiles[side] = c.Rows(side).Row(&c.Layout, uint32(v), weighted)
	}
	return a
}

// Degree returns the number of edges that v has in direction d.
func (g *Graph) Degree(v ID, d Direction) (degree int) {
	c := g.open()
	for side := range c.SidesOf(uint8(d)) {
		degree += tile.Degree(c.Rows(side).Tiles(c.Layout.Block(uint32(v))), uint32(v))
	}
	return degree
}

// Neighbors returns the far ends of the edges that v has in direction d, ascending within each of Out and In. The slice
// must not be changed, nor used after the graph is closed. For a stored graph, the call may take time and memory in
// proportion to the slice's length.
func (g *Graph) Neighbors(v ID, d Direction) []ID {
	if row := g.open().LongNeighbors(uint32(v), uint8(d)); row != nil {
		return mem.As[ID](row)
	}
	a := g.around(v, d, false)
	return mem.As[ID](a.Neighbors(new([]uint32)))
}

// NeighborRuns yields [Graph.Neighbors] in pieces. A caller that stops early does
// not pay for the rest of a long row in a store.
func (g *Graph) NeighborRuns(v ID, d Direction) iter.Seq[[]ID] {
	return func(yield func([]ID) bool) {
		c := g.open()
		for side := range c.SidesOf(uint8(d)) {
			tiles := c.Rows(side).Lookup(&c.Layout, uint32(v), false)
			for i := range tiles {
				if !tiles[i].Pieces(uint32(v), func(run []uint32) bool { return yield(mem.As[ID](run)) }) {
					return
				}
			}
		}
	}
}

// EdgesOf yields the far end and weight of the edges that v has in direction d,
// in the order of [Graph.Neighbors].
func (g *Graph) EdgesOf(v ID, d Direction) iter.Seq2[ID, float64] {
	return csr.Arcs[ID](func() (uint32, []csr.Tile, []csr.Tile) {
		a := g.around(v, d, true)
		return a.Sides()
	})
}

// Weight returns the weight of the lightest edge from one vertex to another, and whether there is such an edge. In
// memory it takes time logarithmic in the degree.
func (g *Graph) Weight(from, to ID) (weight float64, found bool) {
	for _, t := range g.around(from, Out, true).Tiles[csr.Out] {
		lo, hi := t.Span(uint32(from))
		if at, found := slices.BinarySearch(t.Targets[lo:hi], uint32(to)); found {
			return t.Weights.At(lo + at), true
		}
	}
	return 0, false
}
