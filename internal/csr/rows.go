package csr

import (
	"sync/atomic"

	"github.com/pregel-go/pregel/internal/fault"
	"github.com/pregel-go/pregel/spill"
)

// A Tile holds the rows of consecutive vertices, each in ascending order of
// neighbour. In memory a block is one tile. In a store a tile is a page, and a
// row that does not fit goes on in the next tile.
type Tile struct {
	First   uint32   // vertex of the first row
	Offsets []uint32 // row i is Targets[Offsets[i]:Offsets[i+1]]
	Targets []uint32
	Weights Weights
}

// End returns the vertex after the tile's last.
func (t *Tile) End() uint32 { return t.First + uint32(len(t.Offsets)) - 1 }

// Span returns where the arcs of v lie in the tile; nowhere, if it has none here.
func (t *Tile) Span(v uint32) (lo, hi int) {
	if i := uint(v - t.First); i+1 < uint(len(t.Offsets)) {
		return int(t.Offsets[i]), int(t.Offsets[i+1])
	}
	return 0, 0
}

// Rows is the arcs on one side of every vertex.
type Rows struct {
	Arcs []uint64 // by block

	resident []Tile // by block; nil for a store

	overlay *overlay // of a draft

	store  *spill.Store
	layout *Layout
	side   Side
	kind   WeightKind
	counts []uint32                    // of tiles, by block
	loaded [2][]atomic.Pointer[[]Tile] // by block, without weights and with
}

// Resident returns the one tile of each block of a graph in memory, and otherwise nil.
func (r *Rows) Resident() []Tile { return r.resident }

// Tiles returns the tiles of a block. Stored pages are checked when they are
// first asked for, and damage is thrown as a fault. Their weights are separate
// pages, left unread unless weighted is set.
func (r *Rows) Tiles(block int, weighted bool) []Tile {
	if r.resident != nil {
		return r.resident[block:][:1]
	}
	return r.stored(block, weighted)
}

func (r *Rows) stored(block int, weighted bool) []Tile {
	if r.overlay != nil {
		return r.overlay.tiles(block, weighted)
	}
	slot := &r.loaded[0][block]
	if weighted && r.kind != Unit {
		slot = &r.loaded[1][block]
	}
	if tiles := slot.Load(); tiles != nil {
		return *tiles
	}
	tiles := make([]Tile, r.counts[block])
	if slot == &r.loaded[0][block] {
		for i := range tiles {
			number := tilePage(targetPages, r.side, block, i)
			var ok bool
			if tiles[i], ok = decodeTile(r.page(number), r.layout.Starts[block], r.layout.Starts[block+1]); !ok {
				fault.Throwf("the store is %w: page %#x is not a tile", spill.ErrDamaged, number)
			}
		}
	} else {
		copy(tiles, r.stored(block, false))
		for i := range tiles {
			tiles[i].Weights = Weights{r.kind, r.page(tilePage(weightPages, r.side, block, i))}
		}
	}
	slot.Store(&tiles)
	return tiles
}

func (r *Rows) page(number uint64) []byte {
	page, err := r.store.Page(number)
	fault.Check(err)
	return page
}

func (r *Rows) forget() {
	for _, slots := range r.loaded {
		for i := range slots {
			slots[i].Store(nil)
		}
	}
}
