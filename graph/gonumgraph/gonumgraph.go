// Package gonumgraph converts between this module's graphs and those of gonum.org/v1/gonum/graph.
package gonumgraph

import (
	"context"
	"iter"
	"math"
	"slices"
	"strconv"

	gonum "gonum.org/v1/gonum/graph"
	"gonum.org/v1/gonum/graph/iterator"
	"gonum.org/v1/gonum/graph/simple"

	"github.com/pregel-go/pregel/graph"
)

// From builds a copy of a gonum graph, whose node ids become the names of the vertices. The copy is undirected if
// source is a [gonum.Undirected], and has the weights of source if source is a [gonum.Weighted].
func From(ctx context.Context, source gonum.Graph, o graph.Options) (*graph.Graph, error) {
	_, undirected := source.(gonum.Undirected)
	weighted, _ := source.(gonum.Weighted)
	o.Undirected = o.Undirected || undirected
	b := graph.NewBuilder(o)
	defer b.Discard() //nolint:errcheck // Build reports the same
	label := func(id int64) []byte { return strconv.AppendInt(nil, id, 10) }
	for nodes := source.Nodes(); nodes.Next() && ctx.Err() == nil; {
		u := nodes.Node().ID()
		if u < 0 {
			b.AddLabeledVertex(label(u))
		} else {
			b.AddVertex(uint64(u))
		}
		for neighbors := source.From(u); neighbors.Next(); {
			v, weight := neighbors.Node().ID(), 1.0
			if weighted != nil {
				weight = weighted.WeightedEdge(u, v).Weight()
			}
			switch {
			case undirected && u > v:
			case min(u, v) < 0:
				b.AddLabeledEdge(label(u), label(v), weight)
			default:
				b.AddEdge(uint64(u), uint64(v), weight)
			}
		}
	}
	return b.Build(ctx)
}

// A View shows a graph to gonum, and copies nothing. Of parallel edges it shows the lightest. A node's id is the
// vertex's name if all names are numbers that fit an int64, and otherwise the vertex's [graph.Graph.Ordinal].
type View interface {
	gonum.Weighted
	// NodeOf returns the node of a vertex.
	NodeOf(v graph.ID) gonum.Node
	// VertexOf returns the vertex of a node's id, and whether there is such a vertex.
	VertexOf(id int64) (v graph.ID, found bool)
}

// To returns a view that is also a [gonum.WeightedDirected] or a [gonum.WeightedUndirected], as g is.
func To(g *graph.Graph) View {
	v := view{graph: g}
	if g.Vertices() > 0 {
		last, numbered := g.Number(g.AtOrdinal(g.Vertices() - 1))
		v.byOrdinal = !numbered || last > math.MaxInt64
	}
	if g.Directed() {
		return directed{v}
	}
	return undirected{v}
}

type view struct {
	graph     *graph.Graph
	byOrdinal bool
}

func (w view) NodeOf(v graph.ID) gonum.Node {
	if w.byOrdinal {
		return simple.Node(w.graph.Ordinal(v))
	}
	name, _ := w.graph.Number(v)
	return simple.Node(name)
}

func (w view) VertexOf(id int64) (v graph.ID, found bool) {
	switch {
	case id < 0 || w.byOrdinal && id >= int64(w.graph.Vertices()):
		return 0, false
	case w.byOrdinal:
		return w.graph.AtOrdinal(int(id)), true
	}
	return w.graph.LookupNumber(uint64(id))
}

func (w view) Node(id int64) gonum.Node {
	if _, found := w.VertexOf(id); found {
		return simple.Node(id)
	}
	return nil
}

func (w view) nodes(vertices iter.Seq[graph.ID]) gonum.Nodes {
	var all []gonum.Node
	for v := range vertices {
		all = append(all, w.NodeOf(v))
	}
	if all == nil {
		return gonum.Empty
	}
	return iterator.NewOrderedNodes(all)
}

func (w view) neighbors(id int64, d graph.Direction) gonum.Nodes {
	v, found := w.VertexOf(id)
	if !found {
		return gonum.Empty
	}
	return w.nodes(slices.Values(slices.Compact(slices.Clone(w.graph.Neighbors(v, d)))))
}

func (w view) Nodes() gonum.Nodes        { return w.nodes(w.graph.All()) }
func (w view) From(id int64) gonum.Nodes { return w.neighbors(id, graph.Out) }

func (w view) WeightedEdge(from, to int64) gonum.WeightedEdge {
	u, hasTail := w.VertexOf(from)
	v, hasHead := w.VertexOf(to)
	if !hasTail || !hasHead {
		return nil
	}
	if weight, found := w.graph.Weight(u, v); found {
		return simple.WeightedEdge{F: simple.Node(from), T: simple.Node(to), W: weight}
	}
	return nil
}

func (w view) Edge(from, to int64) gonum.Edge { return w.WeightedEdge(from, to) }

func (w view) HasEdgeBetween(x, y int64) bool { return w.Edge(x, y) != nil || w.Edge(y, x) != nil }

// Weight is infinite where there is no edge, and 0 from a node to itself unless it has a loop.
func (w view) Weight(from, to int64) (weight float64, ok bool) {
	if e := w.WeightedEdge(from, to); e != nil {
		return e.Weight(), true
	} else if from == to {
		return 0, true
	}
	return math.Inf(1), false
}

type directed struct{ view }

func (d directed) HasEdgeFromTo(from, to int64) bool { return d.Edge(from, to) != nil }
func (d directed) To(id int64) gonum.Nodes           { return d.neighbors(id, graph.In) }

type undirected struct{ view }

func (u undirected) EdgeBetween(x, y int64) gonum.Edge                 { return u.Edge(x, y) }
func (u undirected) WeightedEdgeBetween(x, y int64) gonum.WeightedEdge { return u.WeightedEdge(x, y) }
