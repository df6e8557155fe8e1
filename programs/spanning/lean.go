package spanning

import (
	"math"

	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/vertex"
)

// lean is [boruvka] for a sparse graph whose neighbours lie close together, where a vertex can look through its edges
// again as cheaply as it can remember the lightest. A vertex's value is only the edge by which it hooked, or a
// self-loop if it has not hooked. The values are half the size, and each is written once and never read, which counts
// when they are paged. So until a root knows that its hook holds, the edge is in a message to itself.
type lean struct{ boruvka }

func (p *lean) Compute(v *vertex.Vertex[graph.Edge, offer], offers []offer) {
	switch p.phase {
	case starting:
		first := firstHook(v)
		p.roots.Post(v, first.To)
		if first.To == inside {
			v.VoteToHalt()
		}
	case offering:
		p.offer(v)
	case hooking:
		if len(offers) > 0 {
			p.roots.Post(v, offers[0].root)
			v.Send(v.ID(), offers[0])
		}
	case jumping:
		switch root := p.climb(v); {
		case root == v.ID():
		case v.Superstep() == 1:
			p.keep(v, firstHook(v))
		case len(offers) > 0:
			p.keep(v, offers[0].Edge)
		}
	}
}

// firstHook returns the edge that a vertex takes in the first round, in which it is a component of its own.
func firstHook(v *vertex.Vertex[graph.Edge, offer]) graph.Edge {
	exit, weight := lightest(v, nil, func(u vertex.ID) bool { return u != v.ID() })
	return graph.Edge{From: v.ID(), To: exit, Weight: weight}
}

// keep adds the vertex's hook to the forest.
func (p *lean) keep(v *vertex.Vertex[graph.Edge, offer], hook graph.Edge) {
	*v.Value() = hook
	p.newWeight.Add(v, hook.Weight)
	p.newHooks.Add(v, 1)
}

// offer sends the vertex's lightest edge out of its component to the root, or halts the vertex if it has no such edge.
// Most of the run is spent here, so the loop of [lightest] is written out, without its calls.
func (p *lean) offer(v *vertex.Vertex[graph.Edge, offer]) {
	root := p.roots.Read(v.ID())
	least := offer{Edge: graph.Edge{From: v.ID(), To: inside, Weight: math.Inf(1)}}
	for u, weight := range v.Edges(graph.Both) {
		other := p.roots.Read(u)
		if other != root && other != inside && (weight < least.Weight || weight == least.Weight && u < least.To) {
			least.To, least.Weight = u, weight
			least.root = other
		}
	}
	if least.To == inside {
		p.roots.Post(v, inside)
		v.VoteToHalt()
	} else {
		v.Send(root, least)
	}
}
