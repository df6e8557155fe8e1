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
	"github.com/pregel-go/pregel/vertex"
)

type scores = *bsp.Result[float64]

func TestPageRankMatchesGonum(t *testing.T) {
	testkit.Seeds(t, 60, func(t *testing.T, seed int) {
		spec := testgraph.Random(seed, 200)
		g := spec.Build(t)
		for _, o := range []centrality.PageRankOptions{
			{Damping: 0.85}, {Iterations: 7, Damping: 0.5}, {Iterations: 99, Damping: 0.85, Tolerance: 1e-3},
		} {
			testkit.Check(t,
				centrality.VerifyPageRank(g, o, testkit.Closing[scores](t)(centrality.PageRank(t.Context(), g, o))))
		}

		// Gonum has no self-loops, uses weights, and iterates until the ranks settle.
		spec.Edges = slices.DeleteFunc(spec.Edges, func(e testgraph.Edge) bool { return e.From == e.To })
		g = spec.Build(t)
		result := testkit.Closing[scores](t)(centrality.PageRank(t.Context(), g, centrality.PageRankOptions{
			Iterations: 999, Damping: 0.85, Tolerance: 1e-12,
		}))
		for i := range spec.Edges {
			spec.Edges[i].Weight = 1
		}
		want := network.PageRank(spec.Gonum(), 0.85, 1e-12)
		for v, rank := range result.All() {
			if math.Abs(rank-want[int64(g.Ordinal(v))]) > 1e-9 {
				t.Fatalf("vertex %s has rank %v, want %v", g.Name(v), rank, want[int64(g.Ordinal(v))])
			}
		}
	})
}

func TestVerifyPageRankCatchesAMissingRound(t *testing.T) {
	g := testgraph.Path(9).Build(t)
	result := testkit.Closing[scores](t)(
		centrality.PageRank(t.Context(), g, centrality.PageRankOptions{Iterations: 3, Damping: 0.85}))
	testkit.Fails(t, centrality.VerifyPageRank(g, centrality.PageRankOptions{Iterations: 4, Damping: 0.85}, result),
		"has rank")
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

// On a cycle, the walker is k steps past the start with a chance that falls by the damping with each.
func TestPersonalizedPageRankOnACycle(t *testing.T) {
	const n = 5
	spec := testgraph.Spec{N: n}
	for v := range n {
		spec.Edges = append(spec.Edges, testgraph.Edge{From: v, To: (v + 1) % n, Weight: 1})
	}
	g, o := spec.Build(t), centrality.PageRankOptions{Iterations: 99, Damping: 0.5}
	personal := centrality.Personal{Vertices: []vertex.ID{g.AtOrdinal(0)}}
	result := testkit.Closing[scores](t)(centrality.PersonalizedPageRank(t.Context(), g, personal, o))
	for k := range n {
		if got, want := result.Value(g.AtOrdinal(k)), float64(int(16)>>k)/31; math.Abs(got-want) > 1e-12 {
			t.Errorf("vertex %d has rank %v, want %v", k, got, want)
		}
	}
	personal.Vertices[0] = g.AtOrdinal(1)
	testkit.Fails(t, centrality.VerifyPersonalizedPageRank(g, personal, o, result), "should have")
}

func TestPersonalizedPageRankMatchesItsVerifier(t *testing.T) {
	testkit.Seeds(t, 60, func(t *testing.T, seed int) {
		g, o := testgraph.Random(seed, 200).Build(t), centrality.PageRankOptions{Iterations: 1 + seed%9}
		personal := centrality.Personal{
			Vertices: []vertex.ID{0, vertex.ID(seed % g.Vertices()), 0},
			Weighted: seed%5 < 2,
		}
		result := testkit.Closing[scores](t)(centrality.PersonalizedPageRank(t.Context(), g, personal, o))
		testkit.Check(t, centrality.VerifyPersonalizedPageRank(g, personal, o, result))
	})
}
