package csr

import (
	"context"
	"encoding/json"
	"errors"
	"sync/atomic"

	"github.com/pregel-go/pregel/internal/base/fault"
	"github.com/pregel-go/pregel/internal/base/mem"
	"github.com/pregel-go/pregel/internal/base/opaque"
	"github.com/pregel-go/pregel/internal/base/paging"
	"github.com/pregel-go/pregel/internal/base/parallel"
	"github.com/pregel-go/pregel/internal/storage/naming"
	"github.com/pregel-go/pregel/internal/storage/paged"
	"github.com/pregel-go/pregel/internal/storage/tile"
	"github.com/pregel-go/pregel/spill"
)

// Format is the format of a stored graph, which docs/storage.md describes. Every version from 1 on can be read.
var Format = spill.Format{Name: "pregel graph store", Version: 3}

func cellPage(series paged.Series, column int, side Side, serial int) uint64 {
	return (uint64(series)+uint64(side))<<56 | uint64(column)<<40 | uint64(serial)
}

func tilePage(series paged.Series, side Side, block, serial int) uint64 {
	return (uint64(series)+uint64(side))<<56 | uint64(block)<<28 | uint64(serial)
}

// Open reads the summary and the arrays of a store, and returns its graph. The graph takes over the store, which is
// closed if Open fails.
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

	starts := paged.Flatten(paged.LoadArray[uint32](store, paged.StartPages, blocks+1))
	hidden = newGraph(s, tile.LayoutOf(starts), budget)
	g := opaque.Open(hidden)
	g.store, g.long = store, newLongRows(&s, budget)
	g.Names = naming.Load(store, s.Naming, s.Vertices, s.Reordered)
	tiles, cache := int64(0), &unpackedCache{account: g.account}
	for side := range Side(s.Sides()) {
		rows := &Rows{
			store: store, layout: new(g.Layout), side: side, kind: s.Weights.Kind,
			Arcs:   paged.Flatten(paged.LoadArray[uint64](store, paged.ArcCountPages+paged.Series(side), blocks)),
			counts: paged.Flatten(paged.LoadArray[uint32](store, paged.TileCountPages+paged.Series(side), blocks)),
			loaded: make([]atomic.Value, blocks), revisited: make([]atomic.Int64, blocks),
			cache: cache, long: g.long,
		}
		for _, count := range rows.counts {
			tiles += int64(count)
		}
		g.sides[side] = rows
	}
	index := n/16 + tiles*int64(tile.StoredBytes()+48)
	fault.Check(g.account.Require(mem.HeapCost(index)+store.IndexCost(), "the graph's index"))
	cache.left.Store(budget.Available() / 8)
	return hidden, nil
}

// StoreBytes returns the size of the graph's store, or 0 if it has none.
func (g *Graph) StoreBytes() int64 {
	if g.store == nil {
		return 0
	}
	return g.store.Bytes
}

// RequestOrdinals starts to read the ordinals of a block's vertices, if the page cache may have lost them.
// It returns how many bytes it has asked for.
func (g *Graph) RequestOrdinals(block int) int64 {
	return g.RequestOrdinalsOf(int(g.Layout.Starts[block]), int(g.Layout.Starts[block+1]))
}

// RequestOrdinalsOf does the same for the vertices from the index first up to end.
func (g *Graph) RequestOrdinalsOf(first, end int) int64 {
	return g.requestOrder(paged.OrdinalPages, first, end)
}

// RequestNames does the same for the indices and the names of the ordinals from first up to end. It leaves out the text
// of labels.
func (g *Graph) RequestNames(first, end int) int64 {
	bytes := g.requestOrder(paged.IndexPages, first, end)
	if g.Naming.Kind == naming.Consecutive || !g.Short() {
		return bytes
	}
	for serial := first / paged.ArrayPage; serial*paged.ArrayPage < min(end, g.Names.Count); serial++ {
		bytes += requestWhole(g.store.Page(paged.ArrayPageNumber(paged.NumberPages, serial)))
	}
	return bytes
}

// requestOrder requests some entries of the array of the ordinals, or of the array of the indices.
func (g *Graph) requestOrder(series paged.Series, first, end int) (bytes int64) {
	const size = 4
	if !g.Reordered || !g.Short() {
		return 0
	}
	for end = min(end, g.Names.Count); first < end; {
		n := min(end-first, paged.ArrayPage-first%paged.ArrayPage)
		lo := first % paged.ArrayPage * size
		g.store.Page(paged.ArrayPageNumber(series, first/paged.ArrayPage)).Request(lo, lo+n*size)
		bytes += int64(n * size)
		first += n
	}
	return bytes
}

// Check reads every page of a store, and returns the first damage found.
func (g *Graph) Check(ctx context.Context) error {
	if g.store == nil {
		return nil
	}
	var window paging.Window
	whole, rest := append(g.columnPages(), g.Names.TextPages()...), g.store.Checksums()
	n := g.Sides() * g.Blocks
	return parallel.For(ctx, parallel.Workers(0), n+len(whole)+len(rest), func(_, i int) {
		window.Advance(i, n+len(whole), func(i int) int64 {
			if i >= n {
				return requestWhole(whole[i-n])
			}
			return g.sides[i/g.Blocks].Request(i%g.Blocks, nil, Weighted)
		})
		switch {
		case i < n:
			for _, t := range g.sides[i/g.Blocks].Tiles(i % g.Blocks) {
				t.Check()
			}
		case i < n+len(whole):
			whole[i-n].Check()
			whole[i-n].Release()
		default:
			rest[i-n-len(whole)].Check()
		}
	})
}

// LabelsOnDisk reports whether looking labels up one by one would wait for the disk.
func (g *Graph) LabelsOnDisk() bool {
	return g.Naming.Kind == Labels && g.Short() && (g.Naming.TextBytes > naming.SmallText || g.store.Starved)
}
