// Package resident charges to a run's budget the arrays that a program keeps
// outside the engine, which cannot spill.
package resident

import (
	"context"

	"github.com/pregel-go/pregel/bsp"
	"github.com/pregel-go/pregel/graph"
)

// Reserve sets aside so many bytes for each vertex, or says what budget is needed.
func Reserve(ctx context.Context, g *graph.Graph, perVertex int, purpose string, options []bsp.Option) (release func(), err error) {
	account := bsp.SettingOf(g, options...).Budget.NewAccount()
	return account.Close, account.Await(ctx, int64(perVertex)*int64(g.Vertices())*3/2, purpose) // with the collector's slack
}
