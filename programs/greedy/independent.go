package greedy

import (
	"context"
	"fmt"
	"slices"

	"github.com/pregel-go/pregel/bsp"
	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/vertex"
)

// joined is the message of a vertex that has joined the set. It outweighs any number of neighbours that send 1 to make
// way, and no vertex has enough neighbours for a sum of these messages to overflow.
const joined = -1 << 31

// independent has a vertex join the set once every neighbour before it has made way, and make way once any neighbour
// has joined. A vertex's value is how many neighbours it still waits for, and in the end 0 for a member.
type independent struct{ queue }

func (p *independent) Compute(v *vertex.Vertex[int64, int64], messages []int64) {
	waiting := v.Value()
	switch {
	case v.Superstep() == 0:
		join(&p.queue, v)
		return
	case v.Superstep() == 1:
		*waiting = p.ahead(v.ID(), v.Neighbors(graph.Both))
	case messages[0] > 0:
		*waiting -= messages[0]
	default:
		for _, u := range v.Neighbors(graph.Both) {
			if p.before(v.ID(), u) {
				v.Send(u, 1)
			}
		}
		v.Retire()
	}
	v.VoteToHalt()
	if *v.Value() == 0 {
		v.BroadcastAlong(graph.Both, joined)
		v.Retire()
	}
}

func (p *independent) run(ctx context.Context, g *graph.Graph, options []bsp.Option) (*bsp.Result[bool], error) {
	waiting, err := bsp.Run(ctx, g, p, options...)
	if err != nil {
		return nil, err
	}
	return bsp.Derive(waiting, func(_ vertex.ID, left int64) bool { return left == 0 }), nil
}

// IndependentSetResult finds a set with no edge inside it, to which no vertex can be added. A vertex's value says
// whether it is a member. It takes O(V+E) work, and O(log V) supersteps with high probability. The result can be left
// [bsp.InParts].
func IndependentSetResult(ctx context.Context, g *graph.Graph, options ...bsp.Option) (*bsp.Result[bool], error) {
	return new(independent).run(ctx, g, options)
}

// DominatingSetResult finds a set that every other vertex has a neighbour in, and from which no member can be left out.
// It is an [IndependentSetResult] that takes hubs first, and promises nothing about how near to the smallest the set
// is. [VerifyIndependentSetResult] checks it.
func DominatingSetResult(ctx context.Context, g *graph.Graph, options ...bsp.Option) (*bsp.Result[bool], error) {
	return (&independent{queue{ByDegree: true}}).run(ctx, g, options)
}

// VerifyIndependentSetResult checks that a vertex is a member exactly if none of its neighbours is.
// That is also the check of a [DominatingSetResult].
func VerifyIndependentSetResult(g *graph.Graph, members *bsp.Result[bool]) error {
	for v := range g.All() {
		isOtherMember := func(u vertex.ID) bool { return u != v && members.Value(u) }
		switch beside := slices.ContainsFunc(g.Neighbors(v, graph.Both), isOtherMember); {
		case beside && members.Value(v):
			return fmt.Errorf("vertex %s is in the set, and so is a neighbour", g.Name(v))
		case !beside && !members.Value(v):
			return fmt.Errorf("neither vertex %s nor any neighbour is in the set", g.Name(v))
		}
	}
	return nil
}
