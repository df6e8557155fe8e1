package edges_test

import (
	"cmp"
	"math"
	"slices"
	"testing"

	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/internal/testing/testgraph"
	"github.com/pregel-go/pregel/internal/testing/testkit"
	"github.com/pregel-go/pregel/programs/internal/edges"
	"github.com/pregel-go/pregel/spill"
	"github.com/pregel-go/pregel/vertex"
)

func TestEachEdgeIsListedOnce(t *testing.T) {
	testkit.Seeds(t, 24, func(t *testing.T, seed int) {
		g := testgraph.Random(seed, 40).Build(t)
		withLoops := int64(len(slices.Collect(edges.Unordered(g))))
		without := int64(len(slices.Collect(edges.All(g))))
		if withLoops != g.Edges() || without != g.Edges()-g.Info().SelfLoops {
			t.Errorf("%d and %d of %d edges were listed", withLoops, without, g.Edges())
		}
	})
}

func TestMoreEdgesThanAreHeldAtOnceAreSortedByName(t *testing.T) {
	spec, random := testgraph.Spec{N: 100}, testkit.Rand(1)
	for range 5000 { // Sorted holds about a thousand more edges than there are vertices
		spec.Edges = append(spec.Edges, testgraph.Edge{From: random.IntN(100), To: random.IntN(100), Weight: 2})
	}
	g := spec.Build(t)
	want := slices.SortedFunc(edges.All(g), func(a, b graph.Edge) int {
		return cmp.Or(g.Ordinal(a.From)-g.Ordinal(b.From), g.Ordinal(a.To)-g.Ordinal(b.To))
	})
	if got := slices.Collect(edges.Sorted(g, edges.All(g))); !slices.Equal(got, want) {
		t.Errorf("got %d edges, which are not the %d in order", len(got), len(want))
	}
}

// The star's edges are all in one bucket, which is larger than a batch.
func TestEdgesAreSortedInScratchSpace(t *testing.T) {
	const n = 70_000
	spec, random := testgraph.Spec{N: n}, testkit.Rand(2)
	for v := range n {
		spec.Edges = append(spec.Edges, testgraph.Edge{From: n / 2, To: v, Weight: float64(v)},
			testgraph.Edge{From: random.IntN(n), To: random.IntN(n), Weight: 2})
	}
	budget := spill.NewBudget(64<<20, t.TempDir())
	g := spec.BuildWith(t, graph.Options{Budget: budget})
	all := slices.Collect(edges.All(g))
	random.Shuffle(len(all), func(i, j int) { all[i], all[j] = all[j], all[i] })
	account := budget.NewAccount()
	defer account.Close()
	account.Charge(budget.Available())
	before := budget.Spilled()
	got := slices.Collect(edges.Sorted(g, slices.Values(all)))
	slices.SortFunc(all, func(a, b graph.Edge) int {
		return cmp.Or(g.Ordinal(a.From)-g.Ordinal(b.From), g.Ordinal(a.To)-g.Ordinal(b.To))
	})
	if !slices.Equal(got, all) || budget.Spilled() == before {
		t.Errorf("got %d edges, which are not the %d in order, or none was spilled", len(got), len(all))
	}
}

func TestOppositeEdgesAddUpWithoutDirection(t *testing.T) {
	g := testgraph.Spec{N: 3, Edges: []testgraph.Edge{{To: 1, Weight: 5}, {From: 1, Weight: 2}}}.Build(t)
	plain, done, err := edges.Undirected(t.Context(), g, nil)
	testkit.Check(t, err)
	lightest := func(g *graph.Graph, ordinal int) float64 {
		return edges.Lightest(g, g.AtOrdinal(0), g.AtOrdinal(ordinal))
	}
	if lightest(g, 1) != 2 || lightest(plain, 1) != 7 || !math.IsInf(lightest(plain, 2), 1) {
		t.Errorf("the weights are %v, %v and %v", lightest(g, 1), lightest(plain, 1), lightest(plain, 2))
	}
	testkit.Check(t, done())
}

func TestEdgesCompareByWeightAndThenByTheirEnds(t *testing.T) {
	edge := func(from, to vertex.ID, weight float64) graph.Edge {
		return graph.Edge{From: from, To: to, Weight: weight}
	}
	ascending := []graph.Edge{edge(8, 9, 1), edge(5, 0, 2), edge(1, 2, 2), edge(3, 1, 2)}
	if !slices.IsSortedFunc(ascending, edges.Compare) || edges.Compare(edge(1, 2, 3), edge(2, 1, 3)) != 0 {
		t.Error("the order is wrong")
	}
}
