package csr

import (
	"slices"
	"sync/atomic"

	"github.com/pregel-go/pregel/internal/base/mem"
	"github.com/pregel-go/pregel/internal/storage/gaps"
	"github.com/pregel-go/pregel/spill"
)

// This file serves those who ask a graph about one vertex, from any goroutine, and may
// keep what they get. From a packed tile, that takes new memory each time.

// favorites is the memory for blocks that are asked about so often that they are kept
// unpacked, such as the hubs in a count of triangles.
type favorites struct {
	account *spill.Account
	left    atomic.Int64
}

// Lookup returns the tiles of v's block, which have its row if they are not [Packed].
func (r *Rows) Lookup(layout *Layout, v uint32, weighted bool) []Tile {
	if r.resident != nil {
		return r.resident[layout.Block(v):][:1]
	}
	block := layout.Block(v)
	tiles := r.stored(block)
	if Packed(tiles) && r.favorites.left.Load() > 0 {
		// Unpacking all pays once twice as much has been spent on parts of it.
		cost, worth := int64(Degree(tiles, v))+unpackGap, 2*int64(r.Arcs[block])+unpackGap*int64(layout.Size(block))
		if spent := r.revisited[block].Add(cost); spent > worth && spent-cost <= worth {
			tiles = r.keepUnpacked(block, tiles)
		}
	}
	NeedWeights(tiles, v, v+1, weighted)
	return tiles
}

func (r *Rows) keepUnpacked(block int, tiles []Tile) []Tile {
	cost := mem.HeapCost(4 * int64(r.Arcs[block]))
	if r.favorites.left.Add(-cost) < 0 {
		r.favorites.left.Add(cost)
		return tiles
	}
	r.favorites.account.Charge(cost)
	tiles = slices.Clone(tiles)
	for i := range tiles {
		t := &tiles[i]
		t.Targets = make([]uint32, t.arcs()+gaps.Group)
		t.unpack(nil, t.Targets, 0, len(t.Offsets)-1)
		t.Targets, t.stored = t.Targets[:t.arcs()], &storedTile{outline: t.stored.outline, weights: t.stored.weights}
	}
	r.loaded[block].Store(tiles)
	return tiles
}

// Row returns tiles in which the row of v is readable for good.
func (r *Rows) Row(layout *Layout, v uint32, weighted bool) []Tile {
	tiles := r.Lookup(layout, v, weighted)
	if !Packed(tiles) {
		return tiles
	}
	if r.long.isLong(v, tiles, nil) {
		return r.long.tiles(v, r.side, tiles, weighted)
	}
	own := new(struct { // a short row takes one allocation
		tiles   [1]Tile
		offsets [2]uint32
		targets [16 + gaps.Group]uint32
	})
	reader := Reader{tiles: own.tiles[:], offsets: own.offsets[:], one: Tile{Targets: own.targets[:]}}
	return reader.Range(tiles, v, v+1, weighted)
}

// Pieces yields the targets of v in a tile from Lookup. Packed ones come in pieces that
// grow, so that a caller who stops early has not paid for the rest.
func (t *Tile) Pieces(v uint32, yield func([]uint32) bool) (more bool) {
	lo, hi := t.Span(v)
	if lo == hi || !t.isPacked() {
		return lo == hi || yield(t.Targets[lo:hi:hi])
	}
	s, row := t.stored, v-t.First
	at, base := int(s.starts[row]), s.base+row*s.step
	packed := s.packed.Need(at, int(s.starts[row+1]))
	for left, most := hi-lo, 7*gaps.Group; left > 0; most += most / (2 * gaps.Group) * gaps.Group {
		n := min(left, most)
		piece := make([]uint32, n+gaps.Group)
		at += unpack(piece, []uint32{0, uint32(n)}, packed[at:], base, 0)
		base, left = piece[n-1], left-n
		if !yield(piece[:n:n]) {
			return false
		}
	}
	return true
}
