package greedy

import (
	"context"
	"slices"

	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/vertex"
)

// A swapper frees colours by Kempe's interchange. If no chain of the colours a and b leads from a neighbour of v that
// has a to a neighbour that has b, then swapping the two colours along the chains from the first kind leaves v with no
// neighbour of colour a.
type swapper struct {
	graph  *graph.Graph
	colors []uint32
	marks  []uint8
	chain  []vertex.ID
	effort int64 // edges that may still be looked at
}

const (
	besideVertex = 1 << iota
	inChain
)

// interchange empties the last colour until it fails to, or runs out of effort.
func interchange(ctx context.Context, g *graph.Graph, colors []uint32) {
	s := swapper{
		graph:  g,
		colors: colors,
		marks:  make([]uint8, len(colors)),
		effort: 20*(g.Edges()+int64(len(colors))) + 50_000_000,
	}
	for last := slices.Max(colors); last > 0; last-- {
		for v := range colors {
			if colors[v] == last && (ctx.Err() != nil || !s.recolor(vertex.ID(v))) {
				return
			}
		}
	}
}

// recolor gives v a lower colour, and reports whether it could.
func (s *swapper) recolor(v vertex.ID) bool {
	neighbors := s.graph.Neighbors(v, graph.Both)
	last := s.colors[v]
	byColor := make([][]vertex.ID, last+1)
	for _, u := range neighbors {
		s.marks[u] = besideVertex
		byColor[s.colors[u]] = append(byColor[s.colors[u]], u)
	}
	defer func() {
		for _, u := range neighbors {
			s.marks[u] = 0
		}
	}()
	if free := slices.IndexFunc(byColor[:last], func(with []vertex.ID) bool { return with == nil }); free >= 0 {
		s.colors[v] = uint32(free)
		return true
	}
	for a := last; a > 0; { // the later colours are the rarer, so their chains are short
		a--
		for b := a; b > 0 && s.effort > 0; {
			b--
			if s.swap(byColor[a], a, b) {
				s.colors[v] = a
				return true
			}
		}
	}
	return false
}

// swap exchanges the colours a and b along the chains from starts, unless a chain comes back to a neighbour of the
// vertex that is being recoloured.
func (s *swapper) swap(starts []vertex.ID, a, b uint32) (swapped bool) {
	s.chain = s.chain[:0]
	swapped = true
	reach := func(u vertex.ID) {
		if s.marks[u]&inChain == 0 {
			s.marks[u] |= inChain
			s.chain = append(s.chain, u)
			swapped = swapped && (s.marks[u]&besideVertex == 0 || s.colors[u] == a)
		}
	}
	for _, u := range starts {
		reach(u)
	}
	for i := 0; i < len(s.chain) && swapped; i++ {
		neighbors := s.graph.Neighbors(s.chain[i], graph.Both)
		s.effort -= int64(len(neighbors))
		for _, u := range neighbors {
			if s.colors[u] == a || s.colors[u] == b {
				reach(u)
			}
		}
	}
	for _, u := range s.chain {
		s.marks[u] &^= inChain
		if swapped {
			s.colors[u] ^= a ^ b
		}
	}
	return swapped
}
