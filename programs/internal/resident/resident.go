// Package resident charges to a graph's budget the arrays that a program keeps
// outside the engine, which cannot spill.
package resident

import (
	"context"

	"github.com/pregel-go/pregel/graph"
)

// Reserve sets aside so many bytes for each vertex, or says what budget is needed.
func Reserve(ctx context.Context, g *graph.Graph, perVertex int, purpose string) (release func(), err error) {
	account := g.Budget().NewAccount()
	return account.Close, account.Await(ctx, int64(perVertex)*int64(g.Vertices())*3/2, purpose) // with the collector's slack
}
