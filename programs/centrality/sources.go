package centrality

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/pregel-go/pregel/bsp"
	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/programs/paths"
	"github.com/pregel-go/pregel/vertex"
)

// PathOptions are the parameters of the scores that rest on shortest paths.
type PathOptions struct {
	// Weighted measures a path by its weights, and not by its hops.
	Weighted bool
	// Samples estimates the scores from so many sources, drawn by Seed. With 0, or
	// as many as there are vertices, every vertex is a source and they are exact.
	Samples int
	Seed    uint64
}

// sources returns the vertices to search from, in ascending order.
func (o PathOptions) sources(g *graph.Graph) []vertex.ID {
	wanted, random := o.Samples, rand.New(rand.NewPCG(o.Seed, 0)) //nolint:gosec // repeatable by design
	if wanted <= 0 || wanted > g.Vertices() {
		wanted = g.Vertices()
	}
	sources := make([]vertex.ID, 0, wanted)
	for rank := range g.Vertices() {
		if random.IntN(g.Vertices()-rank) < wanted-len(sources) {
			sources = append(sources, g.AtOrdinal(rank))
		}
	}
	slices.Sort(sources)
	return sources
}

func (o PathOptions) check(g *graph.Graph, zeroAllowed bool) error {
	switch least := g.Info().MinWeight; {
	case o.Samples < 0:
		return fmt.Errorf("samples must be at least 0, not %d", o.Samples)
	case !o.Weighted || g.Edges() == 0:
	case least < 0:
		return fmt.Errorf("this score cannot take the negative weight %v; leave the weights out", least)
	case least == 0 && !zeroAllowed:
		return fmt.Errorf("shortest paths cannot be counted where an edge weighs %v; leave the weights out", least)
	}
	return nil
}

func (o PathOptions) length(weight float64) float64 {
	if o.Weighted {
		return weight
	}
	return 1
}

// withDistances searches from a source, and shows use the distances.
func (o PathOptions) withDistances(
	ctx context.Context, g *graph.Graph, source vertex.ID, along graph.Direction, options []bsp.Option, use func(func(vertex.ID) float64) error,
) error {
	if o.Weighted {
		routes, err := paths.Shortest(ctx, g, source, paths.Options{Along: along}, options...)
		return show(routes, err, func(r paths.Route) float64 { return r.Distance }, use)
	}
	visits, err := paths.BFS(ctx, g, source, options...)
	return show(visits, err, func(v paths.Visit) float64 { return float64(v.Depth) }, use)
}

func show[V any](result *bsp.Result[V], err error, distance func(V) float64, use func(func(vertex.ID) float64) error) error {
	if err != nil {
		return err
	}
	defer result.Close() //nolint:errcheck // it has only been read
	return use(func(v vertex.ID) float64 {
		if !result.Visited(v) {
			return math.Inf(1)
		}
		return distance(result.Value(v))
	})
}
