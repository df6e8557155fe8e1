package engine_test

import (
	"slices"
	"testing"

	"github.com/pregel-go/pregel/bsp"
	"github.com/pregel-go/pregel/internal/testing/testgraph"
	"github.com/pregel-go/pregel/internal/testing/testkit"
	"github.com/pregel-go/pregel/spill"
	"github.com/pregel-go/pregel/vertex"
)

// A courier fills all the values, and then passes one token down a path, which changes the values that it meets.
type courier struct {
	stamps *vertex.EdgeValues[[8]int]
}

const courierSteps = 200

func (c *courier) Setup(s *vertex.Setup) { c.stamps = vertex.NewEdgeValues[[8]int](s) }

func (c *courier) Compute(v *vertex.Vertex[[]int, int], tokens []int) {
	for i := range c.stamps.Of(v) {
		stamp := &c.stamps.Of(v)[i]
		stamp[0] += int(v.ID()) + 1
		*v.Value() = append(*v.Value(), stamp[0])
	}
	if v.Superstep() == 0 && v.ID() == 0 || len(tokens) > 0 && v.Superstep() < courierSteps {
		v.Send(v.ID()+1, 0)
	}
	v.VoteToHalt()
}

func TestOneVertexDoesNotRewriteTheSpilledValuesOfItsBlock(t *testing.T) {
	const n, blocks = 10_000, 40
	g, budget := testgraph.Path(n).Build(t), spill.Always(t.TempDir())
	var filled int64
	observe := bsp.Observe(func(s bsp.Step) {
		if s.Superstep == 0 {
			filled = budget.Spilled()
		}
	})
	want := testkit.Closing[*bsp.Result[[]int]](t)(bsp.Run(t.Context(), g, new(courier)))
	got := testkit.Closing[*bsp.Result[[]int]](t)(bsp.Run(t.Context(), g, new(courier), bsp.Memory(budget), observe))
	for v, value := range got.All() {
		if !slices.Equal(value, want.Value(v)) {
			t.Fatalf("vertex %d has %v, want %v", v, value, want.Value(v))
		}
	}
	if each := (budget.Spilled() - filled) / courierSteps; each == 0 || each > filled/blocks/20 {
		t.Errorf("a superstep of one vertex wrote %d bytes, where a block has about %d", each, filled/blocks)
	}
}
