package components_test

import (
	"slices"
	"testing"

	gonum "gonum.org/v1/gonum/graph"
	"gonum.org/v1/gonum/graph/topo"

	"github.com/pregel-go/pregel/bsp"
	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/internal/testing/testgraph"
	"github.com/pregel-go/pregel/internal/testing/testkit"
	"github.com/pregel-go/pregel/programs/components"
	"github.com/pregel-go/pregel/spill"
)

func requirePartition(t *testing.T, g *graph.Graph, p *components.Partition, want [][]gonum.Node) {
	t.Helper()
	if p.Count != len(want) {
		t.Fatalf("%d components, want %d", p.Count, len(want))
	}
	for _, members := range want {
		first := slices.MinFunc(members, func(a, b gonum.Node) int { return int(a.ID() - b.ID()) })
		for _, member := range members {
			if got := g.Ordinal(p.Of(g.AtOrdinal(int(member.ID())))); got != int(first.ID()) {
				t.Fatalf("vertex %d is put with %d, want %d", member.ID(), got, first.ID())
			}
		}
	}
}

func TestWeakMatchesGonum(t *testing.T) {
	testkit.Seeds(t, 200, func(t *testing.T, seed int) {
		spec := testgraph.Random(seed, 600)
		g := spec.Build(t)
		p := testkit.Closing[*components.Partition](t)(components.Weak(t.Context(), g))
		requirePartition(t, g, p, topo.ConnectedComponents(spec.GonumUndirected()))
		testkit.Check(t, components.VerifyWeak(g, p))
	})
}

// Long paths, in order and shuffled, must cost a few dozen sweeps, not one per hop.
func TestWeakIsIndifferentToDiameter(t *testing.T) {
	const n = 100_000
	testkit.Seeds(t, 4, func(t *testing.T, seed int) {
		spec, names := testgraph.Spec{N: n, Undirected: seed%2 == 0}, testkit.Rand(seed).Perm(n)
		if seed < 2 {
			slices.Sort(names)
		}
		for v := 1; v < n; v++ {
			if v%(n/4) != 0 {
				spec.Edges = append(spec.Edges, testgraph.Edge{From: names[v-1], To: names[v], Weight: 1})
			}
		}
		var supersteps, computed int64
		g := spec.Build(t)
		p := testkit.Closing[*components.Partition](t)(components.Weak(t.Context(), g, bsp.Observe(func(s bsp.Step) {
			supersteps, computed = supersteps+1, computed+s.Active
		})))
		testkit.Check(t, components.VerifyWeak(g, p))
		if p.Count != 4 || supersteps > 100 || computed > 20*n {
			t.Errorf("%d components in %d supersteps and %d calls", p.Count, supersteps, computed)
		}
	})
}

// Random edges leave no locality, so a small budget has Weak go by messages. The seeds cover a giant component with few
// or many edges beside it, no giant component, and a path that is too long to flood.
func TestWeakByMessagesOnASmallBudget(t *testing.T) {
	const n = 5000
	testkit.Seeds(t, 16, func(t *testing.T, seed int) {
		spec, random := testgraph.Spec{N: n, Undirected: seed/4%2 == 0}, testkit.Rand(seed)
		names := random.Perm(n)
		for i := range []int{2 * n, n, n / 2, n - 1}[seed%4] {
			from, to := random.IntN(n), random.IntN(n)
			if seed%4 == 3 {
				from, to = names[i], names[i+1]
			}
			spec.Edges = append(spec.Edges, testgraph.Edge{From: from, To: to, Weight: 1})
		}
		g, small := spec.Build(t), bsp.Memory(spill.Always(t.TempDir()))
		if affords, err := bsp.AffordsRandomReads(g, 4, small); affords || err != nil {
			t.Fatalf("the graph affords random reads (%v)", err)
		}
		p := testkit.Closing[*components.Partition](t)(components.Weak(t.Context(), g, small, bsp.MaxSupersteps(200)))
		testkit.Check(t, components.VerifyWeak(g, p))
	})
}

func TestVerifyWeakCatchesAMissedEdge(t *testing.T) {
	p := testkit.Closing[*components.Partition](t)(components.Weak(t.Context(), testgraph.Spec{N: 2}.Build(t)))
	testkit.Fails(t, components.VerifyWeak(testgraph.Path(2).Build(t), p), "vertex 1 is put with 1, and belongs with 0")
}
