package csr

import (
	"encoding/json"
	"errors"
	"sync/atomic"

	"github.com/pregel-go/pregel/internal/base/fault"
	"github.com/pregel-go/pregel/internal/base/mem"
	"github.com/pregel-go/pregel/internal/base/opaque"
	"github.com/pregel-go/pregel/internal/base/paging"
	"github.com/pregel-go/pregel/spill"
)

// Format is that of a stored graph, which docs/storage.md describes. Every version
// from 1 on is read.
var Format = spill.Format{Name: "pregel graph store", Version: 2}

// A pageSeries is the top byte of a page's number. Those that exist for each
// side are followed by the number for the in-side.
type pageSeries uint64

const (
	startPages      pageSeries = 1
	numberPages     pageSeries = 2
	textPages       pageSeries = 3
	rankPages       pageSeries = 4
	indexPages      pageSeries = 5
	arcCountPages   pageSeries = 6
	tileCountPages  pageSeries = 8
	outlinePages    pageSeries = 10 // in version 1, with the targets
	weightPages     pageSeries = 12
	packedPages     pageSeries = 14
	cellPages       pageSeries = 16
	dictionaryPages pageSeries = 18
)

func cellPage(series pageSeries, column int, side Side, serial int) uint64 {
	return (uint64(series)+uint64(side))<<56 | uint64(column)<<40 | uint64(serial)
}

func arrayPageNumber(series pageSeries, i int) uint64 { return uint64(series)<<56 | uint64(i) }

func tilePage(series pageSeries, side Side, block, tile int) uint64 {
	return (uint64(series)+uint64(side))<<56 | uint64(block)<<28 | uint64(tile)
}

// Open reads a store's summary and arrays, and takes over the store.
func Open(opened *spill.Store, budget *spill.Budget) (hidden *Opaque, err error) {
	store := opaque.Open((*opaque.Of[paging.Store])(opened))
	var s Summary
	defer func() {
		fault.Foresee(err, int64(s.Vertices), 0)
		if err != nil {
			hidden, err = nil, errors.Join(err, store.Close())
		}
	}()
	defer fault.Catch(&err)
	fault.Check(json.Unmarshal(store.Summary, &s))
	n, blocks := int64(s.Vertices), int64(s.Blocks)

	hidden = newGraph(s, layoutOf(flatten(loadArray[uint32](store, startPages, blocks+1))), budget)
	g := opaque.Open(hidden)
	g.store, g.long = store, newLongRows(&s, budget)
	g.Names = Names{Naming: s.Naming, Count: s.Vertices, text: loadText(store, s.Naming.TextBytes)}
	if s.Naming.Kind != Consecutive {
		g.Names.Numbers = loadArray[uint64](store, numberPages, n)
	}
	if s.Reordered {
		g.Names.OrdinalOf = loadArray[uint32](store, rankPages, n)
		g.Names.IndexOf = loadArray[uint32](store, indexPages, n)
	}
	tiles, favorites := int64(0), &favorites{account: g.account}
	for side := range Side(s.Sides()) {
		rows := &Rows{
			store: store, layout: new(g.Layout), side: side, kind: s.Weights.Kind,
			Arcs:   flatten(loadArray[uint64](store, arcCountPages+pageSeries(side), blocks)),
			counts: flatten(loadArray[uint32](store, tileCountPages+pageSeries(side), blocks)),
			loaded: make([]atomic.Value, blocks), favorites: favorites, long: g.long, revisited: make([]atomic.Int64, blocks),
		}
		for _, count := range rows.counts {
			tiles += int64(count)
		}
		g.sides[side] = rows
	}
	index := n/16 + tiles*int64(mem.SizeOf[Tile]()+mem.SizeOf[storedTile]()+48)
	fault.Check(g.account.Require(mem.HeapCost(index)+store.IndexCost(), "the graph's index"))
	favorites.left.Store(budget.Available() / 8)
	return hidden, nil
}

// StoreBytes returns the size of the graph's store, or 0 if it has none.
func (g *Graph) StoreBytes() int64 {
	if g.store == nil {
		return 0
	}
	return g.store.Bytes
}

// RequestNames starts to read again the names that the cache has lost during a run,
// but for the text of labels.
func (g *Graph) RequestNames() {
	if !g.Short() {
		return
	}
	for series, pages := range [...]int{numberPages: len(g.Names.Numbers), rankPages: len(g.Names.OrdinalOf), indexPages: len(g.Names.IndexOf)} {
		for i := range pages {
			requestWhole(g.store.Page(arrayPageNumber(pageSeries(series), i)))
		}
	}
}
