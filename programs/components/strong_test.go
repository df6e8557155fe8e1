package components_test

import (
	"testing"

	"gonum.org/v1/gonum/graph/topo"

	"github.com/pregel-go/pregel/bsp"
	"github.com/pregel-go/pregel/internal/testing/testgraph"
	"github.com/pregel-go/pregel/internal/testing/testkit"
	"github.com/pregel-go/pregel/programs/components"
)

func TestStrongMatchesGonum(t *testing.T) {
	testkit.Seeds(t, 300, func(t *testing.T, seed int) {
		spec := testgraph.Random(seed, 300)
		spec.Undirected = seed%20 == 0
		g := spec.Build(t)
		method := []components.Method{components.Automatic, components.VertexProgram}[seed%7/4]
		p := testkit.Closing[*components.Partition](t)(components.StrongBy(t.Context(), g, method))
		testkit.Check(t, components.VerifyStrong(g, p))
		for _, component := range topo.TarjanSCC(spec.Gonum()) {
			least := int64(spec.N)
			for _, node := range component {
				least = min(least, node.ID())
			}
			for _, node := range component {
				if got := g.Ordinal(p.Of(g.AtOrdinal(int(node.ID())))); got != int(least) {
					t.Fatalf("vertex %d is put with %d, want %d", node.ID(), got, least)
				}
			}
		}
	})
}

// Trimming cannot start on a chain of cycles, and hues in order of ID would settle
// one cycle in each round.
func TestAChainOfCyclesIsNotQuadratic(t *testing.T) {
	const n = 4000
	chain := testgraph.Path(n)
	chain.Undirected = false
	for v := 0; v < n; v += 2 {
		chain.Edges = append(chain.Edges, testgraph.Edge{From: v + 1, To: v, Weight: 1})
	}
	g, calls := chain.Build(t), int64(0)
	p := testkit.Closing[*components.Partition](t)(components.StrongBy(t.Context(), g, components.VertexProgram,
		bsp.Observe(func(s bsp.Step) { calls += s.Active })))
	if p.Count != n/2 || calls > 300*n {
		t.Errorf("%d components, after %d calls", p.Count, calls)
	}
	weak := testkit.Closing[*components.Partition](t)(components.Weak(t.Context(), g))
	testkit.Fails(t, components.VerifyStrong(g, weak), "belongs with")
}
