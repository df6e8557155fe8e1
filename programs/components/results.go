package components

import (
	"context"

	"github.com/pregel-go/pregel/bsp"
	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/vertex"
)

// WeakResult is [Weak] as a [bsp.Result] of the vertex with the least name in each one's component.
func WeakResult(ctx context.Context, g *graph.Graph, options ...bsp.Option) (*bsp.Result[vertex.ID], error) {
	return resultOf(Weak(ctx, g, options...))
}

// StrongResult is [Strong] as a [bsp.Result] of the vertex with the least name in each one's component.
func StrongResult(ctx context.Context, g *graph.Graph, options ...bsp.Option) (*bsp.Result[vertex.ID], error) {
	return resultOf(Strong(ctx, g, options...))
}

func resultOf(p *Partition, err error) (*bsp.Result[vertex.ID], error) {
	if err != nil {
		return nil, err
	}
	return p.firsts, nil
}
