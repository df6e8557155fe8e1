package centrality

import (
	"math"
	"slices"

	"github.com/pregel-go/pregel/bsp"
	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/vertex"
)

// VerifyPageRank checks a result against a serial iteration, to nine digits.
func VerifyPageRank(g *graph.Graph, o PageRankOptions, result *bsp.Result[float64]) error {
	return VerifyPersonalizedPageRank(g, Personal{Vertices: slices.Collect(g.All())}, o, result)
}

// VerifyWeightedPageRank is [VerifyPageRank] for [WeightedPageRank].
func VerifyWeightedPageRank(g *graph.Graph, o PageRankOptions, result *bsp.Result[float64]) error {
	return VerifyPersonalizedPageRank(g, Personal{slices.Collect(g.All()), true}, o, result)
}

// VerifyPersonalizedPageRank is [VerifyPageRank] for [PersonalizedPageRank].
func VerifyPersonalizedPageRank(g *graph.Graph, view Personal, o PageRankOptions, result *bsp.Result[float64]) error {
	return VerifyPersonalizedPageRankBy(g, view, nil, o, result)
}

// VerifyPersonalizedPageRankBy is [VerifyPageRank] for [PersonalizedPageRankBy].
func VerifyPersonalizedPageRankBy(
	g *graph.Graph, view Personal, shares []float64, o PageRankOptions, result *bsp.Result[float64],
) error {
	jumps := make([]float64, g.Vertices())
	all := 0.0
	for i, v := range view.Vertices {
		if shares == nil {
			jumps[v] = 1
		} else {
			jumps[v] += shares[i]
		}
	}
	for _, jump := range jumps {
		all += jump
	}
	for v := range jumps {
		jumps[v] /= all
	}
	share := func(weight float64) float64 {
		if view.Weighted {
			return weight
		}
		return 1
	}
	o = o.resolved()
	ranks := slices.Clone(jumps)
	next := make([]float64, g.Vertices())
	for round := 1; round <= o.Iterations; round++ {
		clear(next)
		dangling, change := 0.0, 0.0
		for v, rank := range ranks {
			total := 0.0
			for _, weight := range g.EdgesOf(vertex.ID(v), graph.Out) {
				total += share(weight)
			}
			if total == 0 {
				dangling += rank
				continue
			}
			for u, weight := range g.EdgesOf(vertex.ID(v), graph.Out) {
				next[u] += rank * (share(weight) / total)
			}
		}
		for v := range next {
			next[v] = (1-o.Damping)*jumps[v] + o.Damping*(next[v]+dangling*jumps[v])
			change += math.Abs(next[v] - ranks[v])
		}
		ranks, next = next, ranks
		// Rounding may put this change and the run's on either side of the tolerance.
		if change < o.Tolerance*(1+1e-6) && round >= result.Supersteps-1 {
			break
		}
	}
	return compareScores(g, "rank", ranks, result.Value)
}
