package centrality

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/pregel-go/pregel/bsp"
	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/programs/internal/local"
	"github.com/pregel-go/pregel/programs/paths"
	"github.com/pregel-go/pregel/vertex"
)

// A Method is an algorithm for the scores that rest on shortest paths.
type Method uint8

// The methods. They add up in different orders, so their scores may differ in the last digits.
const (
	// Automatic has each worker make whole searches, on a copy of the graph. It is VertexProgram on a graph of more
	// than 2^25 vertices and arcs, and for closeness and radiality by hops in a small world.
	Automatic Method = iota
	// VertexProgram shares each search among the workers and ranks, and can be saved at any superstep.
	VertexProgram
)

// PathOptions are the parameters of the scores that rest on shortest paths.
type PathOptions struct {
	// Weighted measures a path by its weights, and not by its hops.
	Weighted bool
	// Samples estimates the scores from this many sources, drawn by Seed. With 0, or
	// as many as there are vertices, every vertex is a source and the scores are exact.
	Samples int
	Seed    uint64
	// Method is the algorithm. The default is Automatic.
	Method Method
}

// pathParameters is [PathOptions] without the method. A checkpoint knows [brandes] by these fields, so none may be
// added.
type pathParameters struct {
	Weighted bool
	Samples  int
	Seed     uint64
}

func (o PathOptions) parameters() pathParameters {
	return pathParameters{o.Weighted, o.Samples, o.Seed}
}

// serial reports whether an algorithm must use its serial form. See [local.Choice] for vertexIsFaster.
func (m Method) serial(
	g *graph.Graph, algorithm string, vertexIsFaster func() bool, options []bsp.Option,
) (bool, error) {
	if m > VertexProgram {
		return false, fmt.Errorf("there is no method %d", m)
	}
	choice := local.Choice{Algorithm: algorithm, VertexProgram: m == VertexProgram, VertexIsFaster: vertexIsFaster}
	return choice.Serial(g, options)
}

// sources returns the vertices to search from, in ascending order.
func (o pathParameters) sources(g *graph.Graph) []vertex.ID {
	wanted := o.Samples
	random := rand.New(rand.NewPCG(o.Seed, 0)) //nolint:gosec // repeatable by design
	if wanted <= 0 || wanted > g.Vertices() {
		wanted = g.Vertices()
	}
	sources := make([]vertex.ID, 0, wanted)
	for ordinal := range g.Vertices() {
		if random.IntN(g.Vertices()-ordinal) < wanted-len(sources) {
			sources = append(sources, g.AtOrdinal(ordinal))
		}
	}
	slices.Sort(sources)
	return sources
}

// check refuses options and weights that the scores cannot take.
func (o pathParameters) check(g *graph.Graph, zeroAllowed bool) error {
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

func (o pathParameters) length(weight float64) float64 {
	if o.Weighted {
		return weight
	}
	return 1
}

// withDistances searches from a source, and gives use the distances.
func (o pathParameters) withDistances(
	ctx context.Context, g *graph.Graph, source vertex.ID, along graph.Direction, options []bsp.Option,
	use func(distance func(vertex.ID) float64) error,
) error {
	if o.Weighted {
		routes, err := paths.Shortest(ctx, g, source, paths.Options{Along: along}, options...)
		return show(routes, err, func(r paths.Route) float64 { return r.Distance }, use)
	}
	visits, err := paths.BFS(ctx, g, source, options...)
	return show(visits, err, func(v paths.Visit) float64 { return float64(v.Depth) }, use)
}

// show gives use the distances of a search's result, and closes the result. It passes on err if the search failed.
func show[V any](
	result *bsp.Result[V], err error, distance func(V) float64, use func(distance func(vertex.ID) float64) error,
) error {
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
