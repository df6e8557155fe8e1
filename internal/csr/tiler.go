package csr

import (
	"github.com/pregel-go/pregel/internal/fault"
	"github.com/pregel-go/pregel/internal/mem"
	"github.com/pregel-go/pregel/internal/parallel"
	"github.com/pregel-go/pregel/internal/shuffle"
	"github.com/pregel-go/pregel/spill"
)

// A Tiler fills the tiles of one block after another from their sorted arcs.
type Tiler struct {
	layout *Layout
	rows   *Rows
	block  int
	tile   Tile // its offsets and targets grow into their capacity

	store *spill.Writer // if set, tile is a buffer that is written out when full
	page  []uint32
	_     parallel.Pad
}

func newTiler(g *Graph, rows *Rows, store *spill.Writer) *Tiler {
	t := &Tiler{layout: &g.Layout, rows: rows, store: store}
	if store != nil {
		arcs, kind := g.Budget.PageSize()/4, g.Weights.Kind
		t.tile = Tile{Targets: make([]uint32, arcs), Weights: Weights{kind, make([]byte, arcs*kind.Size())}}
	}
	return t
}

// Begin starts a block.
func (t *Tiler) Begin(block int) {
	t.block = block
	if t.store == nil {
		t.tile = t.rows.resident[block]
	}
	t.restart(t.layout.Starts[block])
}

func (t *Tiler) restart(first uint32) {
	t.tile.First, t.tile.Offsets, t.tile.Targets = first, append(t.tile.Offsets[:0], 0), t.tile.Targets[:0]
}

// AddArcs adds to the block arcs from the vertex To to its neighbour From.
func AddArcs[W mem.Slot](t *Tiler, arcs []shuffle.Record[W]) {
	var weights [256]float64
	for tile := &t.tile; len(arcs) > 0; {
		if len(tile.Targets) == cap(tile.Targets) {
			open := tile.End()
			t.flush(open + 1)
			t.restart(open)
		}
		lo := len(tile.Targets)
		part := arcs[:min(len(arcs), len(weights), cap(tile.Targets)-lo)]
		tile.Targets = tile.Targets[:lo+len(part)]
		targets, open := tile.Targets[lo:], tile.End()
		for i := range part {
			for ; open < part[i].To; open++ {
				tile.Offsets = append(tile.Offsets, uint32(lo+i))
			}
			targets[i], weights[i] = part[i].From, mem.Load(&part[i].Value)
		}
		tile.Weights.Encode(lo, weights[:len(part)])
		arcs = arcs[len(part):]
	}
}

// End completes the block.
func (t *Tiler) End() { t.flush(t.layout.Starts[t.block+1]) }

// flush closes the tile's rows up to the vertex end.
func (t *Tiler) flush(end uint32) {
	tile := &t.tile
	for tile.End() < end {
		tile.Offsets = append(tile.Offsets, uint32(len(tile.Targets)))
	}
	if t.store == nil {
		return
	}
	side, serial := t.rows.side, int(t.rows.counts[t.block])
	t.rows.counts[t.block]++
	t.page = encodeTile(t.page, tile)
	fault.Check(t.store.Put(tilePage(targetPages, side, t.block, serial), mem.Bytes(t.page)))
	if w := tile.Weights; w.Kind != Unit {
		fault.Check(t.store.Put(tilePage(weightPages, side, t.block, serial), w.Raw[:len(tile.Targets)*w.Kind.Size()]))
	}
}
