package csr

import (
	"encoding/json"
	"errors"
	"slices"
	"sync/atomic"

	"github.com/pregel-go/pregel/internal/fault"
	"github.com/pregel-go/pregel/internal/mem"
	"github.com/pregel-go/pregel/internal/seal"
	"github.com/pregel-go/pregel/spill"
)

// Format is that of a stored graph, which docs/storage.md describes.
var Format = spill.Format{Name: "pregel graph store", Version: 1}

// A pageSeries is the top byte of a page's number. Those that exist for each
// side are followed by the number for the in-side.
type pageSeries uint64

const (
	startPages     pageSeries = 1
	numberPages    pageSeries = 2
	textPages      pageSeries = 3
	rankPages      pageSeries = 4
	indexPages     pageSeries = 5
	arcCountPages  pageSeries = 6
	tileCountPages pageSeries = 8
	targetPages    pageSeries = 10
	weightPages    pageSeries = 12
)

func columnPageNumber(series pageSeries, i int) uint64 { return uint64(series)<<56 | uint64(i) }

func tilePage(series pageSeries, side Side, block, tile int) uint64 {
	return (uint64(series)+uint64(side))<<56 | uint64(block)<<28 | uint64(tile)
}

// encodeTile lays out a tile without its weights: the first vertex, the number
// of offsets, the offsets and the targets.
func encodeTile(page []uint32, t *Tile) []uint32 {
	page = append(page[:0], t.First, uint32(len(t.Offsets)))
	return append(append(page, t.Offsets...), t.Targets...)
}

// decodeTile reports whether a page is a tile of the vertices from lo up to hi.
// Only its shape is checked, as the checksum vouches for the rest.
func decodeTile(page []byte, lo, hi uint32) (t Tile, ok bool) {
	words := mem.View[uint32](page)
	if len(words) < 3 || words[1] < 1 || int64(words[1]) > int64(len(words)-2) {
		return t, false
	}
	end := 2 + words[1]
	t = Tile{First: words[0], Offsets: words[2:end:end], Targets: words[end:]}
	return t, t.First >= lo && t.First <= hi && words[1]-1 <= hi-t.First &&
		t.Offsets[0] == 0 && int(t.Offsets[len(t.Offsets)-1]) == len(t.Targets) && slices.IsSorted(t.Offsets)
}

// Open reads a store's summary and columns, and takes over the store.
func Open(store *spill.Store, budget *spill.Budget) (sealed *Sealed, err error) {
	defer func() {
		if err != nil {
			sealed, err = nil, errors.Join(err, store.Close())
		}
	}()
	defer fault.Catch(&err)
	var s Summary
	fault.Check(json.Unmarshal(store.Summary(), &s))
	n, blocks := int64(s.Vertices), int64(s.Blocks)

	sealed = newGraph(s, layoutOf(loadColumn[uint32](store, startPages, blocks+1).flatten()), budget)
	g := seal.Open(sealed)
	g.store = store
	g.Names = Names{Naming: s.Naming, Count: s.Vertices, Text: loadColumn[byte](store, textPages, s.Naming.TextBytes)}
	if s.Naming.Kind != Consecutive {
		g.Names.Numbers = loadColumn[uint64](store, numberPages, n)
	}
	if s.Reordered {
		g.Names.RankOf = loadColumn[uint32](store, rankPages, n)
		g.Names.IndexOf = loadColumn[uint32](store, indexPages, n)
	}
	tiles := int64(0)
	for side := range Side(s.Sides()) {
		rows := &Rows{
			store: store, layout: new(g.Layout), side: side, kind: s.Weights.Kind,
			Arcs:   loadColumn[uint64](store, arcCountPages+pageSeries(side), blocks).flatten(),
			counts: loadColumn[uint32](store, tileCountPages+pageSeries(side), blocks).flatten(),
		}
		for i := range rows.loaded {
			rows.loaded[i] = make([]atomic.Pointer[[]Tile], blocks)
		}
		for _, count := range rows.counts {
			tiles += int64(count)
		}
		g.sides[side] = rows
	}
	index := n/16 + 2*tiles*int64(mem.SizeOf[Tile]()+32)
	fault.Check(g.account.Require(mem.HeapCost(index), "the graph's index"))
	return sealed, nil
}
