package flow_test

import (
	"context"
	"math"
	"math/bits"
	"slices"
	"testing"
	"time"

	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/internal/testing/testgraph"
	"github.com/pregel-go/pregel/internal/testing/testkit"
	"github.com/pregel-go/pregel/programs/flow"
)

var methods = []flow.Method{flow.Automatic, flow.VertexProgram}

// edmondsKarp fills one shortest path after another, in a matrix.
func edmondsKarp(spec testgraph.Spec, source, sink int) (total float64) {
	room := make([][]float64, spec.N)
	for v := range room {
		room[v] = make([]float64, spec.N)
	}
	for _, e := range spec.Edges {
		room[e.From][e.To] += e.Weight
		if spec.Undirected {
			room[e.To][e.From] += e.Weight
		}
	}
	for {
		parent, amount := slices.Repeat([]int{-1}, spec.N), math.Inf(1)
		for queue := []int{source}; len(queue) > 0; queue = queue[1:] {
			for u, r := range room[queue[0]] {
				if r > 0 && parent[u] < 0 && u != source {
					parent[u], queue = queue[0], append(queue, u)
				}
			}
		}
		if parent[sink] < 0 {
			return total
		}
		for v := sink; v != source; v = parent[v] {
			amount = min(amount, room[parent[v]][v])
		}
		for v := sink; v != source; v = parent[v] {
			room[parent[v]][v], room[v][parent[v]] = room[parent[v]][v]-amount, room[v][parent[v]]+amount
		}
		total += amount
	}
}

func TestMaximumMatchesDinicAndEdmondsKarp(t *testing.T) {
	testkit.Seeds(t, 400, func(t *testing.T, seed int) {
		spec := testgraph.Random(seed, 90)
		for i := 0; i < len(spec.Edges) && seed%5 == 0; i++ {
			spec.Edges[i].Weight /= 7
		}
		sink := spec.N / 2
		if sink == 0 {
			return
		}
		g := spec.BuildWith(t, graph.Options{Duplicates: []graph.Duplicates{graph.AddWeights, graph.KeepAll}[seed/6%2]})
		o := flow.Options{Method: methods[seed%7/4]}
		f := testkit.Closing[*flow.Flow](t)(flow.Maximum(t.Context(), g, g.AtOrdinal(0), g.AtOrdinal(sink), o))
		testkit.Check(t, flow.Verify(g, f))
		if want := edmondsKarp(spec, 0, sink); math.Abs(f.Value-want) > 1e-9*want {
			t.Errorf("flow %v, want %v", f.Value, want)
		}
		f.Value++
		testkit.Fails(t, flow.Verify(g, f), "is out by")
	})
}

func TestHugeCapacitiesDoNotRoundSmallFlowsAway(t *testing.T) {
	for _, c := range [][2]float64{{1e18, 1}, {1e9, 0.1}} {
		g := testgraph.Spec{
			N: 4,
			Edges: []testgraph.Edge{
				{From: 0, To: 1, Weight: c[0]}, {From: 1, To: 2, Weight: c[1]}, {From: 2, To: 3, Weight: c[0]},
			},
		}.Build(t)
		f := testkit.Closing[*flow.Flow](t)(flow.Maximum(t.Context(), g, 0, 3, flow.Options{}))
		edges := slices.Collect(f.Edges())
		testkit.Check(t, flow.Verify(g, f))
		if len(edges) != 3 || slices.ContainsFunc(edges, func(e graph.Edge) bool { return e.Weight != c[1] }) {
			t.Errorf("the flows are %v, want %v on each edge", edges, c[1])
		}
	}
}

func TestCapacityLostInMergingIsRefused(t *testing.T) {
	g := testgraph.Spec{
		N:     2,
		Edges: []testgraph.Edge{{From: 0, To: 1, Weight: 2}, {From: 0, To: 1, Weight: 3}},
	}.Build(t)
	_, err := flow.Maximum(t.Context(), g, 0, 1, flow.Options{})
	testkit.Fails(t, err, "merged to the lightest")
	f := testkit.Closing[*flow.Flow](t)(flow.Maximum(t.Context(), g, 0, 1, flow.Options{AllowMerged: true}))
	if f.Value != 2 {
		t.Errorf("flow %v", f.Value)
	}
}

// reaches reports whether a path avoids the removed vertices and the direct edge.
func reaches(spec testgraph.Spec, sink int, removed uint) bool {
	seen := uint(1)
	for range spec.N {
		for arc := range spec.Lightest() {
			if seen>>arc[0]&1 != 0 && removed>>arc[1]&1 == 0 && arc != [2]int{0, sink} {
				seen |= 1 << arc[1]
			}
		}
	}
	return seen>>sink&1 != 0
}

func TestConnectivityMatchesBruteForce(t *testing.T) {
	testkit.Seeds(t, 100, func(t *testing.T, seed int) {
		spec := testgraph.Random(seed, 8)
		spec.N = max(spec.N, 2)
		g := spec.Build(t)
		sink := spec.N - 1
		want := spec.N
		for removed := uint(0); removed < 1<<sink; removed += 2 {
			if !reaches(spec, sink, removed) {
				want = min(want, bits.OnesCount(removed))
			}
		}
		s, err := flow.ConnectivityBy(t.Context(), g, g.AtOrdinal(0), g.AtOrdinal(sink), methods[seed%7/4])
		testkit.Check(t, err)
		testkit.Check(t, flow.VerifyConnectivity(g, g.AtOrdinal(0), g.AtOrdinal(sink), s))
		if _, adjacent := spec.Lightest()[[2]int{0, sink}]; len(s.Separator) != want || s.Adjacent != adjacent {
			t.Errorf("%+v, want %d vertices", s, want)
		}
		s.Paths++
		testkit.Fails(t, flow.VerifyConnectivity(g, g.AtOrdinal(0), g.AtOrdinal(sink), s), "were counted")
	})
}

func TestMinimumCutMatchesBruteForce(t *testing.T) {
	testkit.Seeds(t, 100, func(t *testing.T, seed int) {
		spec := testgraph.Random(seed, 11)
		spec.N = max(spec.N, 2)
		g, want := spec.Build(t), math.Inf(1)
		arcs := spec.Lightest()
		if !spec.Undirected { // An edge counts whichever way it crosses the cut.
			for arc, w := range spec.Lightest() {
				arcs[[2]int{arc[1], arc[0]}] += w
			}
		}
		for side := 1; side < 1<<(spec.N-1); side++ {
			weight := 0.0
			for arc, w := range arcs {
				weight += w * float64(side>>arc[0]&^(side>>arc[1])&1)
			}
			want = min(want, weight)
		}
		cut, err := flow.MinimumCut(t.Context(), g, flow.CutOptions{Seed: uint64(seed), Trials: 40})
		testkit.Check(t, err)
		testkit.Check(t, flow.VerifyMinimumCut(g, cut))
		chance := math.Pow(1-2/float64(spec.N*(spec.N-1)), 40)
		if cut.Weight != want || want > 0 && math.Abs(cut.FailureChance-chance) > 1e-9 {
			t.Errorf("%+v, want the weight %v and the chance %v", cut, want, chance)
		}
		cut, err = flow.MinimumCut(t.Context(), g, flow.CutOptions{})
		testkit.Check(t, err)
		if cut.Weight != want || cut.FailureChance != 0 {
			t.Errorf("%+v, want the weight %v for certain", cut, want)
		}
	})
}

// Rings with chords have many cuts that are nearly the lightest, and degrees that are not.
func TestTheExactCutIsTheLeastOfTheMaximumFlows(t *testing.T) {
	testkit.Seeds(t, 200, func(t *testing.T, seed int) {
		r := testkit.Rand(seed)
		spec := testgraph.Spec{N: 10 + r.IntN(30), Undirected: true}
		for v := range spec.N {
			for step := 1; step <= 1+seed%4; step++ {
				if step == 1 || (v+step)/5 == v/5 || r.IntN(6) == 0 {
					spec.Edges = append(spec.Edges, testgraph.Edge{
						From: v, To: (v + step) % spec.N, Weight: float64(2 + r.IntN(1+seed%5)),
					})
				}
			}
		}
		g, want := spec.Build(t), math.Inf(1)
		for sink := 1; sink < spec.N; sink++ {
			want = min(want, edmondsKarp(spec, 0, sink))
		}
		cut, err := flow.MinimumCut(t.Context(), g, flow.CutOptions{})
		testkit.Check(t, err)
		testkit.Check(t, flow.VerifyMinimumCut(g, cut))
		if cut.Weight != want {
			t.Errorf("the cut weighs %v, want %v", cut.Weight, want)
		}
	})
}

func TestTwoCliquesComeApartAtTheirBridges(t *testing.T) {
	spec := testgraph.Spec{N: 80, Undirected: true}
	for u := range spec.N {
		for v := range u {
			if u/40 == v/40 || u == v+40 && v < 3 {
				spec.Edges = append(spec.Edges, testgraph.Edge{From: u, To: v, Weight: 1})
			}
		}
	}
	g := spec.Build(t)
	cut, err := flow.MinimumCut(t.Context(), g, flow.CutOptions{Trials: 4})
	testkit.Check(t, err)
	if cut.Weight != 3 {
		t.Fatalf("%+v", cut)
	}
	testkit.Fails(t, flow.VerifyMinimumCut(g, &flow.Cut{Edges: cut.Edges[:2], Weight: 2}), "holds together")
	testkit.Fails(t, flow.VerifyMinimumCut(g, &flow.Cut{
		Weight: 4,
		Edges:  append(cut.Edges, graph.Edge{From: g.AtOrdinal(5), To: g.AtOrdinal(6)}),
	}), "one of 3")
}

// No vertex of these graphs can be merged by looking only at its surroundings. A method that goes round the ring for
// each vertex would take minutes, and so run into the deadline.
func TestTheExactCutOfALongRingOfRingsIsNotQuadratic(t *testing.T) {
	for _, width := range []int{2, 3, 5} {
		spec := testgraph.Spec{N: 60_000, Undirected: true}
		for v := range spec.N {
			spec.Edges = append(spec.Edges,
				testgraph.Edge{From: v, To: (v + width) % spec.N, Weight: 1},
				testgraph.Edge{From: v, To: v/width*width + (v+1)%width, Weight: 1})
		}
		ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
		cut, err := flow.MinimumCut(ctx, spec.Build(t), flow.CutOptions{})
		cancel()
		testkit.Check(t, err)
		if cut.Weight != float64(min(width+1, 4)) {
			t.Errorf("with a width of %d, the cut weighs %v", width, cut.Weight)
		}
	}
}
