package flow

import (
	"context"

	"github.com/pregel-go/pregel/spill"
	"github.com/pregel-go/pregel/vertex"
)

// A sweep is the third rule of a [contraction], for graphs such as ladders and tori, on which the other two rules merge
// only a few vertices in each round. It grows one set from vertex 0. A neighbour of the set joins the set once as much
// as the bound can flow from that neighbour into the set; if less can, the flow has found a lighter cut.
//
// The flows of earlier vertices are left in place, as Hao and Orlin (1994) leave them. They change no later maximum,
// and a long way round the graph is then found once and not for each vertex. The next vertex is the one that has the
// most room toward the set. The set then grows along those flows; growing against them would cancel them.
type sweep struct {
	*contraction
	twin     []int     // the opposite of each arc
	residual []float64 // the capacity that each arc has left
	joined   []bool    // whether each vertex is in the set

	// These belong to the latest search for a path.
	searches uint64
	seenBy   []uint64
	via      []int // the arc by which each vertex was reached
	reached  []vertex.ID

	effort int // the arcs that may still be looked at
}

// newSweep returns a sweep for the contraction's present graph, and for the smaller graphs that follow.
func newSweep(arena *spill.Arena, s *contraction) *sweep {
	n := s.graph.Vertices()
	arcs := len(s.graph.Targets)
	return &sweep{
		contraction: s, twin: spill.Make[int](arena, arcs), residual: spill.Make[float64](arena, arcs),
		joined: spill.Make[bool](arena, n),
		seenBy: spill.Make[uint64](arena, n), via: spill.Make[int](arena, n), reached: spill.Make[vertex.ID](arena, n),
	}
}

// run merges vertices until all are one or the effort is spent. The graph must have no loops or parallel edges.
func (s *sweep) run(ctx context.Context, effort int) {
	g, first := s.graph, s.least
	s.findTwins()
	for arc := range g.Targets {
		s.residual[arc] = min(g.Weight(arc), first)
	}
	clear(s.joined)
	s.effort = effort
	going := true
	s.heap.Lower(0, 0)
	for s.heap.Len() > 0 { // The heap must be left empty.
		v := s.heap.Pop()
		// Once the bound has fallen far, the flows so far have too few digits for it.
		going = going && s.least >= first/2 && ctx.Err() == nil && (v == 0 || s.drain(v))
		if going {
			s.join(v)
		}
	}
}

// join adds a vertex to the set, and lets its neighbours move up in the heap.
func (s *sweep) join(v vertex.ID) {
	g := s.graph
	s.merge(0, v)
	s.joined[v] = true
	for arc := g.First[v]; arc < g.First[v+1]; arc++ {
		if u := g.Targets[arc]; !s.joined[u] {
			s.attachment[u] += s.residual[s.twin[arc]]
			s.heap.Lower(u, -s.attachment[u])
		}
	}
}

// findTwins pairs each arc with its opposite.
func (s *sweep) findTwins() {
	g := s.graph
	// Each vertex first collects the arcs that enter it, by ascending tail, in the places of its own arcs.
	// The residuals are not in use yet, and hold the tails meanwhile.
	next := s.via[:g.Vertices()]
	copy(next, g.First)
	for v := range vertex.ID(g.Vertices()) {
		for arc := g.First[v]; arc < g.First[v+1]; arc++ {
			at := &next[g.Targets[arc]]
			s.twin[*at] = arc
			s.residual[*at] = float64(v)
			*at++
		}
	}
	entering := s.via // the arc that enters v from each tail
	for v := range vertex.ID(g.Vertices()) {
		for at := g.First[v]; at < g.First[v+1]; at++ {
			entering[int(s.residual[at])] = s.twin[at]
		}
		for arc := g.First[v]; arc < g.First[v+1]; arc++ {
			s.twin[arc] = entering[g.Targets[arc]]
		}
	}
}

// drain sends as much as the bound from a vertex into the set, or lowers the bound to what can be sent.
// It reports false if the effort ran out before either.
func (s *sweep) drain(v vertex.ID) bool {
	g := s.graph
	negligible := s.least * 0x1p-60 // no whole number is negligible beside a bound below 2^53
	left := s.least
	for arc := g.First[v]; arc < g.First[v+1]; arc++ {
		if s.joined[g.Targets[arc]] {
			left -= s.push(arc, min(left, s.residual[arc]))
		}
	}
	for left > negligible {
		end, found := s.findPath(v, negligible)
		if s.effort < 0 {
			return false
		} else if !found {
			s.weighReached()
			break
		}
		amount := left
		for u := end; u != v; u = g.Targets[s.twin[s.via[u]]] {
			amount = min(amount, s.residual[s.via[u]])
		}
		for u := end; u != v; u = g.Targets[s.twin[s.via[u]]] {
			s.push(s.via[u], amount)
		}
		left -= amount
	}
	return true
}

func (s *sweep) push(arc int, amount float64) float64 {
	s.residual[arc] -= amount
	s.residual[s.twin[arc]] += amount
	return amount
}

// findPath searches by breadth from a vertex, along the arcs that have room, for a member of the set.
func (s *sweep) findPath(start vertex.ID, negligible float64) (end vertex.ID, found bool) {
	g := s.graph
	s.searches++
	s.reached = append(s.reached[:0], start)
	s.seenBy[start] = s.searches
	for i := 0; i < len(s.reached); i++ {
		v := s.reached[i]
		for arc := g.First[v]; arc < g.First[v+1]; arc++ {
			s.effort--
			u := g.Targets[arc]
			if s.seenBy[u] == s.searches || s.residual[arc] <= negligible {
				continue
			}
			s.seenBy[u], s.via[u] = s.searches, arc
			if s.joined[u] {
				return u, true
			}
			s.reached = append(s.reached, u)
		}
	}
	return 0, false
}

// weighReached takes what the last search has reached for one side of a cut. The cut is weighed by its own
// edges, since the flows have been rounded.
func (s *sweep) weighReached() {
	g, weight := s.graph, 0.0
	for _, v := range s.reached {
		for arc := g.First[v]; arc < g.First[v+1]; arc++ {
			if s.seenBy[g.Targets[arc]] != s.searches {
				weight += g.Weight(arc)
			}
		}
	}
	s.propose(weight, s.reached...)
}
