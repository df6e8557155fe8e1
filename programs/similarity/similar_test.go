package similarity_test

import (
	"cmp"
	"math"
	"slices"
	"testing"

	"github.com/pregel-go/pregel/bsp"
	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/internal/testing/testgraph"
	"github.com/pregel-go/pregel/internal/testing/testkit"
	"github.com/pregel-go/pregel/programs/similarity"
	"github.com/pregel-go/pregel/spill"
)

func pairsOf(t *testing.T, g *graph.Graph, o similarity.Options, options ...bsp.Option) *bsp.Rows[similarity.Pair] {
	t.Helper()
	return testkit.Closing[*bsp.Rows[similarity.Pair]](t)(similarity.Similar(t.Context(), g, o, options...))
}

// scoreByDefinition returns a function that scores any two vertices.
func scoreByDefinition(spec testgraph.Spec, o similarity.Options) func(u, v int) float64 {
	has, degree, sharers := map[[2]int]bool{}, make([]float64, spec.N), make([]float64, spec.N)
	link := func(u, w int, along graph.Direction) {
		if o.Neighbors&along != 0 && u != w && !has[[2]int{u, w}] {
			has[[2]int{u, w}] = true
			degree[u]++
			sharers[w]++
		}
	}
	for arc := range spec.Lightest() {
		link(arc[0], arc[1], graph.Out)
		link(arc[1], arc[0], graph.In)
	}
	return func(u, v int) float64 {
		var both, either, rarity float64
		for w := range spec.N {
			ofU, ofV := has[[2]int{u, w}], has[[2]int{v, w}]
			if ofU || ofV {
				either++
			}
			if ofU && ofV {
				both++
				rarity += 1 / math.Log(sharers[w])
			}
		}
		if both == 0 || u == v {
			return 0
		}
		return [...]float64{
			similarity.Jaccard: both / either, similarity.Overlap: both / min(degree[u], degree[v]),
			similarity.Cosine: both / math.Sqrt(degree[u]*degree[v]), similarity.AdamicAdar: rarity,
		}[o.Measure]
	}
}

func TestPairsMatchTheirDefinition(t *testing.T) {
	testkit.Seeds(t, 240, func(t *testing.T, seed int) {
		r, spec := testkit.Rand(seed), testgraph.Random(seed, 30)
		o := similarity.Options{
			K: []int{1, 3, math.MaxInt}[r.IntN(3)], Measure: similarity.Measure(r.IntN(4)),
			Neighbors: graph.Direction(1 + r.IntN(3)),
		}
		g, score := spec.BuildWith(t, graph.Options{Duplicates: graph.KeepAll}), scoreByDefinition(spec, o)
		pairs := pairsOf(t, g, o)
		testkit.Check(t, similarity.VerifySimilar(g, o, pairs))
		got := make([][]float64, spec.N)
		near := func(a, b float64) bool { return math.Abs(a-b) < 1e-12 }
		for p := range pairs.All() {
			u, v := g.Ordinal(p.U), g.Ordinal(p.V)
			if !near(p.Score, score(u, v)) {
				t.Fatalf("%d and %d score %v, want %v", u, v, p.Score, score(u, v))
			}
			got[u] = append(got[u], p.Score)
		}
		for u := range spec.N {
			var want []float64
			for v := range spec.N {
				if s := score(u, v); s > 0 {
					want = append(want, s)
				}
			}
			slices.SortFunc(want, func(a, b float64) int { return cmp.Compare(b, a) })
			if !slices.EqualFunc(got[u], want[:min(o.K, len(want))], near) {
				t.Fatalf("vertex %d has the scores %v, want the first %d of %v", u, got[u], o.K, want)
			}
		}
	})
}

// withHubs returns a sparse random graph, in which a few vertices are also linked to a large share of the others.
func withHubs(seed, n int) testgraph.Spec {
	r, spec := testkit.Rand(seed), testgraph.Spec{N: n}
	for range r.IntN(2 * n) {
		spec.Edges = append(spec.Edges, testgraph.Edge{From: r.IntN(n), To: r.IntN(n), Weight: 1})
	}
	for range 1 + r.IntN(3) {
		hub, share := r.IntN(n), 0.3+r.Float64()
		for v := range n {
			if r.Float64() < share {
				spec.Edges = append(spec.Edges, testgraph.Edge{From: v, To: hub, Weight: 1})
			}
		}
	}
	return spec
}

func TestSkippingHubsChangesNoPair(t *testing.T) {
	testkit.Seeds(t, 64, func(t *testing.T, seed int) {
		g := withHubs(seed, 600).Build(t)
		o := similarity.Options{K: 1 + seed%7, Measure: similarity.Measure(seed % 4)}
		testkit.Check(t, similarity.VerifySimilar(g, o, pairsOf(t, g, o)))
	})
}

// Each vertex is linked to both hubs or else to one hub and a leaf, and those with both come last among their degree.
func TestALateMatchThroughTwoHubsIsFound(t *testing.T) {
	const n = 400
	spec := testgraph.Spec{N: 2*n + 2}
	for v := 2; v < n+2; v++ {
		second := v + n
		if v >= n-2 {
			second = 1 - v%2
		}
		spec.Edges = append(spec.Edges,
			testgraph.Edge{From: v, To: v % 2, Weight: 1}, testgraph.Edge{From: v, To: second, Weight: 1})
	}
	g := spec.Build(t)
	for measure := range similarity.AdamicAdar + 1 {
		o := similarity.Options{K: 2, Measure: measure}
		testkit.Check(t, similarity.VerifySimilar(g, o, pairsOf(t, g, o)))
	}
}

func TestAHubOutgrowsTheWorkspace(t *testing.T) {
	// The hub has more neighbours than a search has room for at first, and as many pairs.
	const n = 1500
	spec := testgraph.Spec{N: 2*n + 1}
	for v := 1; v <= n; v++ {
		spec.Edges = append(spec.Edges, testgraph.Edge{To: v, Weight: 1}, testgraph.Edge{From: n + v, To: v, Weight: 1})
	}
	g, o := spec.Build(t), similarity.Options{K: n, Neighbors: graph.Out}
	pairs := pairsOf(t, g, o, bsp.Memory(spill.Always(t.TempDir())))
	testkit.Check(t, similarity.VerifySimilar(g, o, pairs))
}

// The star has five billion pairs, so the test would take minutes if it scored them all.
func TestALargeStarTakesTurns(t *testing.T) {
	spec, supersteps := testgraph.Spec{N: 70_000}, 0
	for v := 1; v < spec.N; v++ {
		spec.Edges = append(spec.Edges, testgraph.Edge{To: v, Weight: 1})
	}
	g, leaf := spec.Build(t), 0
	for p := range pairsOf(t, g, similarity.Options{K: 1}, bsp.Observe(func(bsp.Step) { supersteps++ })).All() {
		leaf++
		want := similarity.Pair{U: g.AtOrdinal(leaf), V: g.AtOrdinal(1), Score: 1}
		if leaf == 1 {
			want.V = g.AtOrdinal(2)
		}
		if p != want {
			t.Fatalf("leaf %d has %v, want %v", leaf, p, want)
		}
	}
	if leaf != spec.N-1 || supersteps != 2 {
		t.Errorf("%d leaves got a pair, in %d supersteps", leaf, supersteps)
	}
}

func TestTheVerifierCanFail(t *testing.T) {
	g, o := testgraph.Path(4).Build(t), similarity.Options{}
	pairs := pairsOf(t, g, o)
	overlap := similarity.Options{Measure: similarity.Overlap}
	testkit.Fails(t, similarity.VerifySimilar(g, overlap, pairs), "should have 0 and 2 with 1")
	testkit.Fails(t, similarity.VerifySimilar(g, o, pairsOf(t, testgraph.Path(2).Build(t), o)), "the rows end")
	testkit.Fails(t, similarity.VerifySimilar(testgraph.Spec{N: 4}.Build(t), o, pairs), "should have ended")
}

func TestBadOptionsAreRefused(t *testing.T) {
	for cause, o := range map[string]similarity.Options{
		"negative": {K: -1}, "no measure 9": {Measure: 9}, "no direction 4": {Neighbors: 4},
	} {
		_, err := similarity.Similar(t.Context(), testgraph.Path(3).Build(t), o)
		testkit.Fails(t, err, cause)
	}
}
