package spanning

import (
	"math"

	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/vertex"
)

// lean is [boruvka] for a sparse graph whose neighbours lie close together, where a vertex can look through its edges
// again as cheaply as it can remember the lightest. A vertex's value is only the edge by which it hooked, or a
// self-loop if it has not hooked. The values are half the size and change only in the round of the hook, which counts
// when they are paged. A hook has its greater end first until it has been counted, and its lesser end first afterwards.
type lean struct{ boruvka }

func (p *lean) Compute(v *vertex.Vertex[graph.Edge, offer], offers []offer) {
	switch p.phase {
	case starting:
		exit, weight := lightest(v, nil, func(u vertex.ID) bool { return u != v.ID() })
		p.roots.Post(v, exit)
		if exit == inside {
			v.VoteToHalt()
		} else {
			*v.Value() = uncounted(graph.Edge{From: v.ID(), To: exit, Weight: weight})
		}
	case offering:
		p.offer(v)
	case hooking:
		if len(offers) > 0 {
			*v.Value() = uncounted(offers[0].Edge)
			p.roots.Post(v, offers[0].root)
		}
	case jumping:
		root := p.climb(v)
		switch hook := v.Value(); {
		case hook.From <= hook.To:
		case root == v.ID():
			*hook = graph.Edge{}
		default:
			hook.From, hook.To = hook.To, hook.From
			p.newWeight.Add(v, hook.Weight)
			p.newHooks.Add(v, 1)
		}
	}
}

// uncounted returns an edge with its greater end first.
func uncounted(e graph.Edge) graph.Edge {
	return graph.Edge{From: max(e.From, e.To), To: min(e.From, e.To), Weight: e.Weight}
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
