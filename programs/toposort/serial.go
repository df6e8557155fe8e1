package toposort

import (
	"context"
	"errors"

	"github.com/pregel-go/pregel/bsp"
	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/programs/internal/local"
	"github.com/pregel-go/pregel/spill"
	"github.com/pregel-go/pregel/vertex"
)

// settleSerially is [kahn] with a queue, on a copy of the graph.
func settleSerially(ctx context.Context, g *graph.Graph, budget *spill.Budget) (_ *bsp.Result[state], err error) {
	kept, scratch := budget.NewArena(), budget.NewArena()
	defer func() {
		if err = errors.Join(err, scratch.Close()); err != nil {
			err = errors.Join(err, kept.Close())
		}
	}()
	defer graph.Recover(&err)
	states := spill.Make[state](kept, g.Vertices())
	copied, err := local.Copy(ctx, scratch, g, graph.Out, true)
	if err != nil {
		return nil, err
	}
	for _, u := range copied.Targets {
		states[u].Waiting++
	}
	queue := spill.Make[vertex.ID](scratch, len(states))[:0]
	for v := range states {
		if states[v].Waiting == 0 {
			queue = append(queue, vertex.ID(v))
		}
	}
	for done := 0; done < len(queue); done++ {
		if done%4096 == 0 && ctx.Err() != nil {
			return nil, context.Cause(ctx)
		}
		v := queue[done]
		for i, u := range copied.Row(v) {
			next := &states[u]
			next.Level = max(next.Level, states[v].Level+1)
			next.Longest = max(next.Longest, states[v].Longest+copied.Weight(copied.First[v]+i))
			next.Waiting--
			if next.Waiting == 0 {
				queue = append(queue, u)
			}
		}
	}
	return bsp.NewResult(g, func(v vertex.ID) state { return states[v] }, kept.Close), nil
}
