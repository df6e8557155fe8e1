package centrality

import (
	"fmt"
	"math"
	"slices"

	"github.com/pregel-go/pregel/bsp"
	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/programs/internal/queue"
	"github.com/pregel-go/pregel/vertex"
)

// VerifyBetweennessResult checks the scores of [BetweennessResult] against Brandes's serial algorithm, to nine digits.
func VerifyBetweennessResult(g *graph.Graph, o PathOptions, scores *bsp.Result[float64]) error {
	return brandes{pathParameters: o.parameters()}.verify(g, scores)
}

// VerifyStressResult checks the scores of [StressResult] against Brandes's serial algorithm, to nine digits.
func VerifyStressResult(g *graph.Graph, o PathOptions, scores *bsp.Result[float64]) error {
	return brandes{pathParameters: o.parameters(), Stress: true}.verify(g, scores)
}

// VerifyClosenessResult checks the scores of [ClosenessResult] against a serial search from each source, to nine
// digits.
func VerifyClosenessResult(g *graph.Graph, o PathOptions, scores *bsp.Result[float64]) error {
	return closeness.verify(g, o.parameters(), scores)
}

// VerifyRadialityResult checks the scores of [RadialityResult] against a serial search from each source, to nine
// digits.
func VerifyRadialityResult(g *graph.Graph, o PathOptions, scores *bsp.Result[float64]) error {
	return radiality.verify(g, o.parameters(), scores)
}

func (p brandes) verify(g *graph.Graph, scores *bsp.Result[float64]) error {
	sums := make([]float64, g.Vertices())
	sources := p.sources(g)
	ties := newTies(g, p.Weighted)
	for _, source := range sources {
		distances, order := p.searchSerially(g, source, graph.Out)
		at := make([]junction, g.Vertices())
		at[source].paths.mantissa = 1
		onward := func(v vertex.ID, visit func(from, to *junction)) {
			for u, weight := range g.EdgesOf(v, graph.Out) {
				if u != v && ties.tight(distances[v], p.length(weight), distances[u]) {
					visit(&at[v], &at[u])
				}
			}
		}
		for _, v := range order {
			onward(v, func(from, to *junction) { to.paths = to.paths.plus(from.paths) })
		}
		for _, v := range slices.Backward(order[1:]) {
			onward(v, func(from, to *junction) {
				share := 1.0
				if !p.Stress {
					share = from.paths.scaled(to.paths.exponent) / to.paths.mantissa
				}
				from.beyond += share * (1 + to.beyond)
			})
			sums[v] += p.score(at[v])
		}
	}
	return compareScores(g, "score", p.normalize(g, sums, len(sources)), scores.Value)
}

func (n distanceScore) verify(g *graph.Graph, o pathParameters, scores *bsp.Result[float64]) error {
	s := newSearchTotals(g.Vertices())
	sources := o.sources(g)
	for _, source := range sources {
		distances, _ := o.searchSerially(g, source, n.along)
		s.add(func(v vertex.ID) float64 { return distances[v] })
	}
	return compareScores(g, "score", n.apply(s, sources), scores.Value)
}

// searchSerially returns the distances from a source, and the vertices that it
// reaches, nearest first: by a queue, or by Dijkstra's heap if weights count.
func (o pathParameters) searchSerially(
	g *graph.Graph, source vertex.ID, along graph.Direction,
) (distances []float64, order []vertex.ID) {
	distances = slices.Repeat([]float64{math.Inf(1)}, g.Vertices())
	distances[source] = 0
	order = []vertex.ID{source}
	var heap queue.Queue[vertex.ID]
	for i := 0; i < len(order); i++ {
		for u, weight := range g.EdgesOf(order[i], along) {
			if d := distances[order[i]] + o.length(weight); d < distances[u] {
				distances[u] = d
				if o.Weighted {
					heap.Push(d, u)
				} else {
					order = append(order, u)
				}
			}
		}
		for len(heap) > 0 && len(order) == i+1 {
			if d, u := heap.Pop(); d == distances[u] {
				order = append(order, u)
			}
		}
	}
	return distances, order
}

func compareScores(g *graph.Graph, what string, want []float64, got func(vertex.ID) float64) error {
	for v := range g.All() {
		if got(v) != want[v] && !(math.Abs(got(v)/want[v]-1) <= 1e-9) {
			return fmt.Errorf("vertex %s has %s %v, and should have %v", g.Name(v), what, got(v), want[v])
		}
	}
	return nil
}
