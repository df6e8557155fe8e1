package steiner_test

import (
	"context"
	"fmt"
	"math"
	"slices"
	"testing"
	"time"

	"gonum.org/v1/gonum/graph/path"

	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/internal/testing/testgraph"
	"github.com/pregel-go/pregel/internal/testing/testkit"
	"github.com/pregel-go/pregel/programs/steiner"
	"github.com/pregel-go/pregel/vertex"
)

// optimum is the dynamic program of Dreyfus and Wagner, over all sets of terminals.
func optimum(spec testgraph.Spec, terminals []int) float64 {
	distances := path.DijkstraAllPaths(spec.GonumUndirected())
	cost := make([][]float64, 1<<len(terminals)) // of a tree on a set and one more vertex
	for set := 1; set < len(cost); set++ {
		forked := slices.Repeat([]float64{math.Inf(1)}, spec.N)
		for i, terminal := range terminals {
			if set == 1<<i {
				forked[terminal] = 0
			}
		}
		for part := (set - 1) & set; part > 0; part = (part - 1) & set {
			for v := range forked {
				forked[v] = min(forked[v], cost[part][v]+cost[set^part][v])
			}
		}
		cost[set] = slices.Clone(forked)
		for v := range forked {
			for u := range forked {
				cost[set][v] = min(cost[set][v], forked[u]+distances.Weight(int64(u), int64(v)))
			}
		}
	}
	return slices.Min(cost[len(cost)-1])
}

func TestMethodsKeepTheirGuarantees(t *testing.T) {
	solved, optimal := 0, 0
	testkit.Seeds(t, 240, func(t *testing.T, seed int) {
		spec, r := testgraph.Random(seed, 40), testkit.Rand(seed)
		g, numbers := spec.Build(t), r.Perm(spec.N)[:min(spec.N, 1+r.IntN(7))]
		var terminals []vertex.ID
		for _, number := range numbers {
			terminals = append(terminals, g.AtOrdinal(number))
		}
		best, weights := optimum(spec, numbers), map[steiner.Method]float64{}
		for _, o := range []steiner.Options{
			{Method: steiner.KMB, Batch: 1 + seed%4}, {Method: steiner.KMBEach, NoHalting: true},
			{Method: steiner.Mehlhorn}, {Method: steiner.Grow, Starts: 1 + seed%3},
			{Method: steiner.PathTree, Starts: 2}, {Method: steiner.Descent}, {TimeLimit: time.Millisecond}, {},
		} {
			tree, err := steiner.Find(t.Context(), g, terminals, o)
			if math.IsInf(best, 1) {
				testkit.Fails(t, err, "are in different components")
				continue
			}
			testkit.Check(t, err)
			testkit.Check(t, steiner.Verify(g, terminals, tree))
			requireTerminalLeaves(t, tree, terminals)
			weights[o.Method] = tree.Weight
			if tree.Weight < best || tree.Weight > 2*best && o.Method != steiner.PathTree {
				t.Errorf("%+v: weight %v, and the optimum is %v", o, tree.Weight, best)
			}
		}
		if weights[steiner.Best] > weights[steiner.Mehlhorn] {
			t.Errorf("the default is worse than Mehlhorn's: %v", weights)
		}
		if len(terminals) > 2 && !math.IsInf(best, 1) {
			solved++
			if weights[steiner.Best] == best {
				optimal++
			}
		}
	})
	if solved < testkit.Rounds(50) || optimal < solved*95/100 {
		t.Errorf("the default found the optimum of %d in %d", optimal, solved)
	}
}

func requireTerminalLeaves(t *testing.T, tree *steiner.Tree, terminals []vertex.ID) {
	t.Helper()
	degrees := map[vertex.ID]int{}
	for _, e := range tree.Edges {
		degrees[e.From]++
		degrees[e.To]++
	}
	for v, degree := range degrees {
		if degree == 1 && !slices.Contains(terminals, v) {
			t.Errorf("the leaf %d is no terminal", v)
		}
	}
}

func TestHaltingSavesWork(t *testing.T) {
	g := testgraph.Path(2000).Build(t)
	relaxed := func(noHalting bool) int64 {
		tree, err := steiner.Find(t.Context(), g, []vertex.ID{3, 10, 20}, steiner.Options{
			Method: steiner.KMB, NoHalting: noHalting,
		})
		testkit.Check(t, err)
		return tree.Relaxed
	}
	if with, without := relaxed(false), relaxed(true); with > 400 || without != 5*2*1999 {
		t.Errorf("%d edges relaxed with halting, and %d without", with, without)
	}
}

func TestKMBWithManyTerminalsSearchesOnlyBetweenNearOnes(t *testing.T) {
	const side = 80
	spec, r := testgraph.Spec{N: side * side, Undirected: true}, testkit.Rand(1)
	for v := range spec.N {
		for _, next := range []int{v + 1, v + side} {
			if next < spec.N {
				spec.Edges = append(spec.Edges, testgraph.Edge{From: v, To: next, Weight: float64(1 + r.IntN(1<<30))})
			}
		}
	}
	g := spec.Build(t)
	var terminals []vertex.ID
	for _, ordinal := range r.Perm(spec.N)[:800] {
		terminals = append(terminals, g.AtOrdinal(ordinal))
	}
	tree, err := steiner.Find(t.Context(), g, terminals, steiner.Options{Method: steiner.KMB})
	testkit.Check(t, err)
	testkit.Check(t, steiner.Verify(g, terminals, tree))
	want, err := steiner.Find(t.Context(), g, terminals, steiner.Options{Method: steiner.Mehlhorn})
	// Without ties, there is only one tree of distances.
	testkit.Check(t, err)
	if !slices.Equal(tree.Edges, want.Edges) || tree.Relaxed > 20*g.Edges() {
		t.Errorf("weight %v after %d edges relaxed, and Mehlhorn's is %v", tree.Weight, tree.Relaxed, want.Weight)
	}
}

func TestStopEndsATimeLimit(t *testing.T) {
	stop := make(chan struct{})
	close(stop)
	tree, err := steiner.Find(t.Context(), testgraph.Path(9).Build(t), []vertex.ID{1, 5},
		steiner.Options{TimeLimit: time.Hour, Stop: stop})
	testkit.Check(t, err)
	if tree.Weight != 4 {
		t.Errorf("the tree weighs %v", tree.Weight)
	}
}

func TestRefusalsAndVerify(t *testing.T) {
	_, err := steiner.Find(t.Context(), testgraph.Spec{
		N: 2, Edges: []testgraph.Edge{{From: 0, To: 1, Weight: -1}},
	}.Build(t), []vertex.ID{0, 1}, steiner.Options{})
	testkit.Fails(t, err, "negative weight -1")
	g := testgraph.Path(4).Build(t)
	first := graph.Edge{From: 0, To: 1, Weight: 1}
	second := graph.Edge{From: 1, To: 2, Weight: 1}
	for want, tree := range map[string]steiner.Tree{
		"has no edge 0 2": {Edges: []graph.Edge{{From: 0, To: 2, Weight: 1}}, Weight: 1},
		"closes a cycle":  {Edges: []graph.Edge{first, second, first}, Weight: 3},
		"does not join 2": {Edges: []graph.Edge{first}, Weight: 1},
		"not the sum":     {Edges: []graph.Edge{first, second}, Weight: 1},
	} {
		testkit.Fails(t, steiner.Verify(g, []vertex.ID{0, 2}, &tree), want)
	}
}

func ExampleFind() {
	// Three corners, 5 apart, and a centre that is 3 from each.
	b := graph.NewBuilder(graph.Options{Undirected: true})
	for corner := range uint64(3) {
		b.AddEdge(corner, (corner+1)%3, 5)
		b.AddEdge(corner, 3, 3)
	}
	g, _ := b.Build(context.Background())

	corners := []vertex.ID{g.AtOrdinal(0), g.AtOrdinal(1), g.AtOrdinal(2)}
	plain, _ := steiner.Find(context.Background(), g, corners, steiner.Options{Method: steiner.Mehlhorn})
	best, _ := steiner.Find(context.Background(), g, corners, steiner.Options{})
	fmt.Println(plain.Weight, best.Weight)
	// Output: 10 9
}
