package spanning

import (
	"context"
	"fmt"
	"iter"
	"math"
	"slices"

	"github.com/pregel-go/pregel/bsp"
	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/programs/internal/edges"
	"github.com/pregel-go/pregel/programs/internal/forest"
	"github.com/pregel-go/pregel/programs/internal/merging"
	"github.com/pregel-go/pregel/programs/internal/sums"
	"github.com/pregel-go/pregel/vertex"
)

// A Forest has a tree for each component of a graph.
type Forest struct {
	Weight float64
	Trees  int // the number of trees; an isolated vertex is a tree

	graph *graph.Graph
	hooks merging.Hooks
}

// Minimum finds a spanning forest of least weight, ignoring direction. Weights
// may be negative. It takes O(log V) rounds of O(V+E) work at most. If the run cannot afford random
// reads (see [bsp.AffordsRandomReads]), Minimum finds the same forest by messages.
func Minimum(ctx context.Context, g *graph.Graph, options ...bsp.Option) (*Forest, error) {
	return MinimumBy(ctx, g, nil, options...)
}

// MinimumBy is [Minimum] with each edge's weight replaced by its key, in the
// result too. Key is called concurrently, and must not depend on which end is first.
func MinimumBy(
	ctx context.Context, g *graph.Graph, key func(from, to vertex.ID, weight float64) float64, options ...bsp.Option,
) (*Forest, error) {
	hooks, err := findHooks(ctx, g, key, options)
	if err != nil {
		return nil, err
	}
	f := &Forest{Weight: hooks.Weight, Trees: g.Vertices() - hooks.Count, graph: g, hooks: hooks}
	if sums.Signed(g) { // large weights may have rounded the small ones away, and then cancelled
		var sum sums.Wide
		for e := range f.Edges() {
			sum = sum.Plus(e.Weight)
		}
		if math.Abs(sum.High-f.Weight) > 1e-12*math.Abs(sum.High) {
			f.Weight = sum.High
		}
	}
	return f, nil
}

// Edges yields the forest's edges, in an order that depends on the graph alone.
func (f *Forest) Edges() iter.Seq[graph.Edge] {
	return func(yield func(graph.Edge) bool) {
		for v := range vertex.ID(f.graph.Vertices()) {
			if e, hooked := f.hooks.At(v); hooked && !yield(edges.Oriented(f.graph, e)) {
				return
			}
		}
	}
}

// SortedEdges yields the edges in the order of their ends' names, the lesser first.
func (f *Forest) SortedEdges() iter.Seq[graph.Edge] { return edges.Sorted(f.graph, f.Edges()) }

// Close releases the forest's memory.
func (f *Forest) Close() error { return f.hooks.Close() }

// Verify checks a forest from [Minimum] against Kruskal's algorithm. Both break
// ties by the same order, so they must agree on every edge.
func Verify(g *graph.Graph, f *Forest) error {
	// An edge that is not in the forest of some edges is not in the forest of all edges, so the edges need not all be
	// held at once.
	want := make([]graph.Edge, 0, 4*g.Vertices()+1)
	for e := range edges.All(g) {
		if want = append(want, e); len(want) == cap(want) {
			want = forest.Kruskal(g.Vertices(), want)
		}
	}
	want = forest.Kruskal(g.Vertices(), want)
	got := slices.SortedFunc(f.Edges(), edges.Compare)
	if len(got) != len(want) || f.Trees != g.Vertices()-len(want) {
		return fmt.Errorf("the forest has %d edges in %d trees, and should have %d edges", len(got), f.Trees, len(want))
	}
	var weight, size float64
	for i, e := range want {
		if edges.Compare(got[i], e) != 0 {
			return fmt.Errorf("the forest has the edge %s %s of weight %v, where it should have %s %s of weight %v",
				g.Name(got[i].From), g.Name(got[i].To), got[i].Weight, g.Name(e.From), g.Name(e.To), e.Weight)
		}
		weight += e.Weight
		size += math.Abs(e.Weight)
	}
	if math.Abs(f.Weight-weight) > 1e-9*size {
		return fmt.Errorf("the forest is said to weigh %v, and weighs %v", f.Weight, weight)
	}
	return nil
}
