package csr

import (
	"sync"
	"sync/atomic"

	"github.com/pregel-go/pregel/internal/base/paging"
)

// A Tile holds the rows of consecutive vertices, each in ascending order of
// neighbour. In memory a block is one tile. In a store a tile has a bounded size, and
// a row that does not fit goes on in the next tile.
//
// Of a stored tile only First and Offsets, its outline, are there at once. Its arcs
// must be read through a [Reader].
type Tile struct {
	First   uint32   // vertex of the first row
	Offsets []uint32 // row i is Targets[Offsets[i]:Offsets[i+1]]
	Targets []uint32
	Weights Weights
	stored  *storedTile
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

	numbered sync.Once
	firsts   []uint64 // of [FirstArcs]

	resident []Tile // by block; nil for a store

	overlay *overlay // of a draft

	store     *paging.Store
	layout    *Layout
	side      Side
	kind      WeightKind
	counts    []uint32       // of tiles, by block
	loaded    []atomic.Value // []Tile by block. Every importer would compile an atomic.Pointer again
	favorites *favorites
	long      *longRows
	revisited []atomic.Int64 // arcs unpacked for single vertices, by block
}

// Resident returns the one tile of each block of a graph in memory, and otherwise nil.
func (r *Rows) Resident() []Tile { return r.resident }

// Tiles returns the tiles of a block. Damage to a store is thrown as a fault.
func (r *Rows) Tiles(block int) []Tile {
	if r.resident != nil {
		return r.resident[block:][:1]
	}
	return r.stored(block)
}

func (r *Rows) stored(block int) []Tile {
	if r.overlay != nil {
		return r.overlay.tiles(block)
	}
	if tiles := r.known(block); tiles != nil {
		return tiles
	}
	tiles := make([]Tile, r.counts[block])
	for i := range tiles {
		tiles[i] = r.loadTile(block, i)
	}
	r.loaded[block].Store(tiles)
	return tiles
}

// known returns the tiles of a stored block, if they have been loaded.
func (r *Rows) known(block int) []Tile {
	tiles, _ := r.loaded[block].Load().([]Tile)
	return tiles
}

func (r *Rows) forget() {
	for i := range r.loaded {
		r.loaded[i].Store([]Tile(nil))
	}
}
