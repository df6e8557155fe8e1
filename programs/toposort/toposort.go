// Package toposort sorts the vertices of a directed acyclic graph into levels, and finds the longest path to each.
package toposort

import (
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/pregel-go/pregel/bsp"
	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/programs/internal/local"
	"github.com/pregel-go/pregel/vertex"
)

// A Place says where a vertex stands. Every edge leads to a higher level, so any order by level is a topological order.
type Place struct {
	Level uint32 // the most edges on any path to the vertex
	// Longest is the greatest weight of any path to the vertex. The path without edges counts, so it is at least 0.
	Longest float64
}

// A state is the Place of a vertex so far.
type state struct {
	Longest float64
	Level   uint32
	Waiting uint32 // the in-edges that have not brought a message yet
}

// An arrival stands for some in-edges, and the longest path along any of them.
type arrival struct {
	Longest float64
	Edges   uint32
}

func (a arrival) PlusWeight(weight float64) arrival { return arrival{a.Longest + weight, a.Edges} }

// kahn is the algorithm of Kahn (1962): a vertex tells its successors once it has heard from all its predecessors. That
// happens in the superstep whose number is the vertex's level.
type kahn struct {
	last int // the superstep in which the vertices tell nobody, and so the run is given up
}

func (kahn) Combiner() vertex.Combiner[arrival] {
	return vertex.Combine(func(a, b arrival) arrival { return arrival{max(a.Longest, b.Longest), a.Edges + b.Edges} })
}

func (k kahn) Compute(v *vertex.Vertex[state, arrival], arrivals []arrival) {
	own := v.Value()
	if v.Superstep() == 0 {
		own.Waiting = uint32(v.Degree(graph.In))
	} else {
		own.Waiting -= arrivals[0].Edges
		own.Longest = max(own.Longest, arrivals[0].Longest)
	}
	if own.Waiting > 0 {
		v.VoteToHalt()
		return
	}
	own.Level = uint32(v.Superstep())
	if v.Superstep() < k.last {
		v.BroadcastPlusWeight(graph.Out, arrival{own.Longest, 1})
	}
	v.Retire()
}

// deep is the level beyond which supersteps are not worth their cost, if the graph is small enough to be copied.
const deep = 1024

// Sort finds the place of each vertex, in O(V+E) work. If the graph has a cycle, the error is a [*CycleError]. Of
// parallel edges the heaviest counts, so the graph should be built with [graph.KeepAll].
//
// Sort takes one superstep for each level. But if a graph of up to 2^25 vertices and edges turns out to have over 1024
// levels, Sort starts again with a serial method.
func Sort(ctx context.Context, g *graph.Graph, options ...bsp.Option) (*bsp.Result[Place], error) {
	if !g.Directed() && g.Edges() > 0 {
		return nil, errors.New("a topological order needs a directed graph, and this graph is undirected")
	}
	result, err := settle(ctx, g, options...)
	if err != nil {
		return nil, err
	}
	stuck, cyclic := result.First(func(s state) bool { return s.Waiting > 0 })
	if !cyclic {
		return bsp.Derive(result, func(_ vertex.ID, s state) Place { return Place{s.Level, s.Longest} }), nil
	}
	if result.Spread() { // A cycle leads from rank to rank, so each rank needs all the values.
		if err := result.Close(); err != nil {
			return nil, err
		}
		if result, err = settle(ctx, g, bsp.Options(options...), bsp.InParts(false)); err != nil {
			return nil, err
		}
	}
	return nil, errors.Join(cycleBefore(g, stuck, result), result.Close())
}

// settle returns the final state of each vertex. Only a vertex that a cycle leads to is still waiting.
func settle(ctx context.Context, g *graph.Graph, options ...bsp.Option) (*bsp.Result[state], error) {
	program := kahn{last: math.MaxInt}
	if local.Fits(g) {
		program.last = deep
	}
	result, err := bsp.Run(ctx, g, program, options...)
	if err != nil || result.Supersteps <= program.last {
		return result, err
	}
	if err := result.Close(); err != nil {
		return nil, err
	}
	return settleSerially(ctx, g, bsp.SettingOf(g, options...).Budget)
}

// Verify checks a result in one serial pass over the edges. Levels that rise along every edge prove that there is no
// cycle, and then only one Place for each vertex agrees with those of its predecessors.
func Verify(g *graph.Graph, result *bsp.Result[Place]) error {
	wanted := make([]Place, g.Vertices())
	for v := range vertex.ID(g.Vertices()) {
		from := result.Value(v)
		for u, weight := range g.EdgesOf(v, graph.Out) {
			wanted[u] = Place{max(wanted[u].Level, from.Level+1), max(wanted[u].Longest, from.Longest+weight)}
		}
	}
	for v, got := range result.All() {
		if got != wanted[v] {
			return fmt.Errorf("vertex %s has %+v, and its predecessors give it %+v", g.Name(v), got, wanted[v])
		}
	}
	return nil
}
