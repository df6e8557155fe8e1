package spanning

import (
	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/vertex"
)

// lean is [boruvka] for a sparse graph whose neighbours lie close together, where a vertex can look through its edges
// again as cheaply as it can remember the lightest. A vertex's value is only the edge by which it hooked, or a
// self-loop if it has not hooked. The values are half the size and are written once, which counts when they are paged.
type lean struct{ boruvka }

func (p *lean) Compute(v *vertex.Vertex[graph.Edge, offer], offers []offer) {
	switch p.phase {
	case starting:
		exit, weight := lightest(v, nil, func(u vertex.ID) bool { return u != v.ID() })
		p.roots.Post(v, exit)
		if exit == inside {
			v.VoteToHalt()
		} else {
			*v.Value() = graph.Edge{From: v.ID(), To: exit, Weight: weight}
		}
	case offering:
		root := p.roots.Read(v.ID())
		exit, weight := lightest(v, nil, func(u vertex.ID) bool {
			other := p.roots.Read(u)
			return other != root && other != inside
		})
		if exit == inside {
			p.roots.Post(v, inside)
			v.VoteToHalt()
		} else {
			v.Send(root, offer{graph.Edge{From: v.ID(), To: exit, Weight: weight}, p.roots.Read(exit)})
		}
	case hooking:
		if len(offers) > 0 {
			*v.Value() = offers[0].Edge
			p.roots.Post(v, offers[0].root)
			v.Send(v.ID(), offer{}) // a reminder, so that the other vertices need not read their values
		}
	case jumping:
		stays := p.climb(v) == v.ID()
		switch fresh := len(offers) > 0 || v.Superstep() == 1; {
		case fresh && stays:
			*v.Value() = graph.Edge{}
		case fresh:
			p.newWeight.Add(v, v.Value().Weight)
			p.newHooks.Add(v, 1)
		}
	}
}
