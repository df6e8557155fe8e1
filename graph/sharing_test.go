package graph_test

import (
	"context"
	"sync"
	"testing"
	"time"

	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/internal/testing/testkit"
	"github.com/pregel-go/pregel/spill"
)

// The budget is too small for all the derivations at once, so some must wait, and some are cancelled meanwhile.
func TestConcurrentSubgraphsWaitForMemoryAndGiveItBack(t *testing.T) {
	budget := spill.NewBudget(96<<20, t.TempDir())
	atFirst, r := budget.Available(), testkit.Rand(1)
	builder := graph.NewBuilder(graph.Options{Budget: budget})
	for range 450_000 {
		builder.AddEdge(r.Uint64N(150_000), r.Uint64N(150_000), float64(1+r.IntN(9)))
	}
	g, err := builder.Build(t.Context())
	testkit.Check(t, err)
	var all sync.WaitGroup
	for caller := range 6 {
		all.Go(func() {
			for _, patience := range []time.Duration{time.Duration(caller) * 15 * time.Millisecond, time.Hour} {
				ctx, cancel := context.WithTimeout(t.Context(), patience)
				part, err := g.Subgraph(ctx, graph.Filter{}, graph.Options{})
				if err == nil {
					err = part.Close()
				}
				if err != nil && ctx.Err() == nil {
					t.Error(err)
				}
				cancel()
			}
		})
	}
	all.Wait()
	testkit.Check(t, g.Close())
	if lost := atFirst - budget.Available(); lost != 0 {
		t.Errorf("%d bytes of the budget were lost", lost)
	}
}
