package tile

import (
	"github.com/pregel-go/pregel/internal/base/mem"
	"github.com/pregel-go/pregel/internal/base/parallel"
	"github.com/pregel-go/pregel/internal/storage/shuffle"
)

// A Tiler fills the tiles of one block after another from their sorted arcs.
type Tiler struct {
	layout *Layout
	block  int
	tile   Tile // the tile being filled; its offsets and targets grow into their capacity

	// Either the tiles exist in resident, and are filled in place; or tile is a buffer, which is passed to emit
	// whenever it is full.
	resident []Tile
	emit     func(block int, t *Tile)
	_        parallel.Pad
}

// NewResidentTiler returns a Tiler that fills in place the tiles of a graph in memory, one for each block.
func NewResidentTiler(layout *Layout, tiles []Tile) *Tiler {
	return &Tiler{layout: layout, resident: tiles}
}

// NewPageTiler returns a Tiler that cuts each block into tiles that suit a page size, and passes each tile to emit.
// The function emit must not keep the tile.
func NewPageTiler(layout *Layout, pageSize int, kind WeightKind, emit func(block int, t *Tile)) *Tiler {
	arcs := pageSize * 3 / 8 // so that most blocks are one tile
	buffer := Tile{Targets: make([]uint32, arcs), Weights: Weights{kind, make([]byte, arcs*kind.Size())}}
	return &Tiler{layout: layout, emit: emit, tile: buffer}
}

// Begin starts a block.
func (t *Tiler) Begin(block int) {
	t.block = block
	if t.emit == nil {
		t.tile = t.resident[block]
	}
	t.restart(t.layout.Starts[block])
}

func (t *Tiler) restart(first uint32) {
	t.tile.First = first
	t.tile.Offsets = append(t.tile.Offsets[:0], 0)
	t.tile.Targets = t.tile.Targets[:0]
}

// AddArcs adds sorted arcs to the Tiler's block. Each arc leads from the vertex To to its neighbour From.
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
	if t.emit != nil {
		full := *tile
		full.Weights.Raw = full.Weights.Raw[:len(tile.Targets)*tile.Weights.Kind.Size()]
		t.emit(t.block, &full)
	}
}
