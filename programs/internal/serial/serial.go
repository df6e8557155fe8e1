// Package serial is the plain search that several verifiers share.
package serial

import (
	"math"
	"slices"

	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/programs/internal/queue"
	"github.com/pregel-go/pregel/vertex"
)

// Distances returns the distances from source, by ID. It is
// Dijkstra's algorithm with a heap. Where a weight is
// negative that could take exponential time, so the heap is then keyed by
// arrival, which makes it the queue of Bellman-Ford. There must be no negative cycle.
func Distances(g *graph.Graph, source vertex.ID, along graph.Direction) []float64 {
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
