// Package merging is Borůvka's algorithm by messages alone, for a graph on which random reads of a board would wait for
// the disk. A vertex reads nothing but its own value, edges and messages. [Forest] finds a minimum spanning forest, and
// [Components] names the weak components.
package merging

import (
	"context"

	"github.com/pregel-go/pregel/bsp"
	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/vertex"
)

// Name is the name under which checkpoints record a method that goes by messages.
const Name = "messages"

// A Choice is the methods of an algorithm that can go by messages.
type Choice struct {
	Algorithm   string
	Requested   string // the method that the caller has asked for; empty if the choice is open
	Usual       string // the method if the run can afford to read VertexBytes for each vertex at random
	Released    string // the method of a checkpoint that records none
	VertexBytes int
}

// Method returns the method for one call of the algorithm, and records it in the job's checkpoints. The method is
// [Name] if the choice is open and the run cannot afford the usual method. A resumed job keeps its method under any
// budget.
func (c Choice) Method(g *graph.Graph, options []bsp.Option) (string, error) {
	affords, err := bsp.AffordsRandomReads(g, c.VertexBytes, options...)
	if err != nil {
		return "", err
	}
	automatic := c.Usual
	if !affords && int64(g.Vertices()) <= idMask {
		automatic = Name
	}
	return bsp.ChooseMethod(options, c.Algorithm, c.Requested, bsp.Choose(options, c.Algorithm, automatic, c.Released))
}

// Hooks is a minimum spanning forest. Each edge is kept at the vertex that was the root of a component when the
// component took the edge.
type Hooks struct {
	Weight float64
	Count  int                                // the number of edges
	At     func(vertex.ID) (graph.Edge, bool) // returns the edge that is kept at a vertex, if there is any
	Close  func() error
}

// Forest finds the minimum spanning forest under the order of edges.Compare, ignoring direction.
func Forest(ctx context.Context, g *graph.Graph, options ...bsp.Option) (Hooks, error) {
	if g.Info().Weighted {
		return forest[[1]float64](ctx, g, options)
	}
	return forest[[0]float64](ctx, g, options)
}

func forest[W weight](ctx context.Context, g *graph.Graph, options []bsp.Option) (Hooks, error) {
	p := new(merger[W])
	nodes, err := bsp.Run(ctx, g, p, options...)
	if err != nil {
		return Hooks{}, err
	}
	at := func(v vertex.ID) (graph.Edge, bool) {
		n := nodes.Value(v)
		return n.edge(), n.hooked
	}
	return Hooks{Weight: p.now.weight, Count: p.now.hooks, At: at, Close: nodes.Close}, nil
}

// Components returns the vertex with the least name in each vertex's weak component, and the number of components.
// It leaves out the vertices for which skip is true, which must make up whole components: they are not counted, and
// their results are meaningless. Skip is called concurrently.
func Components(
	ctx context.Context, g *graph.Graph, skip func(vertex.ID) bool, options ...bsp.Option,
) (firsts *bsp.Result[vertex.ID], count int, err error) {
	p := &merger[[0]float64]{Naming: true, skip: skip}
	nodes, err := bsp.Run(ctx, g, p, options...)
	if err != nil {
		return nil, 0, err
	}
	return bsp.Derive(nodes, func(_ vertex.ID, n node[[0]float64]) vertex.ID { return n.root }), p.now.named, nil
}
