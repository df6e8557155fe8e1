package local

import (
	"github.com/pregel-go/pregel/spill"
	"github.com/pregel-go/pregel/vertex"
)

// A Contractor merges groups of a graph's vertices, to make a smaller graph. It reuses its memory, so a graph can be
// contracted again and again.
type Contractor struct {
	arena   *spill.Arena
	starts  []int       // where each group begins in members
	members []vertex.ID // the vertices, sorted by group
	places  []int       // the last arc made to each group, plus one
	graphs  [2]Graph    // the contracted graphs, which are overwritten by turns
	turn    int
}

// NewContractor returns a Contractor for graphs of up to n vertices.
func NewContractor(arena *spill.Arena, n int) *Contractor {
	return &Contractor{
		arena:   arena,
		starts:  spill.Make[int](arena, n+2),
		members: spill.Make[vertex.ID](arena, n),
		places:  spill.Make[int](arena, n),
	}
}

// Contract returns a graph with a vertex for each group, without self-loops and with parallel edges added up. The slice
// group gives each vertex of g a number below groups. The new graph is valid until the second call after this call.
func (c *Contractor) Contract(g *Graph, group []vertex.ID, groups int) *Graph {
	starts := c.starts[:groups+2]
	between := 0
	clear(starts)
	clear(c.places[:groups])
	for v, own := range group {
		starts[own+2]++
		for _, u := range g.Row(vertex.ID(v)) {
			if group[u] != own {
				between++
			}
		}
	}
	for i := range groups {
		starts[i+2] += starts[i+1]
	}
	for v, own := range group {
		c.members[starts[own+1]] = vertex.ID(v)
		starts[own+1]++
	}
	small := c.next(groups, min(between, groups*min(groups, between)))
	for own := range vertex.ID(groups) {
		for _, v := range c.members[starts[own]:starts[own+1]] {
			for arc := g.First[v]; arc < g.First[v+1]; arc++ {
				switch to := group[g.Targets[arc]]; {
				case to == own:
				case c.places[to] > small.First[own]:
					small.Weights[c.places[to]-1] += g.Weight(arc)
				default:
					small.Targets = append(small.Targets, to)
					small.Weights = append(small.Weights, g.Weight(arc))
					c.places[to] = len(small.Targets)
				}
			}
		}
		small.First[own+1] = len(small.Targets)
	}
	return small
}

// next returns an empty graph, with room for the given numbers of vertices and arcs.
func (c *Contractor) next(vertices, arcs int) *Graph {
	g := &c.graphs[c.turn%2]
	c.turn++
	if cap(g.First) <= vertices {
		g.First = spill.Make[int](c.arena, min(vertices+vertices/2, len(c.members))+1)
	}
	if cap(g.Targets) <= arcs {
		g.Targets = spill.Make[vertex.ID](c.arena, arcs+arcs/4+1)
		g.Weights = spill.Make[float64](c.arena, arcs+arcs/4+1)
	}
	g.First, g.Targets, g.Weights = g.First[:vertices+1], g.Targets[:0], g.Weights[:0]
	return g
}
