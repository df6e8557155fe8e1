//nolint:staticcheck // these tests keep the deprecated names working
package programs_test

import (
	"context"
	"slices"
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
	verify func(*graph.Graph, O, []V) error,
) {
	t.Helper()
	want, err := slice(t.Context(), g, o)
	testkit.Check(t, err)
	testkit.Check(t, verify(g, o, want))
	testkit.Fails(t, verify(g, o, make([]V, len(want))), "have")
	lists(t, g, func(v vertex.ID) V { return want[v] })(result(t.Context(), g, o))
}

func TestEveryResultAgreesWithItsTwin(t *testing.T) {
	// Direction sets weak components apart from strong ones, and a tie between two routes stress from betweenness.
	spec := testgraph.Path(9)
	spec.Undirected, spec.Edges[0].Weight = false, 2
	spec.Edges = append(spec.Edges, testgraph.Edge{From: 0, To: 2, Weight: 3})
	g, ctx := spec.BuildWith(t, graph.Options{}), t.Context()

	weighted := centrality.PathOptions{Weighted: true}
	twin(t, g, weighted, centrality.Betweenness, centrality.BetweennessResult, centrality.VerifyBetweenness)
	twin(t, g, weighted, centrality.Stress, centrality.StressResult, centrality.VerifyStress)
	twin(t, g, weighted, centrality.Closeness, centrality.ClosenessResult, centrality.VerifyCloseness)
	twin(t, g, weighted, centrality.Radiality, centrality.RadialityResult, centrality.VerifyRadiality)
	verifyColors := func(g *graph.Graph, _ greedy.ColoringOptions, colors []uint32) error {
		return greedy.VerifyColoring(g, colors)
	}
	twin(t, g, greedy.ColoringOptions{}, greedy.Coloring, greedy.ColoringResult, verifyColors)
	twin(t, g, greedy.ColoringOptions{Interchange: true}, greedy.Coloring, greedy.ColoringResult, verifyColors)

	partition := testkit.Closing[*components.Partition](t)
	lists(t, g, partition(components.Weak(ctx, g)).Of)(components.WeakResult(ctx, g))
	lists(t, g, partition(components.Strong(ctx, g)).Of)(components.StrongResult(ctx, g))

	set := testkit.Closing[*greedy.Set](t)
	lists(t, g, set(greedy.IndependentSet(ctx, g)).Has)(greedy.IndependentSetResult(ctx, g))
	lists(t, g, set(greedy.DominatingSet(ctx, g)).Has)(greedy.DominatingSetResult(ctx, g))
	lists(t, g, set(greedy.VertexCover(ctx, g)).Has)(greedy.VertexCoverResult(ctx, g))
}

func TestASetListsItsMembersAndCanBeVerified(t *testing.T) {
	bare, path := testgraph.Spec{N: 4}.Build(t), testgraph.Path(4).Build(t)
	all := testkit.Closing[*greedy.Set](t)(greedy.IndependentSet(t.Context(), bare))
	none := testkit.Closing[*greedy.Set](t)(greedy.VertexCover(t.Context(), bare))
	if !slices.Equal(slices.Collect(all.All()), slices.Collect(bare.All())) || slices.Collect(none.All()) != nil {
		t.Error("the members are wrong")
	}
	lists(t, bare, all.Has)(all.Result(), nil)
	testkit.Check(t, greedy.VerifyIndependentSet(bare, all))
	testkit.Check(t, greedy.VerifyVertexCover(path, all))
	testkit.Fails(t, greedy.VerifyIndependentSet(path, all), "so is a neighbour")
	testkit.Fails(t, greedy.VerifyVertexCover(path, none), "no end")
}

func TestClassicDoesWhatTheMethodsThatReplaceItDo(t *testing.T) {
	for name, c := range methodCases(t) {
		var messages [2][]int64 // in each superstep
		counted := func(i int) bsp.Option {
			return bsp.Observe(func(step bsp.Step) { messages[i] = append(messages[i], step.Messages) })
		}
		want, err := c.call(c.classic, counted(0))
		testkit.Check(t, err)
		got, err := c.call(0, bsp.Classic(), counted(1))
		testkit.Check(t, err)
		if got != want || len(messages[0]) == 0 || !slices.Equal(messages[0], messages[1]) {
			t.Errorf("%s: the answers or the supersteps differ:\n%s\n%s", name, got, want)
		}
	}
}
