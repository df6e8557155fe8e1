package paths

import (
	"fmt"
	"math"
	"slices"

	"github.com/pregel-go/pregel/bsp"
	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/programs/internal/serial"
	"github.com/pregel-go/pregel/vertex"
)

// VerifyShortest checks a result against a serial search. The distances must be the very same, unless weights of both
// signs are rounded, and the parents must form a tree of edges that attain those distances. With targets, it checks
// only the vertices of [OnPaths].
func VerifyShortest(g *graph.Graph, source vertex.ID, o Options, result *bsp.Result[Route]) error {
	distances := serial.Distances(g, source, o.along())
	slack := serial.Slack(g)
	same := func(a, b, margin float64) bool { return a == b || slack > 0 && serial.Agree(a, b, slack+margin) }
	vertices := g.All()
	if len(o.Targets) > 0 {
		vertices = slices.Values(OnPaths(result, o.Targets))
	}
	attained := newMarks(g.Vertices())
	for v := range vertex.ID(g.Vertices()) {
		for u, weight := range g.EdgesOf(v, o.along()) {
			tight := same(distances[v]+weight, distances[u], math.Abs(weight)*0x1p-50)
			if tight && u != v && result.Value(u).Parent == v {
				attained.add(u)
			}
		}
	}
	parents := make([]vertex.ID, g.Vertices()) // each vertex's parent, plus one
	for v := range vertices {
		route := result.Value(v)
		if !result.Visited(v) {
			route.Distance = math.Inf(1)
		}
		switch {
		case !same(route.Distance, distances[v], 0):
			return fmt.Errorf("vertex %s has distance %v, and should have %v", g.Name(v), route.Distance, distances[v])
		case !result.Visited(v), v == source && route.Parent == source:
		case v == source || !attained.has(v):
			return fmt.Errorf("vertex %s has the parent %s, which is not on a shortest path to it",
				g.Name(v), g.Name(route.Parent))
		default:
			parents[v] = route.Parent + 1
		}
	}
	if cycle := findCycle(len(parents), func(v vertex.ID) vertex.ID { return parents[v] }); cycle != nil {
		return fmt.Errorf("the parents of vertex %s lead round a cycle", g.Name(cycle[0]))
	}
	return nil
}
