package programs_test

import (
	"errors"
	"fmt"
	"math/big"
	"slices"
	"testing"

	"github.com/pregel-go/pregel/bsp"
	"github.com/pregel-go/pregel/internal/testing/testgraph"
	"github.com/pregel-go/pregel/internal/testing/testkit"
	"github.com/pregel-go/pregel/programs/allpairs"
	"github.com/pregel-go/pregel/programs/centrality"
	"github.com/pregel-go/pregel/programs/flow"
	"github.com/pregel-go/pregel/programs/paths"
	"github.com/pregel-go/pregel/programs/spanning"
	"github.com/pregel-go/pregel/programs/steiner"
	"github.com/pregel-go/pregel/vertex"
)

// signed returns a directed graph with negative weights. Its cycles weigh at least 0, and
// often just that, until one edge of every third graph is made lighter.
func signed(seed int) testgraph.Spec {
	spec, r := awkward(seed, false), testkit.Rand(-seed)
	heights := make([]*big.Rat, spec.N)
	for v := range heights {
		heights[v] = exact([]float64{0, 0.1, 0.7, -0.3, 12.34}[r.IntN(5)])
	}
	for i, e := range spec.Edges {
		slack := exact([]float64{0, 0, 0.1, 0.01}[r.IntN(4)])
		spec.Edges[i].Weight = rounded(plus(slack, new(big.Rat).Sub(heights[e.To], heights[e.From])))
	}
	if seed%3 == 0 {
		spec.Edges[r.IntN(len(spec.Edges))].Weight -= []float64{0.5, 1.0 / 1024}[r.IntN(2)]
	}
	// The way in and the way out may be huge, and cancel.
	huge := []float64{0.5, 1e15, -1e15, 1e18, 1e6}[r.IntN(5)]
	for i := range spec.Edges {
		spec.Edges[i].From++
		spec.Edges[i].To++
	}
	spec.Edges = append(spec.Edges,
		testgraph.Edge{From: 0, To: 1, Weight: huge},
		testgraph.Edge{From: spec.N, To: spec.N + 1, Weight: -huge})
	spec.N += 2
	return spec
}

func TestDistancesMatchExactArithmetic(t *testing.T) {
	cycles := 0
	testkit.Seeds(t, 300, func(t *testing.T, seed int) {
		spec := signed(seed)
		if seed%5 == 0 {
			spec = awkward(seed/5, false)
		}
		g, want := spec.Build(t), distances(spec)
		margin := map[bool]float64{true: 1e-8}[g.Info().MinWeight < 0]
		routes, err := paths.Shortest(t.Context(), g, g.AtOrdinal(0), paths.Options{})
		deepest := 0.0
		for v := range want {
			deepest = min(deepest, rounded(want[v][v]))
		}
		if _, found := errors.AsType[*paths.NegativeCycleError](err); found && deepest < -1e-9 {
			cycles++
			return
		} else if deepest < 0 && deepest >= -1e-9 {
			t.Skip("the lighter edge was itself rounded")
		}
		testkit.Closing[*bsp.Result[paths.Route]](t)(routes, err)
		for v, route := range routes.All() {
			expect(t, "the distance to "+g.Name(v), route.Distance, want[0][g.Ordinal(v)], margin)
		}
		testkit.Check(t, paths.VerifyShortest(g, g.AtOrdinal(0), paths.Options{}, routes))
		for _, method := range []allpairs.Method{allpairs.Johnson, allpairs.Floyd} {
			testkit.Check(t, allpairs.Distances(t.Context(), g, allpairs.Options{Method: method},
				func(from vertex.ID, got []float64) error {
					for to := range g.All() {
						expect(t, fmt.Sprint("by method ", method, ", ", g.Name(from), " to ", g.Name(to)),
							got[to], want[g.Ordinal(from)][g.Ordinal(to)], margin)
					}
					return allpairs.Verify(g, from, got)
				}))
		}
	})
	if cycles < testkit.Rounds(15) {
		t.Errorf("only %d graphs had a negative cycle", cycles)
	}
}

func TestCutsAndFlowsMatchExactArithmetic(t *testing.T) {
	testkit.Seeds(t, 240, func(t *testing.T, seed int) {
		spec := awkward(seed, seed/len(palettes)%2 == 0)
		g, sink := spec.Build(t), spec.N-1
		f := testkit.Closing[*flow.Flow](t)(
			flow.Maximum(t.Context(), g, g.AtOrdinal(0), g.AtOrdinal(sink), flow.Options{}))
		expect(t, "the flow", f.Value, leastCut(spec, func(set int) bool { return set>>sink == 0 }), 0)
		testkit.Check(t, flow.Verify(g, f))
		if spec.Undirected {
			cut, err := flow.MinimumCut(t.Context(), g, flow.CutOptions{Trials: 30})
			testkit.Check(t, err)
			expect(t, "the cut", cut.Weight, leastCut(spec, func(int) bool { return true }), 0)
			testkit.Check(t, flow.VerifyMinimumCut(g, cut))
		}
	})
}

func TestTreesMatchExactArithmetic(t *testing.T) {
	testkit.Seeds(t, 120, func(t *testing.T, seed int) {
		spec := awkward(seed, true)
		g, all := spec.Build(t), 1<<spec.N-1
		var best *big.Rat
		for set := range all + 1 {
			if terminals := 1 | 4 | 1<<(spec.N-1); set&terminals == terminals {
				if weight := leastTree(spec, set); weight != nil && (best == nil || weight.Cmp(best) < 0) {
					best = weight
				}
			}
		}
		terminals := []vertex.ID{g.AtOrdinal(0), g.AtOrdinal(2), g.AtOrdinal(spec.N - 1)}
		for _, method := range []steiner.Method{steiner.Best, steiner.KMB, steiner.Mehlhorn, steiner.Grow} {
			tree, err := steiner.Find(t.Context(), g, terminals, steiner.Options{Method: method})
			testkit.Check(t, err)
			testkit.Check(t, steiner.Verify(g, terminals, tree))
			if tree.Weight > 2*rounded(best) {
				t.Errorf("method %d gives %v, and the best is %v", method, tree.Weight, rounded(best))
			}
		}
		for i := 0; i < len(spec.Edges); i += 2 {
			spec.Edges[i].Weight *= -1
		}
		forest := testkit.Closing[*spanning.Forest](t)(spanning.Minimum(t.Context(), spec.Build(t)))
		expect(t, "the forest's weight", forest.Weight, leastTree(spec, all), 1e-12)
	})
}

func TestScoresMatchExactArithmeticOrAreRefused(t *testing.T) {
	o := centrality.PathOptions{Weighted: true}
	testkit.Seeds(t, 180, func(t *testing.T, seed int) {
		spec := awkward(seed, seed/len(palettes)%2 == 0)
		spec.Edges = slices.DeleteFunc(spec.Edges, func(e testgraph.Edge) bool { return e.Weight == 0 })
		g := spec.Build(t)
		check := func(what string, want []*big.Rat, scores *bsp.Result[float64], err error) {
			if err != nil && g.Info().MaxWeight > 1e9 {
				testkit.Fails(t, err, "lost in rounding")
				return
			}
			testkit.Check(t, err)
			for v := range g.All() {
				exact := want[g.Ordinal(v)]
				expect(t, "the "+what+" of "+g.Name(v), scores.Value(v), exact, 1e-6*rounded(exact))
			}
		}
		scores, err := centrality.BetweennessResult(t.Context(), g, o)
		check("betweenness", shares(spec), scores, err)
		if err == nil {
			testkit.Check(t, centrality.VerifyBetweennessResult(g, o, scores))
		}
		scores, err = centrality.RadialityResult(t.Context(), g, o)
		check("radiality", radialities(distances(spec)), scores, err)
	})
}

func radialities(d [][]*big.Rat) (scores []*big.Rat) {
	finite := slices.DeleteFunc(slices.Concat(d...), func(r *big.Rat) bool { return r == nil })
	beyond := plus(slices.MaxFunc(finite, (*big.Rat).Cmp), big.NewRat(1, 1))
	for v, row := range d {
		sum := new(big.Rat)
		for u, distance := range row {
			if distance != nil && u != v {
				sum.Sub(plus(sum, beyond), distance)
			}
		}
		scores = append(scores, sum.Quo(sum, big.NewRat(int64(len(d)-1), 1)))
	}
	return scores
}
