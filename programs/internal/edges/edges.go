// Package edges lists, orders and sorts the edges of a graph, for the programs whose answer is a set of edges.
package edges

import (
	"cmp"
	"context"
	"iter"
	"math"

	"github.com/pregel-go/pregel/bsp"
	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/vertex"
)

// Oriented returns an undirected edge with the lesser name first.
func Oriented(g *graph.Graph, e graph.Edge) graph.Edge {
	if g.Ordinal(e.From) > g.Ordinal(e.To) {
		e.From, e.To = e.To, e.From
	}
	return e
}

// Lightest returns the least weight between two vertices, in either direction,
// or infinity if they are not neighbours.
func Lightest(g *graph.Graph, u, v vertex.ID) float64 {
	if g.Degree(u, graph.Both) > g.Degree(v, graph.Both) {
		u, v = v, u
	}
	least := math.Inf(1)
	for to, weight := range g.EdgesOf(u, graph.Both) {
		if to == v {
			least = min(least, weight)
		}
	}
	return least
}

// All yields each edge of a graph once, except for self-loops.
func All(g *graph.Graph) iter.Seq[graph.Edge] {
	return func(yield func(graph.Edge) bool) {
		for v := range vertex.ID(g.Vertices()) {
			for u, weight := range g.EdgesOf(v, graph.Out) {
				if (v < u || v > u && g.Directed()) && !yield(graph.Edge{From: v, To: u, Weight: weight}) {
					return
				}
			}
		}
	}
}

// Compare is a total order on undirected edges: by weight, then by their ends.
func Compare(a, b graph.Edge) int {
	if a.Weight != b.Weight {
		return cmp.Compare(a.Weight, b.Weight)
	}
	return cmp.Compare(ends(a), ends(b))
}

func ends(e graph.Edge) uint64 { return uint64(min(e.From, e.To))<<32 | uint64(max(e.From, e.To)) }

// PairRule returns how to treat repeated edges when a graph is built again without direction. The edges both ways
// between two vertices are then repeats, and must both count. A job that an earlier release has begun goes on with that
// release's rule, which kept the lighter edge.
func PairRule(g *graph.Graph, options []bsp.Option) graph.Duplicates {
	rule := g.Info().Duplicates
	if rule == graph.KeepLightest && bsp.Choose(options, "opposite edges", "both", "lighter") == "both" {
		return graph.AddWeights
	}
	return rule
}

// Undirected returns the graph without direction, by the [PairRule], and a function that closes it. If g is directed,
// the new graph has no self-loops, and each vertex keeps its ordinal. Otherwise the graph is g, which done leaves open.
func Undirected(
	ctx context.Context, g *graph.Graph, options []bsp.Option,
) (_ *graph.Graph, done func() error, err error) {
	if !g.Directed() {
		return g, func() error { return nil }, nil
	}
	budget := bsp.SettingOf(g, options...).Budget
	builder := graph.NewBuilder(graph.Options{Undirected: true, Duplicates: PairRule(g, options), Budget: budget})
	defer builder.Discard() //nolint:errcheck // Build reports the same
	builder.AddRange(0, uint64(g.Vertices()))
	for e := range All(g) {
		builder.AddEdge(uint64(g.Ordinal(e.From)), uint64(g.Ordinal(e.To)), e.Weight)
	}
	g, err = builder.Build(ctx)
	return g, g.Close, err
}

// Unordered yields each edge of a graph once, self-loops included.
func Unordered(g *graph.Graph) iter.Seq[graph.Edge] {
	return func(yield func(graph.Edge) bool) {
		for v := range vertex.ID(g.Vertices()) {
			for u, weight := range g.EdgesOf(v, graph.Out) {
				if u < v && !g.Directed() {
					continue
				}
				if !yield(graph.Edge{From: v, To: u, Weight: weight}) {
					return
				}
			}
		}
	}
}
