package greedy

import (
	"context"

	"github.com/pregel-go/pregel/bsp"
	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/programs/internal/results"
)

// ColoringResult is [Coloring] as a [bsp.Result]. Without interchanges, that can be left [bsp.InParts].
func ColoringResult(ctx context.Context, g *graph.Graph, o ColoringOptions, options ...bsp.Option) (*bsp.Result[uint32], error) {
	if o.Interchange {
		return results.OfSlice[uint32](g)(Coloring(ctx, g, o, options...))
	}
	return firstColors(ctx, g, options...)
}

// IndependentSetResult is [IndependentSet] as a [bsp.Result] of whether each vertex is a member.
func IndependentSetResult(ctx context.Context, g *graph.Graph, options ...bsp.Option) (*bsp.Result[bool], error) {
	return membership(IndependentSet(ctx, g, options...))
}

// DominatingSetResult is [DominatingSet] as a [bsp.Result] of whether each vertex is a member.
func DominatingSetResult(ctx context.Context, g *graph.Graph, options ...bsp.Option) (*bsp.Result[bool], error) {
	return membership(DominatingSet(ctx, g, options...))
}

// VertexCoverResult is [VertexCover] as a [bsp.Result] of whether each vertex is a member.
func VertexCoverResult(ctx context.Context, g *graph.Graph, options ...bsp.Option) (*bsp.Result[bool], error) {
	return membership(VertexCover(ctx, g, options...))
}

func membership(s *Set, err error) (*bsp.Result[bool], error) {
	if err != nil {
		return nil, err
	}
	return s.members, nil
}
