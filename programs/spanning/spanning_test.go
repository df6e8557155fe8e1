package spanning_test

import (
	"context"
	"fmt"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/graph/path"
	"gonum.org/v1/gonum/graph/simple"
	"gonum.org/v1/gonum/graph/topo"

	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/internal/testing/testgraph"
	"github.com/pregel-go/pregel/internal/testing/testkit"
	"github.com/pregel-go/pregel/programs/spanning"
	"github.com/pregel-go/pregel/spill"
)

func TestMinimumMatchesPrimAndKruskal(t *testing.T) {
	testkit.Seeds(t, 240, func(t *testing.T, seed int) {
		spec := testgraph.Random(seed, 400)
		for i := range spec.Edges {
			spec.Edges[i].Weight = []float64{spec.Edges[i].Weight, 7, spec.Edges[i].Weight - 2, 0}[seed/6%4]
		}
		g := spec.BuildWith(t,
			graph.Options{Duplicates: []graph.Duplicates{graph.KeepLightest, graph.KeepAll}[seed/24%2]})
		reference := spec.GonumUndirected()
		forest := testkit.Closing[*spanning.Forest](t)(spanning.Minimum(t.Context(), g))
		weight := path.Prim(simple.NewWeightedUndirectedGraph(0, math.Inf(1)), reference)
		trees := len(topo.ConnectedComponents(reference))
		if forest.Weight != weight || forest.Trees != trees {
			t.Errorf("%d trees of weight %v, want %d of %v", forest.Trees, forest.Weight, trees, weight)
		}
		testkit.Check(t, spanning.Verify(g, forest))
	})
}

// Rising weights hook a whole path into one chain, and so few edges fit the
// budget that they are sorted in several parts.
func TestALongChainInSortedParts(t *testing.T) {
	spec := testgraph.Path(150_000)
	for i := range spec.Edges {
		spec.Edges[i].Weight = float64(i)
	}
	g := spec.BuildWith(t, graph.Options{Budget: spill.NewBudget(44<<20, t.TempDir())})
	forest := testkit.Closing[*spanning.Forest](t)(spanning.Minimum(t.Context(), g))
	if !slices.EqualFunc(slices.Collect(forest.SortedEdges()), spec.Edges,
		func(got graph.Edge, want testgraph.Edge) bool {
			return g.Ordinal(got.From) == want.From && g.Ordinal(got.To) == want.To && got.Weight == want.Weight
		}) {
		t.Error("the forest of a path is not the path, in order")
	}
}

func TestVerifyCatchesAHeavierForest(t *testing.T) {
	triangle := func(last float64) *graph.Graph {
		return testgraph.Spec{
			N: 3,
			Edges: []testgraph.Edge{
				{From: 0, To: 1, Weight: 1}, {From: 1, To: 2, Weight: 2}, {From: 2, To: 0, Weight: last},
			},
		}.Build(t)
	}
	forest := testkit.Closing[*spanning.Forest](t)(spanning.Minimum(t.Context(), triangle(3)))
	testkit.Fails(t, spanning.Verify(triangle(1.5), forest), "where it should have")
}

func ExampleMinimum() {
	b := graph.NewBuilder(graph.Options{Undirected: true})
	b.AddEdge(1, 2, 3)
	b.AddEdge(2, 3, 4)
	b.AddEdge(3, 1, 5)
	g, _ := b.Build(context.Background())

	forest, _ := spanning.Minimum(context.Background(), g)
	defer forest.Close()
	for e := range forest.SortedEdges() {
		fmt.Println(g.Name(e.From), g.Name(e.To), e.Weight)
	}
	// Output:
	// 1 2 3
	// 2 3 4
}

// A key selects the program that remembers each vertex's lightest edge, which Minimum does not use on a sparse graph.
func TestAKeyThatIsTheWeightChangesNothing(t *testing.T) {
	testkit.Seeds(t, 60, func(t *testing.T, seed int) {
		spec, random := testgraph.Random(seed, 600), testkit.Rand(seed)
		for i := range spec.Edges {
			spec.Edges[i].Weight = random.Float64()
		}
		g := spec.Build(t)
		itself := func(_, _ graph.ID, weight float64) float64 { return weight }
		want := testkit.Closing[*spanning.Forest](t)(spanning.MinimumBy(t.Context(), g, itself))
		got := testkit.Closing[*spanning.Forest](t)(spanning.Minimum(t.Context(), g))
		if got.Weight != want.Weight || !slices.Equal(slices.Collect(got.Edges()), slices.Collect(want.Edges())) {
			t.Errorf("the forests of weights %v and %v differ", got.Weight, want.Weight)
		}
	})
}
