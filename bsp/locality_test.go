package bsp_test

import (
	"testing"

	"github.com/pregel-go/pregel/bsp"
	"github.com/pregel-go/pregel/internal/testing/testgraph"
	"github.com/pregel-go/pregel/internal/testing/testkit"
	"github.com/pregel-go/pregel/spill"
)

func TestRandomReadsAreAffordedIfTheyFitOrStayNear(t *testing.T) {
	const n = 1 << 18
	path, scattered, random := testgraph.Path(n), testgraph.Spec{N: n}, testkit.Rand(1)
	for range n {
		scattered.Edges = append(scattered.Edges, testgraph.Edge{From: random.IntN(n), To: random.IntN(n), Weight: 1})
	}
	roomy, tight := spill.NewBudget(1<<30, t.TempDir()), spill.Always(t.TempDir())
	for _, c := range []struct {
		spec   testgraph.Spec
		budget *spill.Budget
		want   bool
	}{{path, tight, true}, {scattered, roomy, true}, {scattered, tight, false}} {
		got, err := bsp.AffordsRandomReads(c.spec.Build(t), 8, bsp.Memory(c.budget))
		if err != nil || got != c.want {
			t.Errorf("got %v and %v, want %v", got, err, c.want)
		}
	}
}
