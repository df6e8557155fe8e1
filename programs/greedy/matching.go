package greedy

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/pregel-go/pregel/bsp"
	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/programs/internal/edges"
	"github.com/pregel-go/pregel/programs/internal/random"
	"github.com/pregel-go/pregel/vertex"
)

// A suit is a vertex's standing offer to be matched with a neighbour.
type suit struct {
	to   vertex.ID // the neighbour; the vertex itself at first, and taken once it is matched
	salt uint32    // the vertex's part in the priorities of its edges
}

const taken = vertex.ID(math.MaxUint32)

// courtship has each vertex offer itself along its first edge to a free neighbour, in a random order of the edges. Two
// vertices that offer to each other are matched. The first edge of all always joins such a pair, and a fixed share of
// the edges goes in each round. A vertex's value is its mate, or the vertex itself.
type courtship struct{ suits *vertex.Board[suit] }

func (p *courtship) Setup(s *vertex.Setup) { p.suits = vertex.NewBoard[suit](s) }

func (p *courtship) Compute(v *vertex.Vertex[vertex.ID, struct{}], _ []struct{}) {
	own := p.suits.Read(v.ID())
	switch answer := p.suits.Read(own.to).to; {
	case v.Superstep() == 0:
		own = suit{v.ID(), v.Rand().Uint32()}
		*v.Value() = v.ID()
	case own.to == v.ID() || answer == taken:
		own.to = p.favorite(v, own.salt)
		if own.to == v.ID() {
			v.Retire()
		}
	case answer == v.ID():
		*v.Value(), own.to = own.to, taken
		v.Retire()
	}
	p.suits.Post(v, own)
}

// favorite returns the far end of the vertex's first free edge, or the vertex itself if it has none.
func (p *courtship) favorite(v *vertex.Vertex[vertex.ID, struct{}], salt uint32) vertex.ID {
	best := v.ID()
	most := uint64(0)
	for _, u := range v.Neighbors(graph.Both) {
		if other := p.suits.Read(u); other.to != taken && u != v.ID() {
			// Ties go to the least ID, which both ends of an edge agree on.
			priority := random.Mix(uint64(salt)+uint64(other.salt)) | 1
			if priority > most || priority == most && u < best {
				best, most = u, priority
			}
		}
	}
	return best
}

// Matching pairs vertices along edges until no two free vertices are neighbours, which makes at least half as many
// pairs as are possible. Each vertex's value is its mate, or the vertex itself if it is free. It takes O(log V)
// supersteps with high probability, and no messages.
func Matching(ctx context.Context, g *graph.Graph, options ...bsp.Option) (*bsp.Result[vertex.ID], error) {
	return bsp.Run(ctx, g, new(courtship), options...)
}

// VertexCoverResult finds a set that has an end of every edge, and is at most twice the size of the smallest: the
// vertices of a [Matching], and the vertices with a self-loop. A vertex's value says whether it is a member. The result
// can be left [bsp.InParts].
func VertexCoverResult(ctx context.Context, g *graph.Graph, options ...bsp.Option) (*bsp.Result[bool], error) {
	mates, err := Matching(ctx, g, options...)
	if err != nil {
		return nil, err
	}
	loops := g.Info().SelfLoops > 0
	return bsp.Derive(mates, func(v, mate vertex.ID) bool {
		return mate != v || loops && slices.Contains(g.Neighbors(v, graph.Out), v)
	}), nil
}

// VerifyMatching checks that mates are mutual and neighbours, and that no edge is free.
func VerifyMatching(g *graph.Graph, mates *bsp.Result[vertex.ID]) error {
	for v, mate := range mates.All() {
		if mate != v && (mates.Value(mate) != v || !slices.Contains(g.Neighbors(v, graph.Both), mate)) {
			return fmt.Errorf("vertex %s has the mate %s, which is no neighbour or has another",
				g.Name(v), g.Name(mate))
		}
	}
	for e := range edges.All(g) {
		if mates.Value(e.From) == e.From && mates.Value(e.To) == e.To {
			return fmt.Errorf("the neighbours %s and %s are both free", g.Name(e.From), g.Name(e.To))
		}
	}
	return nil
}

// VerifyVertexCoverResult checks that every edge has an end among the members.
func VerifyVertexCoverResult(g *graph.Graph, members *bsp.Result[bool]) error {
	for v := range g.All() {
		if members.Value(v) {
			continue
		}
		neighbors := g.Neighbors(v, graph.Out)
		if i := slices.IndexFunc(neighbors, func(u vertex.ID) bool { return !members.Value(u) }); i >= 0 {
			return fmt.Errorf("the edge %s %s has no end in the set", g.Name(v), g.Name(neighbors[i]))
		}
	}
	return nil
}
