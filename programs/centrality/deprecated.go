package centrality

import (
	"context"

	"github.com/pregel-go/pregel/bsp"
	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/programs/internal/results"
)

// Betweenness returns the scores of [BetweennessResult] as a slice by ID.
//
// Deprecated: Use [BetweennessResult].
func Betweenness(ctx context.Context, g *graph.Graph, o PathOptions, options ...bsp.Option) ([]float64, error) {
	return brandes{pathParameters: o.parameters()}.scores(ctx, g, o.Method, options)
}

// Stress returns the scores of [StressResult] as a slice by ID.
//
// Deprecated: Use [StressResult].
func Stress(ctx context.Context, g *graph.Graph, o PathOptions, options ...bsp.Option) ([]float64, error) {
	return brandes{pathParameters: o.parameters(), Stress: true}.scores(ctx, g, o.Method, options)
}

// Closeness returns the scores of [ClosenessResult] as a slice by ID.
//
// Deprecated: Use [ClosenessResult].
func Closeness(ctx context.Context, g *graph.Graph, o PathOptions, options ...bsp.Option) ([]float64, error) {
	return closeness.scores(ctx, g, o, options)
}

// Radiality returns the scores of [RadialityResult] as a slice by ID.
//
// Deprecated: Use [RadialityResult].
func Radiality(ctx context.Context, g *graph.Graph, o PathOptions, options ...bsp.Option) ([]float64, error) {
	return radiality.scores(ctx, g, o, options)
}

// VerifyBetweenness checks the scores of [Betweenness].
//
// Deprecated: Use [VerifyBetweennessResult].
func VerifyBetweenness(g *graph.Graph, o PathOptions, scores []float64) error {
	return VerifyBetweennessResult(g, o, results.Of(g, scores))
}

// VerifyStress checks the scores of [Stress].
//
// Deprecated: Use [VerifyStressResult].
func VerifyStress(g *graph.Graph, o PathOptions, scores []float64) error {
	return VerifyStressResult(g, o, results.Of(g, scores))
}

// VerifyCloseness checks the scores of [Closeness].
//
// Deprecated: Use [VerifyClosenessResult].
func VerifyCloseness(g *graph.Graph, o PathOptions, scores []float64) error {
	return VerifyClosenessResult(g, o, results.Of(g, scores))
}

// VerifyRadiality checks the scores of [Radiality].
//
// Deprecated: Use [VerifyRadialityResult].
func VerifyRadiality(g *graph.Graph, o PathOptions, scores []float64) error {
	return VerifyRadialityResult(g, o, results.Of(g, scores))
}
