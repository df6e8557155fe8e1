package programs_test

import (
	"context"
	"testing"

	"github.com/pregel-go/pregel/bsp"
	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/internal/testing/testgraph"
	"github.com/pregel-go/pregel/internal/testing/testkit"
	"github.com/pregel-go/pregel/programs/centrality"
	"github.com/pregel-go/pregel/programs/components"
	"github.com/pregel-go/pregel/programs/greedy"
	"github.com/pregel-go/pregel/vertex"
)

// lists checks that a result has every vertex, with the value that is wanted.
func lists[V comparable](t *testing.T, g *graph.Graph, want func(vertex.ID) V) func(*bsp.Result[V], error) {
	t.Helper()
	return func(result *bsp.Result[V], err error) {
		t.Helper()
		listed := 0
		for v, value := range testkit.Closing[*bsp.Result[V]](t)(result, err).All() {
			listed++
			if value != want(v) {
				t.Errorf("vertex %s has %v, not %v", g.Name(v), value, want(v))
			}
		}
		if listed != g.Vertices() {
			t.Errorf("%d of %d vertices were listed", listed, g.Vertices())
		}
	}
}

// twin checks a function that gives a result against the one that gives a slice.
func twin[O any, V comparable](t *testing.T, g *graph.Graph, o O,
	slice func(context.Context, *graph.Graph, O, ...bsp.Option) ([]V, error),
	result func(context.Context, *graph.Graph, O, ...bsp.Option) (*bsp.Result[V], error),
) {
	t.Helper()
	want, err := slice(t.Context(), g, o)
	testkit.Check(t, err)
	lists(t, g, func(v vertex.ID) V { return want[v] })(result(t.Context(), g, o))
}

func TestEveryResultAgreesWithItsTwin(t *testing.T) {
	// Direction sets weak components apart from strong ones, and a tie between two routes stress from betweenness.
	spec := testgraph.Path(9)
	spec.Undirected, spec.Edges[0].Weight = false, 2
	spec.Edges = append(spec.Edges, testgraph.Edge{From: 0, To: 2, Weight: 3})
	g, ctx := spec.BuildWith(t, graph.Options{}), t.Context()

	weighted := centrality.PathOptions{Weighted: true}
	twin(t, g, weighted, centrality.Betweenness, centrality.BetweennessResult)
	twin(t, g, weighted, centrality.Stress, centrality.StressResult)
	twin(t, g, weighted, centrality.Closeness, centrality.ClosenessResult)
	twin(t, g, weighted, centrality.Radiality, centrality.RadialityResult)
	twin(t, g, greedy.ColoringOptions{}, greedy.Coloring, greedy.ColoringResult)
	twin(t, g, greedy.ColoringOptions{Interchange: true}, greedy.Coloring, greedy.ColoringResult)

	partition := testkit.Closing[*components.Partition](t)
	lists(t, g, partition(components.Weak(ctx, g)).Of)(components.WeakResult(ctx, g))
	lists(t, g, partition(components.Strong(ctx, g)).Of)(components.StrongResult(ctx, g))

	set := testkit.Closing[*greedy.Set](t)
	lists(t, g, set(greedy.IndependentSet(ctx, g)).Has)(greedy.IndependentSetResult(ctx, g))
	lists(t, g, set(greedy.DominatingSet(ctx, g)).Has)(greedy.DominatingSetResult(ctx, g))
	lists(t, g, set(greedy.VertexCover(ctx, g)).Has)(greedy.VertexCoverResult(ctx, g))
}
