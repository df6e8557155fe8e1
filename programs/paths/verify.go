package paths

import (
	"fmt"
	"math"
	"slices"

	"github.com/pregel-go/pregel/bsp"
	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/programs/internal/queue"
	"github.com/pregel-go/pregel/vertex"
)

// VerifyShortest checks a result against a serial search. It demands the very
// same distances, and parents that form a tree of edges that attain them. With
// targets, it checks only the vertices of [OnPaths].
func VerifyShortest(g *graph.Graph, source vertex.ID, o Options, result *bsp.Result[Route]) error {
	distances := SerialDistances(g, source, o.along())
	vertices := g.All()
	if len(o.Targets) > 0 {
		vertices = slices.Values(OnPaths(result, o.Targets))
	}
	attained := newMarks(g.Vertices())
	for v := range vertex.ID(g.Vertices()) {
		for u, weight := range g.EdgesOf(v, o.along()) {
			if distances[v]+weight == distances[u] && u != v && result.Value(u).Parent == v {
				attained.add(u)
			}
		}
	}
	parents := make([]vertex.ID, g.Vertices()) // plus one
	for v := range vertices {
		route := result.Value(v)
		if !result.Visited(v) {
			route.Distance = math.Inf(1)
		}
		switch {
		case route.Distance != distances[v]:
			return fmt.Errorf("vertex %s has distance %v, and should have %v", g.Name(v), route.Distance, distances[v])
		case !result.Visited(v), v == source && route.Parent == source:
		case v == source || !attained.has(v):
			return fmt.Errorf("vertex %s has the parent %s, which is not on a shortest path to it", g.Name(v), g.Name(route.Parent))
		default:
			parents[v] = route.Parent + 1
		}
	}
	if cycle := findCycle(len(parents), func(v vertex.ID) vertex.ID { return parents[v] }); cycle != nil {
		return fmt.Errorf("the parents of vertex %s lead round a cycle", g.Name(cycle[0]))
	}
	return nil
}

// SerialDistances returns the distances from source, by ID, without the engine, for
// checking other programs. It is Dijkstra's algorithm with a heap. Where a weight is
// negative that could take exponential time, so the heap is then keyed by
// arrival, which makes it the queue of Bellman-Ford. There must be no negative cycle.
func SerialDistances(g *graph.Graph, source vertex.ID, along graph.Direction) []float64 {
	type offer struct {
		to       vertex.ID
		distance float64
	}
	distances := slices.Repeat([]float64{math.Inf(1)}, g.Vertices())
	distances[source] = 0
	byArrival := g.Info().MinWeight < 0
	for heap := (queue.Queue[offer]{{Item: offer{to: source}}}); len(heap) > 0; {
		key, o := heap.Pop()
		if o.distance > distances[o.to] {
			continue
		}
		for u, weight := range g.EdgesOf(o.to, along) {
			if d := o.distance + weight; d < distances[u] {
				if distances[u] = d; byArrival {
					heap.Push(key+1, offer{u, d})
				} else {
					heap.Push(d, offer{u, d})
				}
			}
		}
	}
	return distances
}
