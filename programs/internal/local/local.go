// Package local is for the algorithms that work on plain arrays, outside a run.
//
// A superstep can follow a path only one hop, which makes some algorithms a hundred times slower than
// their serial forms. So on a graph that is not huge, those forms are used, on a copy in a [spill.Arena].
package local

import (
	"context"
	"sync"

	"golang.org/x/sync/errgroup"

	"github.com/pregel-go/pregel/bsp"
	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/spill"
	"github.com/pregel-go/pregel/vertex"
)

// Most is the vertices and arcs up to which a copy is made. Beyond it, the RAM may be too short for one.
const Most = 1 << 25

// Arcs returns how many a graph has, along its out-edges.
func Arcs(g *graph.Graph) int {
	if g.Directed() {
		return int(g.Edges())
	}
	return int(2*g.Edges() - g.Info().SelfLoops)
}

// Suits reports whether a graph is for the local methods. Of the options, only [bsp.Classic] has a say.
func Suits(g *graph.Graph, options []bsp.Option) bool {
	return g.Vertices()+Arcs(g) <= Most && !bsp.SettingOf(g, options...).Classic
}

// A Graph is rows of neighbours.
type Graph struct {
	First   []int // the arcs of v are from First[v] up to First[v+1]
	Targets []vertex.ID
	Weights []float64 // nil if all are 1
}

// Vertices returns their number.
func (g *Graph) Vertices() int { return len(g.First) - 1 }

// Row returns the neighbours of a vertex.
func (g *Graph) Row(v vertex.ID) []vertex.ID { return g.Targets[g.First[v]:g.First[v+1]] }

// Weight returns that of an arc.
func (g *Graph) Weight(arc int) float64 {
	if g.Weights == nil {
		return 1
	}
	return g.Weights[arc]
}

// Copy returns a graph's edges in the direction Out or In.
func Copy(ctx context.Context, arena *spill.Arena, g *graph.Graph, d graph.Direction, weighted bool) (*Graph, error) {
	c := &Graph{First: spill.Make[int](arena, g.Vertices()+1), Targets: spill.Make[vertex.ID](arena, Arcs(g))}
	if weighted && g.Info().Weighted {
		c.Weights = spill.Make[float64](arena, len(c.Targets))
	}
	at := 0
	for v := range vertex.ID(g.Vertices()) {
		if v%4096 == 0 && ctx.Err() != nil {
			return nil, context.Cause(ctx)
		}
		if c.Weights == nil {
			at += copy(c.Targets[at:], g.Neighbors(v, d))
		} else {
			for u, weight := range g.EdgesOf(v, d) {
				c.Targets[at], c.Weights[at], at = u, weight, at+1
			}
		}
		c.First[v+1] = at
	}
	return c, nil
}

// InOrder shares n tasks among workers. The worker that has done one then calls merge, once that has been called for all before.
func InOrder(ctx context.Context, workers, n int, do, merge func(worker, task int) error) error {
	group, ctx := errgroup.WithContext(ctx)
	turn, next, merged := sync.NewCond(new(sync.Mutex)), 0, 0
	defer context.AfterFunc(ctx, func() { turn.L.Lock(); defer turn.L.Unlock(); turn.Broadcast() })()
	for worker := range min(workers, n) {
		group.Go(func() (err error) {
			defer graph.Recover(&err)
			for {
				turn.L.Lock()
				task := next
				next++
				turn.L.Unlock()
				if task >= n {
					return nil
				} else if err := do(worker, task); err != nil {
					return err
				}
				for turn.L.Lock(); merged < task && ctx.Err() == nil; {
					turn.Wait()
				}
				turn.L.Unlock()
				if ctx.Err() != nil {
					return context.Cause(ctx)
				} else if err := merge(worker, task); err != nil {
					return err
				}
				turn.L.Lock()
				merged++
				turn.Broadcast()
				turn.L.Unlock()
			}
		})
	}
	return group.Wait()
}

// pause has one vertex wait for a superstep.
type pause struct{}

func (pause) Compute(v *vertex.Vertex[bool, bool], _ []bool) {
	if v.Superstep() > 0 {
		v.VoteToHalt()
	}
}

// Fold is [bsp.Fold] for parts that make no run. It passes a barrier before each but the first, at which a checkpoint can be saved.
func Fold[T any](ctx context.Context, g *graph.Graph, options []bsp.Option, n int, first T, part func(i int, sofar T) (T, error)) (T, error) {
	return bsp.Fold(options, n, first, func(i int, sofar T) (T, error) {
		if i > 0 {
			result, err := bsp.Run(ctx, g, pause{}, bsp.Options(options...), bsp.Wake(0))
			if err != nil {
				return sofar, err
			} else if err := result.Close(); err != nil {
				return sofar, err
			}
		}
		return part(i, sofar)
	})
}
