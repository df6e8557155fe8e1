package walks_test

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/pregel-go/pregel/bsp"
	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/internal/testing/testgraph"
	"github.com/pregel-go/pregel/internal/testing/testkit"
	"github.com/pregel-go/pregel/programs/walks"
	"github.com/pregel-go/pregel/spill"
)

type rows = *bsp.Rows[walks.Walk]

var keepAll = graph.Options{Duplicates: graph.KeepAll}

func take(t *testing.T, g *graph.Graph, o walks.Options, options ...bsp.Option) rows {
	t.Helper()
	taken := testkit.Closing[rows](t)(walks.Take(t.Context(), g, o, options...))
	testkit.Check(t, walks.Verify(g, o, taken))
	return taken
}

// chances returns the chance of each next vertex, by the definition of node2vec. A first step has no previous vertex.
func chances(g *graph.Graph, o walks.Options, previous int, current graph.ID) []float64 {
	all, total := make([]float64, g.Vertices()), 0.0
	for next, weight := range g.EdgesOf(current, graph.Out) {
		if previous == int(next) {
			weight /= cmp.Or(o.P, 1)
		} else if previous >= 0 && !slices.Contains(g.Neighbors(graph.ID(previous), graph.Out), next) {
			weight /= cmp.Or(o.Q, 1)
		}
		all[next] += weight
		total += weight
	}
	for i := range all {
		all[i] /= total
	}
	return all
}

func TestStepsHaveTheChancesOfNode2vec(t *testing.T) {
	const n = 7
	biases := []walks.Options{{}, {P: 0.25}, {P: 4, Q: 0.3}, {P: 0.5, Q: 3}, {P: 1e6, Q: 1e6}, {P: 2, Q: 1e-6}}
	for i := range 4 * len(biases) {
		r, spec := testkit.Rand(i), testgraph.Spec{N: n, Undirected: i%2 == 0}
		for range 14 + i%2*8 {
			weight := []float64{1, float64(r.IntN(5))}[i/2%2]
			spec.Edges = append(spec.Edges, testgraph.Edge{From: r.IntN(n), To: r.IntN(n), Weight: weight})
		}
		g, o := spec.BuildWith(t, keepAll), biases[i/4]
		o.Length, o.PerVertex = 6, 200
		counts := map[[2]int]*[n]float64{} // the next vertices, by the previous and the current vertex
		for row := range take(t, g, o, bsp.Seed(uint64(i)), bsp.Workers(1)).All() {
			previous := -1
			for j, next := range row.Vertices[1:] {
				key := [2]int{previous, int(row.Vertices[j])}
				if counts[key] == nil {
					counts[key] = new([n]float64)
				}
				counts[key][next]++
				previous = key[1]
			}
		}
		for key, got := range counts {
			var total float64
			for _, count := range got {
				total += count
			}
			for next, chance := range chances(g, o, key[0], graph.ID(key[1])) {
				if math.Abs(got[next]-total*chance) > 5*math.Sqrt(total*chance*(1-chance))+1 {
					t.Errorf("case %d, %+v: %v of %v steps after %v go to %d, whose chance is %.3f",
						i, o, got[next], total, key, next, chance)
				}
			}
		}
	}
}

func TestWalksDependOnlyOnTheSeed(t *testing.T) {
	testkit.Seeds(t, 24, func(t *testing.T, seed int) {
		g := testgraph.Random(seed, 300).BuildWith(t, keepAll)
		o := walks.Options{Length: 1 + seed%7, PerVertex: 2, P: 2, Q: 0.5}
		text := func(options ...bsp.Option) string {
			return fmt.Sprint(slices.Collect(take(t, g, o, options...).All()))
		}
		want := text(bsp.Workers(1))
		if text(bsp.Workers(3), bsp.Memory(spill.Always(t.TempDir()))) != want {
			t.Error("the walks differ when they are spilled")
		}
		if seed == 5 && text(bsp.Seed(1)) == want {
			t.Error("another seed gives the same walks")
		}
	})
}

func TestHugeWeightsDoNotOverflow(t *testing.T) {
	g := testgraph.Spec{N: 4, Edges: []testgraph.Edge{
		{From: 0, To: 1, Weight: 1e308}, {From: 0, To: 2, Weight: 1e308}, {From: 0, To: 3, Weight: 1e308},
	}}.Build(t)
	ends := map[graph.ID]bool{}
	for row := range take(t, g, walks.Options{Length: 2, PerVertex: 40}).All() {
		if len(row.Vertices) == 2 {
			ends[row.Vertices[1]] = true
		}
	}
	if len(ends) != 3 {
		t.Errorf("the walks reach only %v", ends)
	}
}

func TestBadOptionsAndWrongRowsAreRefused(t *testing.T) {
	g := testgraph.Spec{N: 2, Edges: []testgraph.Edge{{From: 0, To: 1, Weight: -1}}}.Build(t)
	for want, o := range map[string]walks.Options{
		"length of a walk": {PerVertex: 1},
		"for each vertex":  {Length: 1},
		"p and q":          {Length: 1, PerVertex: 1, Q: math.NaN()},
		"not negative":     {Length: 1, PerVertex: 1},
	} {
		_, err := walks.Take(t.Context(), g, o)
		testkit.Fails(t, err, want)
	}
	path, o := testgraph.Path(3), walks.Options{Length: 3, PerVertex: 1}
	taken := take(t, path.Build(t), o)
	testkit.Fails(t, walks.Verify(path.Build(t), walks.Options{Length: 4, PerVertex: 1}, taken), "should have 4")
	path.Edges[0].To = 2
	testkit.Fails(t, walks.Verify(path.Build(t), o, taken), "no edge")
}
