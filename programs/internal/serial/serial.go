// Package serial has the plain shortest-path search that several verifiers share.
package serial

import (
	"math"
	"slices"

	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/programs/internal/queue"
	"github.com/pregel-go/pregel/programs/internal/sums"
	"github.com/pregel-go/pregel/vertex"
)

// Distances returns the distances from source, by ID. There must be no negative cycle.
func Distances(g *graph.Graph, source vertex.ID, along graph.Direction) []float64 {
	distances := slices.Repeat([]float64{math.Inf(1)}, g.Vertices())
	distances[source] = 0
	if g.Info().MinWeight < 0 {
		bellmanFord(g, source, along, distances)
	} else {
		dijkstra(g, source, along, distances)
	}
	return distances
}

func dijkstra(g *graph.Graph, source vertex.ID, along graph.Direction, distances []float64) {
	for heap := (queue.Queue[vertex.ID]{{Item: source}}); len(heap) > 0; {
		distance, v := heap.Pop()
		if distance > distances[v] {
			continue
		}
		for u, weight := range g.EdgesOf(v, along) {
			if d := distance + weight; d < distances[u] {
				distances[u] = d
				heap.Push(d, u)
			}
		}
	}
}

// bellmanFord stops after V rounds, which only a negative cycle needs.
func bellmanFord(g *graph.Graph, source vertex.ID, along graph.Direction, distances []float64) {
	lengths := make([]sums.Length, g.Vertices())
	queued := make([]bool, g.Vertices())
	for round, due := 0, []vertex.ID{source}; len(due) > 0 && round <= g.Vertices(); round++ {
		var next []vertex.ID
		for _, v := range due {
			queued[v] = false
			for u, weight := range g.EdgesOf(v, along) {
				if l := lengths[v].Plus(weight); math.IsInf(distances[u], 1) || l.Less(lengths[u]) {
					lengths[u] = l
					distances[u] = l.Float()
					if !queued[u] {
						queued[u] = true
						next = append(next, u)
					}
				}
			}
		}
		due = next
	}
}

// Slack returns by how much a distance may differ from the one that [Distances] gives, because weights of both signs
// were added in another order. The slack is in addition to the relative error that [Agree] allows.
func Slack(g *graph.Graph) float64 {
	if !sums.Signed(g) {
		return 0
	}
	return sums.Negligible(g) * float64(g.Vertices())
}

// Agree reports whether two distances are the same to nine digits, give or take a slack.
func Agree(got, want, slack float64) bool {
	return got == want || math.Abs(got-want) <= slack+1e-9*min(math.Abs(got), math.Abs(want))
}
