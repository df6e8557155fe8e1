package centrality_test

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/graph/network"

	"github.com/pregel-go/pregel/bsp"
	"github.com/pregel-go/pregel/internal/testing/testgraph"
	"github.com/pregel-go/pregel/internal/testing/testkit"
	"github.com/pregel-go/pregel/programs/centrality"
)

type scores = *bsp.Result[float64]

func TestPageRankMatchesGonum(t *testing.T) {
	testkit.Seeds(t, 60, func(t *testing.T, seed int) {
		spec := testgraph.Random(seed, 200)
		g := spec.Build(t)
		for _, o := range []centrality.PageRankOptions{{Damping: 0.85}, {Iterations: 7, Damping: 0.5}, {Iterations: 99, Damping: 0.85, Tolerance: 1e-3}} {
			testkit.Check(t, centrality.VerifyPageRank(g, o, testkit.Closing[scores](t)(centrality.PageRank(t.Context(), g, o))))
		}

		// Gonum has no self-loops, uses weights, and iterates until the ranks settle.
		spec.Edges = slices.DeleteFunc(spec.Edges, func(e testgraph.Edge) bool { return e.From == e.To })
		g = spec.Build(t)
		result := testkit.Closing[scores](t)(centrality.PageRank(t.Context(), g, centrality.PageRankOptions{Iterations: 999, Damping: 0.85, Tolerance: 1e-12}))
		for i := range spec.Edges {
			spec.Edges[i].Weight = 1
		}
		want := network.PageRank(spec.Gonum(), 0.85, 1e-12)
		for v, rank := range result.All() {
			if math.Abs(rank-want[int64(g.Rank(v))]) > 1e-9 {
				t.Fatalf("vertex %s has rank %v, want %v", g.Name(v), rank, want[int64(g.Rank(v))])
			}
		}
	})
}

func TestVerifyPageRankCatchesAMissingRound(t *testing.T) {
	g := testgraph.Path(9).Build(t)
	result := testkit.Closing[scores](t)(centrality.PageRank(t.Context(), g, centrality.PageRankOptions{Iterations: 3, Damping: 0.85}))
	testkit.Fails(t, centrality.VerifyPageRank(g, centrality.PageRankOptions{Iterations: 4, Damping: 0.85}, result), "has rank")
}

func TestOptionsThatAreLeftOutHaveTheirDefaults(t *testing.T) {
	g := testgraph.Path(9).Build(t)
	for given, meant := range map[centrality.PageRankOptions]centrality.PageRankOptions{
		{}:                {Iterations: 20, Damping: 0.85},
		{Iterations: 3}:   {Iterations: 3, Damping: 0.85},
		{Tolerance: 1e-9}: {Iterations: 10_000, Damping: 0.85, Tolerance: 1e-9},
	} {
		got := testkit.Closing[scores](t)(centrality.PageRank(t.Context(), g, given))
		want := testkit.Closing[scores](t)(centrality.PageRank(t.Context(), g, meant))
		if got.Value(0) != want.Value(0) || got.Value(0) == 1.0/9 {
			t.Errorf("%+v gives %v, want %v", given, got.Value(0), want.Value(0))
		}
	}
	for _, o := range []centrality.PageRankOptions{{Iterations: centrality.None}, {Damping: centrality.None}} {
		if got := testkit.Closing[scores](t)(centrality.PageRank(t.Context(), g, o)); got.Value(0) != 1.0/9 {
			t.Errorf("%+v gives %v", o, got.Value(0))
		}
	}
}
