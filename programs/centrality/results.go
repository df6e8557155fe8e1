package centrality

import (
	"context"

	"github.com/pregel-go/pregel/bsp"
	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/programs/internal/results"
)

// BetweennessResult is [Betweenness] as a [bsp.Result].
func BetweennessResult(ctx context.Context, g *graph.Graph, o PathOptions, options ...bsp.Option) (*bsp.Result[float64], error) {
	return results.OfSlice[float64](g)(Betweenness(ctx, g, o, options...))
}

// StressResult is [Stress] as a [bsp.Result].
func StressResult(ctx context.Context, g *graph.Graph, o PathOptions, options ...bsp.Option) (*bsp.Result[float64], error) {
	return results.OfSlice[float64](g)(Stress(ctx, g, o, options...))
}

// ClosenessResult is [Closeness] as a [bsp.Result].
func ClosenessResult(ctx context.Context, g *graph.Graph, o PathOptions, options ...bsp.Option) (*bsp.Result[float64], error) {
	return results.OfSlice[float64](g)(Closeness(ctx, g, o, options...))
}

// RadialityResult is [Radiality] as a [bsp.Result].
func RadialityResult(ctx context.Context, g *graph.Graph, o PathOptions, options ...bsp.Option) (*bsp.Result[float64], error) {
	return results.OfSlice[float64](g)(Radiality(ctx, g, o, options...))
}
