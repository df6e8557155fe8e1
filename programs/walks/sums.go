package walks

import (
	"context"

	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/spill"
	"github.com/pregel-go/pregel/vertex"
)

// runningSums holds the running sums of each vertex's weights. They follow from the graph, so no checkpoint holds them,
// and each vertex works out its own when it first needs them. Unlike edge values, a hub's sums need not fit the budget.
type runningSums struct {
	first []int // the sums of v are from first[v] up to first[v+1]
	sums  []float64
}

func newRunningSums(ctx context.Context, g *graph.Graph, arena *spill.Arena) (*runningSums, error) {
	first := spill.Make[int](arena, g.Vertices()+1)
	for v := range g.Vertices() {
		if v%4096 == 0 && ctx.Err() != nil {
			return nil, context.Cause(ctx)
		}
		first[v+1] = first[v] + g.Degree(vertex.ID(v), graph.Out)
	}
	return &runningSums{first, spill.Make[float64](arena, first[g.Vertices()])}, nil
}

// of returns the sums of the vertex being computed. Their unit is its heaviest weight, so that no sum overflows.
func (r *runningSums) of(v *walkVertex) []float64 {
	sums := r.sums[r.first[v.ID()]:r.first[v.ID()+1]]
	if len(sums) == 0 || sums[len(sums)-1] > 0 {
		return sums
	}
	var heaviest, sum float64
	for _, weight := range v.Edges(graph.Out) {
		heaviest = max(heaviest, weight)
	}
	i := 0
	for _, weight := range v.Edges(graph.Out) {
		if weight > 0 {
			sum += weight / heaviest
		}
		sums[i] = sum
		i++
	}
	return sums
}
