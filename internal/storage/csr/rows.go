package csr

import (
	"sync"
	"sync/atomic"

	"github.com/pregel-go/pregel/internal/base/fault"
	"github.com/pregel-go/pregel/internal/base/paging"
	"github.com/pregel-go/pregel/internal/storage/paged"
	"github.com/pregel-go/pregel/internal/storage/tile"
	"github.com/pregel-go/pregel/spill"
)

// Rows holds the arcs on one side of every vertex. It is safe for concurrent use.
type Rows struct {
	Arcs []uint64 // the number of arcs in each block

	numbered sync.Once
	firsts   []uint64 // the result of [FirstArcs], once it is needed

	resident []Tile // the one tile of each block; nil unless the graph is in memory

	overlay *overlay // nil unless the rows belong to a draft

	store  *paging.Store
	layout *Layout
	side   Side
	kind   WeightKind
	counts []uint32 // the number of tiles in each block
	// loaded holds the []Tile of each block. It is no atomic.Pointer, which every importer would compile again.
	loaded    []atomic.Value
	cache     *unpackedCache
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

func (r *Rows) page(series paged.Series, block, serial int) *paging.Page {
	return r.store.Page(tilePage(series, r.side, block, serial))
}

// loadTile reads the outline of tile i of a block, and finds the tile's other pages.
func (r *Rows) loadTile(block, i int) Tile {
	pages := tile.Pages{
		Outline: r.page(paged.OutlinePages, block, i),
		Weights: func() *paging.Page { return r.page(paged.WeightPages, block, i) },
	}
	if r.store.Version > 1 {
		pages.Packed = func() *paging.Page { return r.page(paged.PackedPages, block, i) }
	}
	t, ok := tile.Load(pages, r.kind, r.layout.Starts[block], r.layout.Starts[block+1])
	if !ok {
		number := tilePage(paged.OutlinePages, r.side, block, i)
		fault.Throwf("%s is %w: page %#x is not a tile", r.store.Dir, spill.ErrDamaged, number)
	}
	return t
}
