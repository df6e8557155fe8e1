package csr

import (
	"context"
	"sync"
	"sync/atomic"

	"github.com/pregel-go/pregel/internal/base/fault"
	"github.com/pregel-go/pregel/internal/base/mem"
	"github.com/pregel-go/pregel/internal/base/parallel"
)

// A reverser tracks whether the in-side of a directed graph in memory has been built.
type reverser struct {
	once   sync.Once
	built  atomic.Bool
	missed atomic.Int64 // arcs pushed that could have been pulled
}

// WorthReading reports whether a side should be read where reading it would save pushing the given number of arcs. A
// side that must first be built is worth reading once doing without it has cost as much as building it will. That is at
// once for PageRank, and never for a single search.
func (g *Graph) WorthReading(side Side, arcs int64) bool {
	ready := side == Out || !g.Directed || g.store != nil || g.reverse.built.Load()
	return ready || g.reverse.missed.Add(arcs) >= g.Arcs
}

// transpose builds the in-side by counting sort. Each worker takes a range of
// heads and goes through all arcs in order, so it needs no locks, and the rows
// come out sorted.
func (g *Graph) transpose() {
	var arena mem.Arena
	defer arena.Free()
	out, layout := g.sides[Out], &g.Layout
	// Beyond a few workers, reading every arc costs more than sharing the writes saves.
	workers := min(parallel.Workers(0), 8)
	inParts := func(cuts []uint32, body func(lo, hi uint32)) {
		part := func(_, i int) { body(cuts[i], cuts[i+1]) }
		fault.Check(parallel.For(context.Background(), workers, len(cuts)-1, part))
	}

	next := mem.Make[uint32](&arena, g.Vertices) // first the in-degrees, and then the next free place in each row
	inParts(layout.Balance(workers, out.Arcs), func(lo, hi uint32) { countHeads(out.resident, next[lo:hi], lo) })
	arcs := make([]uint64, layout.Blocks())
	for v, degree := range next {
		arcs[layout.Block(uint32(v))] += uint64(degree)
	}
	in := g.allocateRows(arcs)
	for b := range in.resident {
		t := &in.resident[b]
		for i := range layout.Size(b) {
			v := t.First + uint32(i)
			t.Offsets[i+1], next[v] = t.Offsets[i]+next[v], t.Offsets[i]
		}
	}
	place := [...]func(*Graph, *Rows, []uint32, uint32){
		Unit: placeArcs[struct{}], Uint8: placeArcs[[1]byte], Uint16: placeArcs[[2]byte],
		Float32: placeArcs[[4]byte], Float64: placeArcs[[8]byte],
	}[g.Weights.Kind]
	inParts(layout.Balance(workers, arcs), func(lo, hi uint32) { place(g, in, next[lo:hi], lo) })
	g.sides[In] = in
	g.reverse.built.Store(true)
}

func countHeads(tiles []Tile, degrees []uint32, first uint32) {
	for i := range tiles {
		for _, head := range tiles[i].Targets {
			if at := uint(head - first); at < uint(len(degrees)) {
				degrees[at]++
			}
		}
	}
}

// placeArcs copies the arcs whose heads are first to first+len(next) into their rows.
func placeArcs[W any](g *Graph, in *Rows, next []uint32, first uint32) {
	for b := range g.sides[Out].resident {
		from := &g.sides[Out].resident[b]
		for tail := from.First; tail < from.End(); tail++ {
			lo, hi := from.Span(tail)
			for i, head := range from.Targets[lo:hi] {
				at := uint(head - first)
				if at >= uint(len(next)) {
					continue
				}
				to, place := &in.resident[g.Layout.Block(head)], next[at]
				next[at]++
				to.Targets[place] = tail
				if mem.SizeOf[W]() > 0 {
					mem.View[W](to.Weights.Raw)[place] = mem.View[W](from.Weights.Raw)[lo+i]
				}
			}
		}
	}
}
