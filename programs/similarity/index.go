package similarity

import (
	"context"

	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/programs/internal/local"
	"github.com/pregel-go/pregel/spill"
	"github.com/pregel-go/pregel/vertex"
)

// An index lists, for each vertex, the vertices that have it as a neighbour. It gives them by their places in an order
// that depends on the graph alone: by degree, and then by name.
type index struct {
	arena      *spill.Arena
	neighbors  *local.Graph
	sharers    *local.Graph // Each row is ascending places.
	candidates []candidate  // the vertex in each place
	degreeEnds []uint32     // for each degree, the place after the last vertex that has it
	turns      int          // The vertices search in so many supersteps, between which a long job can be saved.
}

type candidate struct{ ordinal, degree uint32 }

// A turn takes about stepsPerTurn steps if no hub can be skipped, unless there would be more than mostTurns.
const stepsPerTurn, mostTurns = 1 << 32, 64

func newIndex(ctx context.Context, arena *spill.Arena, g *graph.Graph, d graph.Direction) (*index, error) {
	neighbors, err := local.Simple(ctx, arena, g, d)
	if err != nil {
		return nil, err
	}
	x := &index{arena: arena, neighbors: neighbors}
	x.orderCandidates(g)
	return x, x.listSharers(ctx, g)
}

// orderCandidates sorts the vertices by counting their degrees.
func (x *index) orderCandidates(g *graph.Graph) {
	next := spill.Make[uint32](x.arena, int(min(g.Info().MaxDegree, int64(g.Vertices())))+2)
	for v := range vertex.ID(g.Vertices()) {
		next[x.neighbors.Degree(v)+1]++
	}
	for degree := 1; degree < len(next); degree++ {
		next[degree] += next[degree-1]
	}
	x.candidates = spill.Make[candidate](x.arena, g.Vertices())
	for ordinal := range g.Vertices() {
		degree := x.neighbors.Degree(g.AtOrdinal(ordinal))
		x.candidates[next[degree]] = candidate{uint32(ordinal), uint32(degree)}
		next[degree]++
	}
	x.degreeEnds = next
}

func (x *index) listSharers(ctx context.Context, g *graph.Graph) error {
	first := spill.Make[int](x.arena, g.Vertices()+1)
	x.sharers = &local.Graph{First: first, Targets: spill.Make[vertex.ID](x.arena, len(x.neighbors.Targets))}
	for _, w := range x.neighbors.Targets {
		first[w]++
	}
	// Each entry becomes the end of its row, and then moves to the start as the row is filled backwards.
	end, steps := 0, 0.0
	for w, length := range first {
		end += length
		first[w] = end
		steps += float64(float64(length) * float64(length))
	}
	x.turns = int(min(1+steps/stepsPerTurn, mostTurns))
	for place := g.Vertices() - 1; place >= 0; place-- {
		if place%4096 == 0 && ctx.Err() != nil {
			return context.Cause(ctx)
		}
		for _, w := range x.neighbors.Row(g.AtOrdinal(int(x.candidates[place].ordinal))) {
			first[w]--
			x.sharers.Targets[first[w]] = vertex.ID(place)
		}
	}
	return nil
}
