package components

import (
	"context"

	"github.com/pregel-go/pregel/bsp"
	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/vertex"
)

// WeakResult is [Weak] as a [bsp.Result] of the vertex with the least name in each one's component.
func WeakResult(ctx context.Context, g *graph.Graph, options ...bsp.Option) (*bsp.Result[vertex.ID], error) {
	p, err := Weak(ctx, g, options...)
	return p.result(g), err
}

// StrongResult is [Strong] as a [bsp.Result] of the vertex with the least name in each one's component.
func StrongResult(ctx context.Context, g *graph.Graph, options ...bsp.Option) (*bsp.Result[vertex.ID], error) {
	p, err := Strong(ctx, g, options...)
	return p.result(g), err
}

func (p *Partition) result(g *graph.Graph) *bsp.Result[vertex.ID] {
	if p == nil {
		return nil
	}
	return bsp.NewResult(g, p.of, p.close)
}
