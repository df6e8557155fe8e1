package spanning

import (
	"context"

	"github.com/pregel-go/pregel/bsp"
	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/programs/internal/merging"
	"github.com/pregel-go/pregel/vertex"
)

// The names under which checkpoints record [boruvka] and [lean].
const boardName, leanName = "board", "lean"

const (
	boardBytes = 8       // what the board of roots takes for each vertex
	pastBudget = 1 << 30 // so many bytes for each vertex that only the graph's order can make them affordable
	leanEdges  = 4       // the most edges for each vertex in a graph that suits lean
)

// chooseMethod returns the name of the method for a forest by weights, and records it in the job's checkpoints.
func chooseMethod(g *graph.Graph, options []bsp.Option) (string, error) {
	choice := merging.Choice{
		Algorithm: "spanning forest", Usual: boardName, Released: boardName, VertexBytes: boardBytes,
	}
	if g.Edges() <= leanEdges*int64(g.Vertices()) {
		near, err := bsp.AffordsRandomReads(g, pastBudget, options...)
		if err != nil {
			return "", err
		} else if near {
			choice.Usual = leanName
		}
	}
	return choice.Method(g, options)
}

// findHooks runs the program that suits the graph and the budget. All the programs give the same hooks. With a key the
// program is always [boruvka], since a key may be costly, and is apt to read at random itself.
func findHooks(
	ctx context.Context, g *graph.Graph, key func(from, to vertex.ID, weight float64) float64, options []bsp.Option,
) (_ merging.Hooks, err error) {
	method := boardName
	if key == nil {
		if method, err = chooseMethod(g, options); err != nil {
			return merging.Hooks{}, err
		}
	}
	switch method {
	case merging.Name:
		return merging.Forest(ctx, g, options...)
	case leanName:
		p := new(lean)
		return run(ctx, g, p, &p.boruvka, func(e graph.Edge) (graph.Edge, bool) { return e, e.From != e.To }, options)
	}
	p := &boruvka{key: key}
	return run(ctx, g, p, p, func(n node) (graph.Edge, bool) { return n.hook, n.hooked }, options)
}

// run runs a program whose master is totals, and whose values give their hooks to hookOf.
func run[V any](
	ctx context.Context, g *graph.Graph, program vertex.Program[V, offer], totals *boruvka,
	hookOf func(V) (graph.Edge, bool), options []bsp.Option,
) (merging.Hooks, error) {
	values, err := bsp.Run(ctx, g, program, options...)
	if err != nil {
		return merging.Hooks{}, err
	}
	at := func(v vertex.ID) (graph.Edge, bool) { return hookOf(values.Value(v)) }
	return merging.Hooks{Weight: totals.weight, Count: totals.hooks, At: at, Close: values.Close}, nil
}
