package main

import (
	"math"
	"runtime"
	"time"

	gonum "gonum.org/v1/gonum/graph"
	"gonum.org/v1/gonum/graph/network"
	"gonum.org/v1/gonum/graph/path"
	"gonum.org/v1/gonum/graph/simple"
	"gonum.org/v1/gonum/graph/topo"
	"gonum.org/v1/gonum/graph/traverse"

	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/internal/base/fault"
)

// gonum compares pregel with gonum, the library that a Go user would otherwise pick. Gonum keeps a graph in maps,
// so the Kronecker graph is small.
func (b *bench) gonum() {
	heading("Job", "pregel", "gonum", "Times faster")
	for _, in := range []input{b.kronecker(b.scale - 5), b.road()} {
		g := read(in)
		weighted := simple.NewWeightedUndirectedGraph(0, math.Inf(1))
		plain := simple.NewDirectedGraph()
		for v := range g.All() {
			for u, weight := range g.EdgesOf(v, graph.Out) {
				if u != v {
					weighted.SetWeightedEdge(simple.WeightedEdge{F: simple.Node(v), T: simple.Node(u), W: weight})
					plain.SetEdge(simple.Edge{F: simple.Node(v), T: simple.Node(u)})
				}
			}
		}
		source, _ := g.Lookup(in.source)
		compare := func(title, args string, theirs func()) {
			ours, peer := byTurns(b.repeat, func() float64 { return b.timed(args, in).Compute }, func() float64 {
				defer runtime.GC()
				began := time.Now()
				theirs()
				return time.Since(began).Seconds()
			})
			row(title+", "+in.name, seconds(median(ours)), seconds(median(peer)), spreadOfRatios(peer, ours))
		}
		compare(bfs.title, bfs.ours, func() {
			new(traverse.BreadthFirst).Walk(weighted, simple.Node(source), func(gonum.Node, int) bool { return false })
		})
		compare(sssp.title, sssp.ours, func() { path.DijkstraFrom(simple.Node(source), weighted) })
		compare("PageRank to 1e-4", "pagerank --tolerance 1e-4", func() { network.PageRankSparse(plain, 0.85, 1e-4) })
		compare(components.title, components.ours, func() { topo.ConnectedComponents(weighted) })
		compare("Spanning forest", "mst", func() {
			path.Kruskal(simple.NewWeightedUndirectedGraph(0, math.Inf(1)), weighted)
		})
		fault.Check(g.Close())
	}
}
