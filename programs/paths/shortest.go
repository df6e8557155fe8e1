package paths

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/pregel-go/pregel/bsp"
	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/vertex"
)

// A Route is the shortest way found to a vertex.
type Route struct {
	Distance float64
	Parent   vertex.ID // the vertex before it on the route; a source is its own parent
}

// relaxation is what all the methods do: a vertex that hears of a shorter way takes it, and offers it to its
// neighbours. The engine drops each offer that improves nothing.
type relaxation struct{ Along graph.Direction }

func (relaxation) Combiner() vertex.Combiner[float64] { return vertex.Improving[float64]() }

func (p relaxation) Compute(v *vertex.Vertex[Route, float64], messages []float64) {
	*v.Value() = Route{Distance: messages[0], Parent: v.Sender()}
	v.BroadcastPlusWeight(p.Along, messages[0])
	v.VoteToHalt()
}

// A Method is an algorithm for [Shortest].
type Method uint8

// The methods.
const (
	// Automatic is DeltaStepping, which goes in rounds if a few weights are negative, or BellmanFord if many are.
	Automatic Method = iota
	// DeltaStepping takes nearer vertices first, so that few are relaxed twice. It needs weights of at least 0.
	DeltaStepping
	// BellmanFord relaxes vertices in no order, and allows negative weights.
	BellmanFord
)

// The names under which checkpoints record the methods.
const deltaName, roundsName, bellmanFordName = "delta", "rounds", "bellman-ford"

// chooseMethod returns the name of the method for a search, and records it in the job's checkpoints.
func (o Options) chooseMethod(g *graph.Graph, options []bsp.Option) (string, error) {
	requested, automatic := "", deltaName
	switch negative := g.Info().MinWeight < 0; {
	case o.Method == DeltaStepping:
		requested = deltaName
	case o.Method == BellmanFord || negative && bsp.SettingOf(g, options...).Classic:
		requested = bellmanFordName
	case negative && fewNegative(g):
		automatic = roundsName
	case negative:
		automatic = bellmanFordName
	}
	return bsp.ChooseMethod(options, "shortest paths", requested, automatic)
}

// Options tunes [Shortest]. The zero value chooses everything from the graph.
type Options struct {
	Method Method
	// Delta is the width of a bucket of distances. It affects only the speed, and
	// which of several equally short paths is found.
	Delta float64
	// Targets lets DeltaStepping stop once these vertices are settled. Only the routes to the targets, and to the
	// vertices on their paths, are then final.
	Targets []vertex.ID
	// Along is the edges to follow. The default is graph.Out.
	Along graph.Direction
}

func (o Options) along() graph.Direction { return cmp.Or(o.Along, graph.Out) }

// Shortest finds the lightest paths from source. The result's Visited says which vertices were reached. If a cycle of
// negative weight can be reached, the error is a [*NegativeCycleError].
//
// Sums of whole weights are exact up to 2^53. A cycle whose weights add up to 0 as
// decimals is not negative.
func Shortest(
	ctx context.Context, g *graph.Graph, source vertex.ID, o Options, options ...bsp.Option,
) (*bsp.Result[Route], error) {
	return Nearest(ctx, g, []vertex.ID{source}, o, options...)
}

// Nearest is [Shortest] from several sources at once: each vertex gets its route from the nearest source.
func Nearest(
	ctx context.Context, g *graph.Graph, sources []vertex.ID, o Options, options ...bsp.Option,
) (_ *bsp.Result[Route], err error) {
	defer graph.Recover(&err)
	info := g.Info()
	switch {
	case o.Delta < 0 || math.IsNaN(o.Delta):
		return nil, fmt.Errorf("delta must be positive, not %v", o.Delta)
	case o.Method == DeltaStepping && info.MinWeight < 0:
		return nil, fmt.Errorf("delta-stepping needs weights of at least 0, and one is %v; "+
			"use Bellman-Ford (--method bellman-ford)", info.MinWeight)
	}
	method, err := o.chooseMethod(g, options)
	if err != nil {
		return nil, err
	}
	byDelta := method == deltaName && info.MinWeight >= 0
	if !byDelta || mayOverflow(g) { // then the result is read here
		options = append(slices.Clip(options), bsp.InParts(false))
	}
	var result *bsp.Result[Route]
	if byDelta {
		result, err = searchFrom(ctx, g, newDeltaStepping(g, o), sources, startAtZero, options)
	} else {
		result, err = byBellmanFord(ctx, g, sources, o, method == roundsName && info.MinWeight < 0, options)
	}
	if err == nil && overflows(g, o.along(), result) {
		return nil, errors.Join(errOverflow, result.Close())
	}
	return result, err
}

var errOverflow = errors.New("a path weighs more than a float64 can hold; scale the weights down")

func startAtZero(vertex.ID) float64 { return 0 }

// searchFrom runs a program in which each source starts with the message that start gives it.
func searchFrom[M any](
	ctx context.Context, g *graph.Graph, program vertex.Program[Route, M],
	sources []vertex.ID, start func(vertex.ID) M, options []bsp.Option,
) (*bsp.Result[Route], error) {
	options = []bsp.Option{bsp.Options(options...), bsp.Wake()}
	for _, source := range sources {
		options = append(options, bsp.Start(source, start(source)))
	}
	return bsp.Run(ctx, g, program, options...)
}

func mayOverflow(g *graph.Graph) bool {
	info := g.Info()
	return math.IsInf(max(info.MaxWeight, -info.MinWeight)*float64(g.Vertices()), 0)
}

// overflows reports whether a vertex may have been missed because its distance was infinite.
func overflows(g *graph.Graph, along graph.Direction, result *bsp.Result[Route]) bool {
	if !mayOverflow(g) {
		return false
	}
	for v, route := range result.All() {
		for u, weight := range g.EdgesOf(v, along) {
			d := route.Distance + weight
			if math.IsInf(d, -1) || math.IsInf(d, 1) && (!result.Visited(u) || result.Value(u).Distance == d) {
				return true
			}
		}
	}
	return false
}

// OnPaths returns the targets and the vertices on the routes to them, once each.
func OnPaths(result *bsp.Result[Route], targets []vertex.ID) (vertices []vertex.ID) {
	seen := map[vertex.ID]bool{}
	for _, v := range targets {
		for ; !seen[v]; v = result.Value(v).Parent {
			seen[v] = true
			vertices = append(vertices, v)
			if !result.Visited(v) {
				break
			}
		}
	}
	return vertices
}

// To returns the route to a vertex, from its source on, or nil if the vertex was not reached.
func To(result *bsp.Result[Route], v vertex.ID) (route []vertex.ID) {
	if !result.Visited(v) {
		return nil
	}
	for route = append(route, v); result.Value(v).Parent != v; route = append(route, v) {
		v = result.Value(v).Parent
	}
	slices.Reverse(route)
	return route
}
