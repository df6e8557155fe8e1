package paths_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"testing"

	gonum "gonum.org/v1/gonum/graph"
	"gonum.org/v1/gonum/graph/path"
	"gonum.org/v1/gonum/graph/simple"
	"gonum.org/v1/gonum/graph/traverse"

	"github.com/pregel-go/pregel/bsp"
	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/internal/testing/testgraph"
	"github.com/pregel-go/pregel/internal/testing/testkit"
	"github.com/pregel-go/pregel/programs/paths"
	"github.com/pregel-go/pregel/vertex"
)

type (
	visits = *bsp.Result[paths.Visit]
	routes = *bsp.Result[paths.Route]
)

func TestBFSMatchesGonum(t *testing.T) {
	testkit.Seeds(t, 120, func(t *testing.T, seed int) {
		spec := testgraph.Random(seed, 400)
		g, source := spec.Build(t), seed%min(spec.N, 5)
		want := map[int]int{}
		new(traverse.BreadthFirst).Walk(spec.Gonum(), simple.Node(source), func(n gonum.Node, depth int) bool {
			want[int(n.ID())] = depth
			return false
		})
		result := testkit.Closing[visits](t)(paths.BFS(t.Context(), g, g.AtOrdinal(source)))
		for v, visit := range result.All() {
			if depth, reached := want[g.Ordinal(v)]; reached != result.Visited(v) || depth != int(visit.Depth) {
				t.Fatalf("vertex %s: %+v, want depth %d, reached %t", g.Name(v), visit, depth, reached)
			}
		}
		testkit.Check(t, paths.VerifyBFS(g, g.AtOrdinal(source), result))
	})
}

func requireDistances(t *testing.T, g *graph.Graph, result routes, vertices []vertex.ID, want func(id int64) float64) {
	t.Helper()
	for _, v := range vertices {
		got := math.Inf(1)
		if result.Visited(v) {
			got = result.Value(v).Distance
		}
		if got != want(int64(g.Ordinal(v))) {
			t.Fatalf("vertex %s: distance %v, want %v", g.Name(v), got, want(int64(g.Ordinal(v))))
		}
	}
}

func TestShortestMatchesGonum(t *testing.T) {
	testkit.Seeds(t, 120, func(t *testing.T, seed int) {
		spec := testgraph.Random(seed, 400)
		for i := 0; seed%5 == 0 && i < len(spec.Edges); i++ {
			spec.Edges[i].Weight /= 7
		}
		g, r := spec.Build(t), testkit.Rand(seed)
		source, want := g.AtOrdinal(0), path.DijkstraFrom(simple.Node(0), spec.Gonum())
		targets := []vertex.ID{vertex.ID(r.IntN(spec.N)), vertex.ID(r.IntN(spec.N))}
		for _, o := range []paths.Options{
			{}, {Delta: 0.01}, {Delta: 1e9}, {Method: paths.BellmanFord}, {Targets: targets},
			{Targets: targets, Delta: 50},
		} {
			result := testkit.Closing[routes](t)(paths.Shortest(t.Context(), g, source, o))
			vertices := slices.Collect(g.All())
			if o.Targets != nil {
				vertices = paths.OnPaths(result, targets)
			}
			requireDistances(t, g, result, vertices, want.WeightTo)
			testkit.Check(t, paths.VerifyShortest(g, source, o, result))
		}
	})
}

func TestNegativeWeightsMatchGonum(t *testing.T) {
	cycles := 0
	testkit.Seeds(t, 200, func(t *testing.T, seed int) {
		spec, r := testgraph.Random(seed, 80), testkit.Rand(seed)
		spec.Undirected = false
		spec.Edges = slices.DeleteFunc(spec.Edges, func(e testgraph.Edge) bool { return e.From == e.To })
		for i := range spec.Edges {
			if r.IntN(8+seed%2*50) == 0 { // a few are searched in rounds
				spec.Edges[i].Weight -= 2
			}
		}
		g := spec.Build(t)
		want, ok := path.BellmanFordFrom(simple.Node(0), spec.Gonum())
		result, err := paths.Shortest(t.Context(), g, g.AtOrdinal(0), paths.Options{})
		if ok {
			requireDistances(t, g, testkit.Closing[routes](t)(result, err), slices.Collect(g.All()), want.WeightTo)
			testkit.Check(t, paths.VerifyShortest(g, g.AtOrdinal(0), paths.Options{}, result))
			return
		}
		cycle, isCycle := errors.AsType[*paths.NegativeCycleError](err)
		cycles++
		if !isCycle {
			t.Fatalf("got %v, want a negative cycle", err)
		}
		total, arcs := 0.0, spec.Lightest()
		for i, name := range cycle.Vertices {
			from, _ := strconv.Atoi(name)
			to, _ := strconv.Atoi(cycle.Vertices[(i+1)%len(cycle.Vertices)])
			weight, exists := arcs[[2]int{from, to}]
			total += weight
			if !exists {
				t.Fatalf("%v is not a cycle", cycle.Vertices)
			}
		}
		if total >= 0 {
			t.Fatalf("%v weighs %v", cycle.Vertices, total)
		}
	})
	if cycles < testkit.Rounds(10) {
		t.Errorf("only %d graphs had a negative cycle", cycles)
	}
}

func TestShortestRefusals(t *testing.T) {
	for want, c := range map[string]struct {
		edges []testgraph.Edge
		o     paths.Options
	}{
		"can be reached: 0": {edges: []testgraph.Edge{{From: 0, To: 0, Weight: -1}}},
		"use Bellman-Ford": {
			[]testgraph.Edge{{From: 0, To: 1, Weight: -1}}, paths.Options{Method: paths.DeltaStepping},
		},
		"more than a float64": {edges: []testgraph.Edge{
			{From: 0, To: 1, Weight: 1e308}, {From: 1, To: 2, Weight: 1e308},
		}},
		"delta must be positive": {o: paths.Options{Delta: -1}},
	} {
		g := testgraph.Spec{N: 3, Edges: c.edges}.Build(t)
		_, err := paths.Shortest(t.Context(), g, g.AtOrdinal(0), c.o)
		testkit.Fails(t, err, want)
	}
}

func TestTargetsStopTheSearch(t *testing.T) {
	g := testgraph.Path(5000).Build(t)
	result := testkit.Closing[routes](t)(paths.Shortest(t.Context(), g, 0, paths.Options{Targets: []vertex.ID{10, 20}}))
	if result.Supersteps > 30 || len(paths.OnPaths(result, []vertex.ID{10, 20})) != 21 {
		t.Errorf("%d supersteps to reach vertex 20", result.Supersteps)
	}
}

func TestVerifiersCatchTheAnswerForAnotherGraph(t *testing.T) {
	square := func(third int, weight float64) *graph.Graph {
		return testgraph.Spec{N: 4, Edges: []testgraph.Edge{
			{From: 0, To: 1, Weight: 1}, {From: 0, To: 2, Weight: 1}, {From: third, To: 3, Weight: weight},
		}}.Build(t)
	}
	g := square(1, 1)
	search := testkit.Closing[visits](t)(paths.BFS(t.Context(), g, 0))
	shortest := testkit.Closing[routes](t)(paths.Shortest(t.Context(), g, 0, paths.Options{}))
	testkit.Fails(t, paths.VerifyBFS(square(0, 1), 0, search), "vertex 3 has depth 2")
	testkit.Fails(t, paths.VerifyBFS(square(2, 1), 0, search), "vertex 3 has the parent 1")
	testkit.Fails(t, paths.VerifyBFS(square(3, 1), 0, search), "vertex 3: reached")
	testkit.Fails(t, paths.VerifyShortest(square(1, 2), 0, paths.Options{}, shortest), "vertex 3 has distance 2")
	testkit.Fails(t, paths.VerifyShortest(square(2, 1), 0, paths.Options{}, shortest), "vertex 3 has the parent 1")
}

func BenchmarkBFSAlongAPath(b *testing.B) {
	g := testgraph.Path(1_000_000).Build(b)
	for b.Loop() {
		result, err := paths.BFS(b.Context(), g, 0)
		testkit.Check(b, errors.Join(err, result.Close()))
	}
}

func ExampleShortest() {
	b := graph.NewBuilder(graph.Options{})
	b.AddEdge(10, 20, 4)
	b.AddEdge(10, 30, 1)
	b.AddEdge(30, 20, 2)
	g, _ := b.Build(context.Background())
	source, _ := g.Lookup("10")

	result, _ := paths.Shortest(context.Background(), g, source, paths.Options{})
	defer result.Close()
	for v, route := range result.All() {
		fmt.Println(g.Name(v), "is", route.Distance, "away, by", g.Name(route.Parent))
	}
	// Output:
	// 10 is 0 away, by 10
	// 20 is 3 away, by 30
	// 30 is 1 away, by 10
}
