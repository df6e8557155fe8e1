package communities_test

import (
	"slices"
	"testing"

	gonum "gonum.org/v1/gonum/graph"

	"github.com/pregel-go/pregel/bsp"
	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/internal/testing/testgraph"
	"github.com/pregel-go/pregel/internal/testing/testkit"
	"github.com/pregel-go/pregel/programs/communities"
	"github.com/pregel-go/pregel/spill"
	"github.com/pregel-go/pregel/vertex"
)

func TestTrianglesMatchBruteForce(t *testing.T) {
	testkit.Seeds(t, 120, func(t *testing.T, seed int) {
		spec, o := testgraph.Random(seed, 40), graph.Options{Duplicates: graph.KeepAll}
		if seed%30 == 5 {
			o.Budget = spill.Always(t.TempDir()) // so that rows lie across pages
		}
		g, arcs := spec.BuildWith(t, o), spec.Lightest()
		count := func(u, v int) int {
			if _, found := arcs[[2]int{u, v}]; found && u != v {
				return 1
			}
			return 0
		}
		result := testkit.Closing[*bsp.Result[communities.Corner]](t)(communities.Triangles(t.Context(), g))
		testkit.Check(t, communities.VerifyTriangles(g, result))
		for v := range spec.N {
			var around []int
			for u := range spec.N {
				if count(u, v)+count(v, u) > 0 {
					around = append(around, u)
				}
			}
			linked, between := 0, 0
			for _, a := range around {
				for _, b := range around {
					linked, between = linked+max(count(a, b), count(b, a)), between+count(a, b)
				}
			}
			want := communities.Corner{
				Triangles:  int64(linked / 2),
				Clustering: float64(between) / float64(max(len(around)*(len(around)-1), 1)),
			}
			if got := result.Value(g.AtOrdinal(v)); got != want {
				t.Fatalf("vertex %d has %+v, want %+v", v, got, want)
			}
		}
	})
}

func TestNeighborsThatShareTheirLowBits(t *testing.T) {
	const a, b, c = 1, 1 + 1<<16, 1 + 2<<16
	spec := testgraph.Path(c + 2)
	for _, ends := range [][2]int{{a, c + 1}, {b, c + 1}, {a, c}} {
		spec.Edges = append(spec.Edges, testgraph.Edge{From: ends[0], To: ends[1], Weight: 1})
	}
	g := spec.Build(t)
	result := testkit.Closing[*bsp.Result[communities.Corner]](t)(communities.Triangles(t.Context(), g))
	got := [...]int64{result.Value(a).Triangles, result.Value(b).Triangles, result.Value(c).Triangles}
	if got != [...]int64{1, 0, 1} {
		t.Errorf("triangles %v", got)
	}
}

func TestPropagationMatchesTheSerialCount(t *testing.T) {
	testkit.Seeds(t, 120, func(t *testing.T, seed int) {
		g, rounds := testgraph.Random(seed, 200).Build(t), communities.PropagateOptions{Iterations: seed % 5}
		result := testkit.Closing[*bsp.Result[vertex.ID]](t)(communities.Propagate(t.Context(), g, rounds))
		testkit.Check(t, communities.VerifyPropagate(g, rounds, result))
	})
}

func TestTheVerifiersCanFail(t *testing.T) {
	path, ring := testgraph.Path(3), testgraph.Path(3)
	ring.Edges = append(ring.Edges, testgraph.Edge{From: 0, To: 2, Weight: 1})
	g := path.Build(t)
	corners := testkit.Closing[*bsp.Result[communities.Corner]](t)(communities.Triangles(t.Context(), g))
	testkit.Fails(t, communities.VerifyTriangles(ring.Build(t), corners), "should have")
	labels := testkit.Closing[*bsp.Result[vertex.ID]](t)(
		communities.Propagate(t.Context(), g, communities.PropagateOptions{Iterations: 1}))
	testkit.Fails(t, communities.VerifyPropagate(g, communities.PropagateOptions{Iterations: 2}, labels), "should have")
	cores := testkit.Closing[*bsp.Result[uint32]](t)(communities.Cores(t.Context(), g))
	testkit.Fails(t, communities.VerifyCores(ring.Build(t), cores), "should have")
}

func TestPropagationHasTenRoundsByDefault(t *testing.T) {
	for given, rounds := range map[int]int{0: 10, 3: 3, communities.None: 0} {
		labels := testkit.Closing[*bsp.Result[vertex.ID]](t)(
			communities.Propagate(t.Context(), testgraph.Path(50).Build(t),
				communities.PropagateOptions{Iterations: given}))
		if labels.Supersteps != rounds+1 {
			t.Errorf("%d iterations take %d supersteps", given, labels.Supersteps)
		}
	}
}

func TestCoresMatchTheirDefinition(t *testing.T) {
	testkit.Seeds(t, 120, func(t *testing.T, seed int) {
		spec := testgraph.Random(seed, 60)
		g := spec.Build(t)
		result := testkit.Closing[*bsp.Result[uint32]](t)(communities.Cores(t.Context(), g))
		testkit.Check(t, communities.VerifyCores(g, result))
		left := spec.GonumUndirected()
		for k := 0; left.Nodes().Len() > 0; {
			nodes := gonum.NodesOf(left.Nodes())
			weak := slices.IndexFunc(nodes, func(v gonum.Node) bool { return left.From(v.ID()).Len() <= k })
			if weak < 0 {
				k++
				continue
			}
			v := nodes[weak].ID()
			left.RemoveNode(v)
			if result.Value(g.AtOrdinal(int(v))) != uint32(k) {
				t.Fatalf("vertex %d has the core number %d, want %d", v, result.Value(g.AtOrdinal(int(v))), k)
			}
		}
	})
}
