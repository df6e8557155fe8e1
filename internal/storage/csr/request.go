package csr

import (
	"github.com/pregel-go/pregel/internal/base/paging"
	"github.com/pregel-go/pregel/internal/storage/paged"
	"github.com/pregel-go/pregel/internal/storage/tile"
)

// A Depth says how much of a block's rows is read: nothing, the degrees, the neighbours too, or the weights as well.
type Depth uint8

// Each depth includes the depths before it.
const (
	Nothing Depth = iota
	Degrees
	Neighbors
	Weighted
)

// DepthFor returns Weighted if the weights are needed, and otherwise Neighbors.
func DepthFor(weighted bool) Depth {
	if weighted {
		return Weighted
	}
	return Neighbors
}

// fewRows is the number of wanted rows up to which it pays to wait for a block's outline, so that no other rows
// are read.
const fewRows = 8

// Request starts to read the wanted rows of a block from the disk, and returns about how many bytes it has requested.
// It does nothing for rows that are in memory.
func (r *Rows) Request(block int, wanted *Selection, depth Depth) (bytes int64) {
	if o := r.overlay; o != nil && o.resident[block] == nil && o.blocks[block] == nil {
		r = o.original
	} else if o != nil {
		return o.request(block)
	}
	if r.store == nil || depth == Nothing {
		return 0
	}
	count := min(int(r.counts[block]), tile.TilesAhead)
	known := r.known(block) != nil
	for i := 0; i < int(r.counts[block]) && (!known || r.store.Short()); i++ {
		bytes += requestWhole(r.page(paged.OutlinePages, block, i))
	}
	switch {
	case depth == Degrees:
	case known || wanted.Count() <= fewRows:
		tiles := r.Tiles(block)
		for i := range count {
			bytes += tiles[i].Request(wanted, depth == Weighted)
		}
	default:
		for i := range count {
			if r.store.Version > 1 {
				bytes += requestWhole(r.page(paged.PackedPages, block, i))
			}
			if depth == Weighted && r.kind != Unit {
				bytes += requestWhole(r.page(paged.WeightPages, block, i))
			}
		}
	}
	return bytes
}

func requestWhole(p *paging.Page) int64 {
	p.Request(0, p.Len())
	return int64(p.Len())
}

// Short reports whether the graph is in a store that the page cache cannot hold.
func (g *Graph) Short() bool { return g.store != nil && g.store.Short() }
