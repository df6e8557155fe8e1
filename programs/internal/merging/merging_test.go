package merging_test

import (
	"math"
	"slices"
	"testing"

	"github.com/pregel-go/pregel/bsp"
	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/internal/testing/testgraph"
	"github.com/pregel-go/pregel/internal/testing/testkit"
	"github.com/pregel-go/pregel/programs/components"
	"github.com/pregel-go/pregel/programs/internal/edges"
	"github.com/pregel-go/pregel/programs/internal/merging"
	"github.com/pregel-go/pregel/programs/spanning"
	"github.com/pregel-go/pregel/spill"
	"github.com/pregel-go/pregel/vertex"
)

// compareForests requires the edges of the program with a board, in its order, and its weight to the last bit.
func compareForests(t *testing.T, g *graph.Graph, options ...bsp.Option) {
	t.Helper()
	want := testkit.Closing[*spanning.Forest](t)(spanning.Minimum(t.Context(), g))
	testkit.Check(t, spanning.Verify(g, want))
	hooks, err := merging.Forest(t.Context(), g, options...)
	testkit.Check(t, err)
	var got []graph.Edge
	for v := range vertex.ID(g.Vertices()) {
		if e, hooked := hooks.At(v); hooked {
			got = append(got, edges.Oriented(g, e))
		}
	}
	if !slices.Equal(got, slices.Collect(want.Edges())) || hooks.Count != len(got) || hooks.Weight != want.Weight {
		t.Errorf("%d edges weigh %v, and are not the forest of weight %v", hooks.Count, hooks.Weight, want.Weight)
	}
	testkit.Check(t, hooks.Close())
}

// compareComponents leaves out the component of one vertex, if that is a vertex of the graph.
func compareComponents(t *testing.T, g *graph.Graph, skipped int, options ...bsp.Option) {
	t.Helper()
	want := testkit.Closing[*components.Partition](t)(components.Weak(t.Context(), g))
	skip := func(v vertex.ID) bool { return skipped < g.Vertices() && want.Of(v) == want.Of(vertex.ID(skipped)) }
	firsts, count, err := merging.Components(t.Context(), g, skip, options...)
	testkit.Check(t, err)
	if skipped < g.Vertices() {
		count++
	}
	for v, first := range firsts.All() {
		if !skip(v) && first != want.Of(v) || count != want.Count {
			t.Fatalf("vertex %d is with %d of %d components, want %d of %d", v, first, count, want.Of(v), want.Count)
		}
	}
	testkit.Check(t, firsts.Close())
}

func TestMessagesFindWhatBoardsAndSetsFind(t *testing.T) {
	testkit.Seeds(t, 240, func(t *testing.T, seed int) {
		spec, random := testgraph.Random(seed, 600), testkit.Rand(seed)
		for i, e := range spec.Edges {
			spec.Edges[i].Weight = []float64{e.Weight, 1, e.Weight - 2, random.Float64()}[seed/6%4]
		}
		rule := []graph.Duplicates{graph.KeepLightest, graph.KeepAll}[seed/24%2]
		g := spec.BuildWith(t, graph.Options{Duplicates: rule})
		var budget bsp.Option
		if seed%11 == 0 {
			budget = bsp.Memory(spill.Always(t.TempDir()))
		}
		compareForests(t, g, budget)
		compareComponents(t, g, random.IntN(2*spec.N), budget)
	})
}

// Random weights make many rounds, and rising weights make one long chain. The path has several groups of proxies.
func TestAShuffledPathTakesFewSupersteps(t *testing.T) {
	const n = 140_000
	testkit.Seeds(t, 2, func(t *testing.T, seed int) {
		spec, random := testgraph.Spec{N: n}, testkit.Rand(seed)
		names := random.Perm(n)
		for v := 1; v < n; v++ {
			weight := []float64{random.Float64(), float64(v)}[seed%2]
			spec.Edges = append(spec.Edges, testgraph.Edge{From: names[v-1], To: names[v], Weight: weight})
		}
		g, supersteps := spec.Build(t), 0
		count := bsp.Observe(func(s bsp.Step) { supersteps = max(supersteps, s.Superstep) })
		compareForests(t, g, count)
		compareComponents(t, g, math.MaxInt32, count)
		if supersteps > 200 {
			t.Errorf("a run took %d supersteps", supersteps)
		}
	})
}
