package centrality_test

import (
	"context"
	"math"
	"testing"

	"gonum.org/v1/gonum/graph/path"

	"github.com/pregel-go/pregel/bsp"
	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/internal/testing/testgraph"
	"github.com/pregel-go/pregel/internal/testing/testkit"
	"github.com/pregel-go/pregel/programs/centrality"
	"github.com/pregel-go/pregel/vertex"
)

var pathScores = map[string]struct {
	score  func(context.Context, *graph.Graph, centrality.PathOptions, ...bsp.Option) (scores, error)
	verify func(*graph.Graph, centrality.PathOptions, scores) error
}{
	"betweenness": {centrality.BetweennessResult, centrality.VerifyBetweennessResult},
	"stress":      {centrality.StressResult, centrality.VerifyStressResult},
	"closeness":   {centrality.ClosenessResult, centrality.VerifyClosenessResult},
	"radiality":   {centrality.RadialityResult, centrality.VerifyRadialityResult},
}

// byDefinition works out the scores from gonum's list of every shortest path.
func byDefinition(spec testgraph.Spec) map[string][]float64 {
	all := path.DijkstraAllPaths(spec.Gonum())
	n := float64(spec.N)
	diameter := 0.0
	want := map[string][]float64{}
	for name := range pathScores {
		want[name] = make([]float64, spec.N)
	}
	reaching, reached := make([]float64, spec.N), make([]float64, spec.N)
	for i := range int64(spec.N * spec.N) {
		s, t := i/int64(spec.N), i%int64(spec.N)
		routes, distance := all.AllBetween(s, t)
		if s == t || len(routes) == 0 {
			continue
		}
		reached[s]++
		reaching[t]++
		diameter = max(diameter, distance)
		want["closeness"][t] += distance
		want["radiality"][s] -= distance
		for _, route := range routes {
			for _, v := range route[1 : len(route)-1] {
				want["betweenness"][v.ID()] += 1 / float64(len(routes)) / ((n - 1) * (n - 2))
				want["stress"][v.ID()] += map[bool]float64{false: 1, true: 0.5}[spec.Undirected]
			}
		}
	}
	for v := range spec.N {
		want["closeness"][v] = reaching[v] * reaching[v] / max(want["closeness"][v]*(n-1), 1)
		want["radiality"][v] = (want["radiality"][v] + reached[v]*(diameter+1)) / max(n-1, 1)
	}
	return want
}

func TestPathScoresMatchTheirDefinitions(t *testing.T) {
	testkit.Seeds(t, 48, func(t *testing.T, seed int) {
		spec, o := testgraph.Random(seed, 20+seed/45*80), centrality.PathOptions{Weighted: seed%5 < 2}
		for i := range spec.Edges {
			spec.Edges[i].Weight++
		}
		o.Method = []centrality.Method{centrality.Automatic, centrality.VertexProgram}[seed%7/4]
		g := spec.Build(t)
		for i := 0; i < len(spec.Edges) && !o.Weighted; i++ {
			spec.Edges[i].Weight = 1
		}
		for name, want := range byDefinition(spec) {
			got, err := pathScores[name].score(t.Context(), g, o)
			testkit.Check(t, err)
			testkit.Check(t, pathScores[name].verify(g, o, got))
			for v := range want {
				if !(math.Abs(got.Value(g.AtOrdinal(v))-want[v]) <= 1e-9*want[v]) {
					t.Fatalf("vertex %d has %s %v, want %v", v, name, got.Value(g.AtOrdinal(v)), want[v])
				}
			}
			wrong := bsp.Derive(got, func(_ vertex.ID, score float64) float64 { return score + 1 })
			testkit.Fails(t, pathScores[name].verify(g, o, wrong), "should have")
		}
	})
}

func TestSamplesEstimateTheSameQuantity(t *testing.T) {
	spec, r := testgraph.Path(300), testkit.Rand(1)
	for range 600 {
		spec.Edges = append(spec.Edges, testgraph.Edge{From: r.IntN(300), To: r.IntN(300), Weight: 1})
	}
	g := spec.Build(t)
	for name, s := range pathScores {
		var sums [2]float64
		for i, samples := range []int{0, 100} {
			scores, err := s.score(t.Context(), g, centrality.PathOptions{Samples: samples, Seed: 3})
			testkit.Check(t, err)
			for _, x := range scores.All() {
				sums[i] += x
			}
		}
		if ratio := sums[1] / sums[0]; ratio == 1 || math.Abs(ratio-1) > 0.05 {
			t.Errorf("%s: the estimate is %v of the truth", name, ratio)
		}
	}
}

func TestMorePathsThanAFloatCanCount(t *testing.T) {
	const diamonds = 1100
	spec := testgraph.Spec{N: 3*diamonds + 1, Undirected: true}
	for v := 0; v < 3*diamonds; v += 3 {
		for _, e := range [][2]int{{0, 1}, {0, 2}, {1, 3}, {2, 3}} {
			spec.Edges = append(spec.Edges, testgraph.Edge{From: v + e[0], To: v + e[1], Weight: 1})
		}
	}
	g := spec.Build(t)
	scores, err := centrality.BetweennessResult(t.Context(), g, centrality.PathOptions{Samples: 40})
	testkit.Check(t, err)
	middle := spec.N / 2
	joint, side := scores.Value(g.AtOrdinal(middle)), scores.Value(g.AtOrdinal(middle+1))
	if !(math.Abs(joint-0.5) < 0.01 && math.Abs(side-0.25) < 0.01) {
		t.Errorf("the middle has %v and %v, want about 1/2 and 1/4", joint, side)
	}
}

func TestWeightsThatPathsCannotBeCountedBy(t *testing.T) {
	for weight, want := range map[float64]string{
		-1: "negative weight", 0: "an edge weighs 0", 1e-30: "lost in rounding",
	} {
		spec := testgraph.Path(3)
		spec.Edges[1].Weight = weight
		_, err := centrality.BetweennessResult(t.Context(), spec.Build(t), centrality.PathOptions{Weighted: true})
		testkit.Fails(t, err, want)
	}
}
