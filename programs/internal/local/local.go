// Package local supports the algorithms that work on plain arrays, outside a run.
//
// A superstep can follow a path only one hop, which makes some algorithms a hundred times slower than their serial
// forms. So on a graph that is not huge, the serial forms are used, on a copy of the graph in a [spill.Arena].
package local

import (
	"context"

	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/spill"
	"github.com/pregel-go/pregel/vertex"
)

// Arcs returns the number of a graph's out-edges, in which an undirected edge counts at both its ends.
func Arcs(g *graph.Graph) int {
	if g.Directed() {
		return int(g.Edges())
	}
	return int(2*g.Edges() - g.Info().SelfLoops)
}

// A Graph is a graph as compressed sparse rows in plain slices.
type Graph struct {
	First   []int // the arcs of v are from First[v] up to First[v+1]
	Targets []vertex.ID
	Weights []float64 // the weight of each arc; nil if all weights are 1
}

// Vertices returns the number of vertices.
func (g *Graph) Vertices() int { return len(g.First) - 1 }

// Row returns the neighbours of a vertex.
func (g *Graph) Row(v vertex.ID) []vertex.ID { return g.Targets[g.First[v]:g.First[v+1]] }

// Weight returns the weight of an arc.
func (g *Graph) Weight(arc int) float64 {
	if g.Weights == nil {
		return 1
	}
	return g.Weights[arc]
}

// Copy returns a copy in the arena of a graph's edges in the direction Out or In. It copies the weights only if
// weighted is set.
func Copy(ctx context.Context, arena *spill.Arena, g *graph.Graph, d graph.Direction, weighted bool) (*Graph, error) {
	c := &Graph{First: spill.Make[int](arena, g.Vertices()+1), Targets: spill.Make[vertex.ID](arena, Arcs(g))}
	if weighted && g.Info().Weighted {
		c.Weights = spill.Make[float64](arena, len(c.Targets))
	}
	at := 0
	for v := range vertex.ID(g.Vertices()) {
		if v%4096 == 0 && ctx.Err() != nil {
			return nil, context.Cause(ctx)
		}
		if c.Weights == nil {
			at += copy(c.Targets[at:], g.Neighbors(v, d))
		} else {
			for u, weight := range g.EdgesOf(v, d) {
				c.Targets[at] = u
				c.Weights[at] = weight
				at++
			}
		}
		c.First[v+1] = at
	}
	return c, nil
}
