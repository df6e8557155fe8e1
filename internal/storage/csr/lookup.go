package csr

import (
	"slices"
	"sync/atomic"

	"github.com/pregel-go/pregel/internal/base/mem"
	"github.com/pregel-go/pregel/internal/storage/tile"
	"github.com/pregel-go/pregel/spill"
)

// This file serves callers that ask a graph about one vertex, from any goroutine, and that may keep the answer. If the
// tile is packed, each answer takes new memory.

// An unpackedCache is the memory for blocks that are asked about so often that they are kept unpacked, such as the hubs
// in a count of triangles.
type unpackedCache struct {
	account *spill.Account
	left    atomic.Int64
}

// Lookup returns the tiles of v's block. The row of v is readable in them unless they are [tile.Packed].
func (r *Rows) Lookup(layout *Layout, v uint32, weighted bool) []Tile {
	if r.resident != nil {
		return r.resident[layout.Block(v):][:1]
	}
	block := layout.Block(v)
	tiles := r.stored(block)
	if tile.Packed(tiles) && r.cache.left.Load() > 0 {
		// Unpacking the whole block pays once twice its cost has been spent on single rows.
		cost := int64(tile.Degree(tiles, v)) + tile.UnpackGap
		worth := 2*int64(r.Arcs[block]) + tile.UnpackGap*int64(layout.Size(block))
		if spent := r.revisited[block].Add(cost); spent > worth && spent-cost <= worth {
			tiles = r.keepUnpacked(block, tiles)
		}
	}
	tile.NeedWeights(tiles, v, v+1, weighted)
	return tiles
}

func (r *Rows) keepUnpacked(block int, tiles []Tile) []Tile {
	var cost int64
	for i := range tiles {
		cost += mem.HeapCost(4 * int64(tiles[i].UnpackedSize()))
	}
	if r.cache.left.Add(-cost) < 0 {
		r.cache.left.Add(cost)
		return tiles
	}
	r.cache.account.Charge(cost)
	tiles = slices.Clone(tiles)
	for i := range tiles {
		tiles[i].UnpackAll()
	}
	r.loaded[block].Store(tiles)
	return tiles
}

// Row returns tiles in which the row of v is readable, and stays so until the graph is closed.
func (r *Rows) Row(layout *Layout, v uint32, weighted bool) []Tile {
	tiles := r.Lookup(layout, v, weighted)
	if !tile.Packed(tiles) {
		return tiles
	}
	if r.long.isLong(v, tiles, nil) {
		return r.long.tiles(v, r.side, tiles, weighted)
	}
	return tile.ReadRow(tiles, v, weighted)
}
