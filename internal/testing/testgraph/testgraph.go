// Package testgraph makes the graphs that the module's tests share.
package testgraph

import (
	"fmt"
	"math"
	"strconv"
	"strings"
	"testing"

	"gonum.org/v1/gonum/graph/simple"

	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/internal/testing/testkit"
)

// An Edge joins two vertices, by their numbers.
type Edge struct {
	From, To int
	Weight   float64
}

// A Spec is a graph as its file would give it, on the vertices 0 to N-1.
type Spec struct {
	N          int
	Edges      []Edge
	Undirected bool
}

// Random returns a graph with between 1 and most vertices. The seeds cover empty, sparse, dense, skewed and
// path-like graphs, with isolated vertices, self-loops, repeated edges, and whole weights that are often tied or
// zero.
func Random(seed, most int) Spec {
	r := testkit.Rand(seed)
	s := Spec{N: 1 + r.IntN(most), Undirected: r.IntN(2) == 0}
	edges := []int{0, s.N / 2, s.N, 2 * s.N, 3 * s.N, 8 * s.N}[seed%6]
	shape, heaviest := r.IntN(3), []int{0, 1, 3, 1000}[r.IntN(4)]
	for i := range edges {
		e := Edge{r.IntN(s.N), r.IntN(s.N), 1}
		switch shape {
		case 1:
			e.From = int(float64(s.N) * math.Pow(r.Float64(), 5))
		case 2:
			e.From = i % s.N
			e.To = (e.From + r.IntN(3)) % s.N
		}
		if heaviest > 0 {
			e.Weight = float64(r.IntN(heaviest + 1))
		}
		s.Edges = append(s.Edges, e)
	}
	return s
}

// Path returns the undirected path 0, 1, ... n-1.
func Path(n int) Spec {
	s := Spec{N: n, Undirected: true}
	for v := 1; v < n; v++ {
		s.Edges = append(s.Edges, Edge{v - 1, v, 1})
	}
	return s
}

// Build makes the graph, and closes it when the test ends.
func (s Spec) Build(tb testing.TB) *graph.Graph {
	tb.Helper()
	return s.BuildWith(tb, graph.Options{})
}

// BuildWith is like [Spec.Build], with options. The ordinal of each vertex equals its number in the Spec.
func (s Spec) BuildWith(tb testing.TB, o graph.Options) *graph.Graph {
	tb.Helper()
	o.Undirected = s.Undirected
	b := graph.NewBuilder(o)
	b.AddRange(0, uint64(s.N))
	for _, e := range s.Edges {
		b.AddEdge(uint64(e.From), uint64(e.To), e.Weight)
	}
	return testkit.Closing[*graph.Graph](tb)(b.Build(tb.Context()))
}

// Lightest returns the least weight of each arc, keyed by its ends. An undirected edge gives an arc each way.
func (s Spec) Lightest() map[[2]int]float64 {
	arcs := map[[2]int]float64{}
	for _, e := range s.Edges {
		if w, seen := arcs[[2]int{e.From, e.To}]; !seen || e.Weight < w {
			arcs[[2]int{e.From, e.To}] = e.Weight
			if s.Undirected {
				arcs[[2]int{e.To, e.From}] = e.Weight
			}
		}
	}
	return arcs
}

// Gonum returns the graph in gonum's form, which leaves out self-loops and keeps the lightest of repeated edges.
func (s Spec) Gonum() *simple.WeightedDirectedGraph {
	g := simple.NewWeightedDirectedGraph(0, math.Inf(1))
	for v := range s.N {
		g.AddNode(simple.Node(v))
	}
	for arc, w := range s.Lightest() {
		if arc[0] != arc[1] {
			g.SetWeightedEdge(simple.WeightedEdge{F: simple.Node(arc[0]), T: simple.Node(arc[1]), W: w})
		}
	}
	return g
}

// GonumUndirected is like [Spec.Gonum], but ignores the direction of the edges.
func (s Spec) GonumUndirected() *simple.WeightedUndirectedGraph {
	s.Undirected = true
	g := simple.NewWeightedUndirectedGraph(0, math.Inf(1))
	for v := range s.N {
		g.AddNode(simple.Node(v))
	}
	for arc, w := range s.Lightest() {
		if arc[0] < arc[1] {
			g.SetWeightedEdge(simple.WeightedEdge{F: simple.Node(arc[0]), T: simple.Node(arc[1]), W: w})
		}
	}
	return g
}

// Text returns the edges as lines of an edge list.
func (s Spec) Text() string {
	var b strings.Builder
	for _, e := range s.Edges {
		fmt.Fprintf(&b, "%d %d %s\n", e.From, e.To, strconv.FormatFloat(e.Weight, 'g', -1, 64))
	}
	return b.String()
}
