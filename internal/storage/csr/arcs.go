package csr

import (
	"iter"
	"math"
	"slices"

	"github.com/pregel-go/pregel/internal/base/fault"
	"github.com/pregel-go/pregel/internal/storage/tile"
)

// An Arc is an edge and the place of its cells in the columns of one side. The public type graph.Arc has the same
// fields in the same order, so that one can be viewed as the other.
type Arc struct {
	From, To uint32
	Weight   float64
	Side     Side
	Place    uint64
}

// NoPlace is the place of an edge that has no cells, as it is not in the loaded graph.
const NoPlace = math.MaxUint64

// Between yields the out-arcs that lead from one vertex to another, in order. It yields none for a vertex that a run
// has added.
func (g *Graph) Between(from, to uint32) iter.Seq[Arc] {
	return func(yield func(Arc) bool) {
		if int(from) >= g.Vertices {
			return
		}
		place := g.FirstArc(Out, from)
		for _, t := range g.Rows(Out).Row(&g.Layout, from, true) {
			lo, hi := t.Span(from)
			at, _ := slices.BinarySearch(t.Targets[lo:hi], to)
			for ; lo+at < hi && t.Targets[lo+at] == to; at++ {
				if !yield(Arc{from, to, t.Weights.At(lo + at), Out, place + uint64(at)}) {
					return
				}
			}
			place += uint64(hi - lo)
		}
	}
}

// Arc returns edge i of the edges that v has in a direction. If the cursor reads a draft, loaded is the graph that the
// draft was made from, and the arc has the place that the edge has there.
func (c *Cursor) Arc(v uint32, direction uint8, i int, loaded *Graph) Arc {
	rest := i
	for side := range c.graph.SidesOf(direction) {
		tiles := c.Tiles(side, v, true)
		if degree := tile.Degree(tiles, v); rest >= degree || rest < 0 {
			rest -= degree
			continue
		}
		far, weight := arcAt(tiles, v, rest)
		a := Arc{From: v, To: far, Weight: weight, Side: side}
		if side == In {
			a.From, a.To = far, v
		}
		if c.graph == loaded {
			a.Place = loaded.FirstArc(side, v) + uint64(rest)
			return a
		}
		earlier := 0
		for ; earlier < rest; earlier++ {
			if before, _ := arcAt(tiles, v, rest-earlier-1); before != far {
				break
			}
		}
		return loaded.original(a, earlier)
	}
	fault.Throwf("the vertex has no edge %d, as it has %d in that direction", i, c.Degree(v, direction))
	return Arc{}
}

// arcAt returns the far end and the weight of arc i in the row of v, which must be readable.
func arcAt(tiles []Tile, v uint32, i int) (far uint32, weight float64) {
	lo, hi := tiles[0].Span(v)
	for ; i >= hi-lo; lo, hi = tiles[0].Span(v) {
		i -= hi - lo
		tiles = tiles[1:]
	}
	return tiles[0].Targets[lo+i], tiles[0].Weights.At(lo + i)
}

// original returns the arc of g that an arc of a draft stands for, given how many parallel arcs come before it. An edit
// removes all parallel edges together, so those keep their order.
func (g *Graph) original(a Arc, earlier int) Arc {
	for candidate := range g.Between(a.From, a.To) {
		if earlier == 0 && candidate.Weight == a.Weight {
			return candidate
		}
		earlier--
	}
	a.Place = NoPlace
	return a
}
