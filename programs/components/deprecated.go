package components

import (
	"context"

	"github.com/pregel-go/pregel/bsp"
	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/vertex"
)

// WeakResult returns the [Partition.Result] of [Weak].
//
// Deprecated: Use [Weak], whose partition has the same result, and also the number of components.
func WeakResult(ctx context.Context, g *graph.Graph, options ...bsp.Option) (*bsp.Result[vertex.ID], error) {
	return resultOf(Weak(ctx, g, options...))
}

// StrongResult returns the [Partition.Result] of [Strong].
//
// Deprecated: Use [Strong], whose partition has the same result, and also the number of components.
func StrongResult(ctx context.Context, g *graph.Graph, options ...bsp.Option) (*bsp.Result[vertex.ID], error) {
	return resultOf(Strong(ctx, g, options...))
}

func resultOf(p *Partition, err error) (*bsp.Result[vertex.ID], error) {
	if err != nil {
		return nil, err
	}
	return p.firsts, nil
}
