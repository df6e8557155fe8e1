// Package resident charges to a run's budget the arrays that a program keeps
// outside the engine, which cannot spill.
package resident

import (
	"context"

	"github.com/pregel-go/pregel/bsp"
	"github.com/pregel-go/pregel/graph"
)

// Reserve sets aside perVertex bytes for each vertex until release is called. If the budget is too small, the error
// names the purpose and the budget that is needed.
func Reserve(
	ctx context.Context, g *graph.Graph, perVertex int, purpose string, options []bsp.Option,
) (release func(), err error) {
	account := bsp.SettingOf(g, options...).Budget.NewAccount()
	// Half as much again is for the garbage collector's slack.
	return account.Close, account.Await(ctx, int64(perVertex)*int64(g.Vertices())*3/2, purpose)
}
