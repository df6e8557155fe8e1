// Package allpairs finds the distances from many sources to every vertex. Call [Distances], which gives one source's
// distances at a time. For a single source, or for the routes themselves, see package paths.
package allpairs

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/pregel-go/pregel/bsp"
	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/programs/internal/local"
	"github.com/pregel-go/pregel/programs/internal/searches"
	"github.com/pregel-go/pregel/programs/internal/serial"
	"github.com/pregel-go/pregel/programs/internal/sums"
	"github.com/pregel-go/pregel/programs/paths"
	"github.com/pregel-go/pregel/vertex"
)

// A Method is an algorithm for [Distances].
type Method uint8

// The methods.
const (
	// Johnson searches from each source, and holds only the distances of the searches under way. It takes O(V+E) work
	// for each source on most graphs. Each worker makes whole searches on a copy of the graph, but on a graph of more
	// than 2^25 vertices and arcs, the searches go in batches as for VertexProgram.
	Johnson Method = iota
	// Floyd holds all V² distances, and takes V³ steps whatever the edges. The steps are
	// so short that it is the faster on dense graphs.
	Floyd
	// VertexProgram is Johnson as a vertex program, with up to 32 searches in each pass over the graph. It is slower,
	// but is shared among ranks and can be saved at any superstep.
	VertexProgram
)

// methodNames has the names under which checkpoints record the methods.
var methodNames = [...]string{Johnson: "johnson", Floyd: "floyd", VertexProgram: "vertex"}

// Options tunes [Distances].
type Options struct {
	Method  Method
	Sources []vertex.ID // the vertices to start from; nil for every vertex, in the order of their names
}

// Distances calls visit with each source's distances, by ID, as they become known. Visit must not keep or change the
// slice. A vertex that cannot be reached is at infinity. If a negative cycle can be reached, the error is a
// [*paths.NegativeCycleError], and visit is never called.
func Distances(
	ctx context.Context, g *graph.Graph, o Options, visit func(from vertex.ID, distances []float64) error,
	options ...bsp.Option,
) (err error) {
	defer graph.Recover(&err)
	if o.Sources == nil {
		o.Sources = slices.Collect(g.All())
	}
	if int(o.Method) >= len(methodNames) {
		return fmt.Errorf("there is no method %d", o.Method)
	}
	classic := bsp.SettingOf(g, options...).Classic
	if classic && o.Method == Johnson {
		o.Method = VertexProgram
	}
	if _, err := bsp.ChooseMethod(options, "all pairs", methodNames[o.Method], ""); err != nil {
		return err
	}
	heights, err := potentials(ctx, g, o, options)
	switch {
	case err != nil:
		return err
	case tooSteep(g, heights):
		return oneByOne(ctx, g, o, visit, options)
	case o.Method == Floyd:
		if err := floydWarshall(ctx, g, o.Sources, visit, options); !errors.Is(err, errRoundedCycle) {
			return err
		}
	}
	if o.Method != VertexProgram && !classic && local.Fits(g) {
		return bySearches(ctx, g, o.Sources, heights, visit, options)
	}
	return byBatches(ctx, g, o.Sources, heights, visit, options)
}

// A visitor is given the distances from one source, by ID.
type visitor = func(from vertex.ID, distances []float64) error

// signedSearch returns the options for a search from one or more sources in a graph with negative weights.
func (o Options) signedSearch() paths.Options {
	if o.Method == VertexProgram {
		return paths.Options{Method: paths.BellmanFord} // released checkpoints of this method are of plain Bellman-Ford
	}
	return paths.Options{}
}

// byBatches makes several searches in each run, on weights that the heights, if any, have made at least 0.
func byBatches(
	ctx context.Context, g *graph.Graph, all []vertex.ID, heights []float64, visit visitor, options []bsp.Option,
) error {
	template := searches.Batch{Along: graph.Out, Delta: paths.ChooseDelta(g), Exhaustive: true, Heights: heights}
	for sources := range slices.Chunk(all, searches.BatchSize(g, 0)) {
		batch := template
		for _, source := range sources {
			batch.Add(source, nil)
		}
		if err := batch.Run(ctx, g, options); err != nil {
			return err
		}
		for i, distances := range batch.Distances {
			for v, height := range heights {
				distances[v] += height - heights[sources[i]]
			}
			if err := visit(sources[i], distances); err != nil {
				return err
			}
		}
	}
	return nil
}

// potentials is the reweighting of Johnson (1977): each vertex's distance from the
// nearest source, or nil if no weight is negative. No edge climbs by more than it
// weighs, so taking the climb from the weight leaves at least 0.
func potentials(ctx context.Context, g *graph.Graph, o Options, options []bsp.Option) ([]float64, error) {
	if g.Info().MinWeight >= 0 {
		return nil, nil
	}
	return bsp.Stage(options, func() ([]float64, error) {
		routes, err := paths.Nearest(ctx, g, o.Sources, o.signedSearch(), options...)
		if err != nil {
			return nil, err
		}
		heights := make([]float64, g.Vertices())
		for v, route := range routes.All() {
			heights[v] = route.Distance
		}
		return heights, routes.Close()
	})
}

// tooSteep reports whether sums as large as the heights would round the small weights.
func tooSteep(g *graph.Graph, heights []float64) bool {
	if len(heights) == 0 || !sums.Signed(g) {
		return false
	}
	return max(slices.Max(heights), -slices.Min(heights))*0x1p-52 > sums.Negligible(g)
}

// oneByOne searches from each source alone, which needs no reweighting.
func oneByOne(ctx context.Context, g *graph.Graph, o Options, visit visitor, options []bsp.Option) error {
	distances := make([]float64, g.Vertices())
	for _, source := range o.Sources {
		routes, err := paths.Shortest(ctx, g, source, o.signedSearch(), options...)
		if err != nil {
			return err
		}
		for v, route := range routes.All() {
			distances[v] = route.Distance
			if !routes.Visited(v) {
				distances[v] = math.Inf(1)
			}
		}
		if err := errors.Join(routes.Close(), visit(source, distances)); err != nil {
			return err
		}
	}
	return nil
}

// Verify checks the distances from one source against a serial search. Sums of
// fractions may differ by what rounding in another order explains.
func Verify(g *graph.Graph, from vertex.ID, distances []float64) error {
	whole := g.Info().WholeWeights && !sums.Signed(g)
	slack := serial.Slack(g)
	for v, want := range serial.Distances(g, from, graph.Out) {
		if got := distances[v]; got != want && whole && math.Abs(want) < 1<<53 || !serial.Agree(got, want, slack) {
			return fmt.Errorf("from %s to %s is %v, and should be %v", g.Name(from), g.Name(vertex.ID(v)), got, want)
		}
	}
	return nil
}
