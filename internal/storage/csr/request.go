package csr

import (
	"context"

	"github.com/pregel-go/pregel/internal/base/paging"
	"github.com/pregel-go/pregel/internal/base/parallel"
)

// A Depth is how much of its rows a block is read for.
type Depth uint8

// Each depth includes those before it.
const (
	Nothing Depth = iota
	Degrees
	Neighbors
	Weighted
)

// DepthFor returns Neighbors or Weighted.
func DepthFor(weighted bool) Depth {
	if weighted {
		return Weighted
	}
	return Neighbors
}

const (
	// tilesAhead bounds what is requested of a block of hubs. A Reader requests the rest as it goes.
	tilesAhead = 16
	// requestGap is the arcs that are sooner read from a disk than skipped.
	requestGap = 4 << 10
	// fewRows are worth waiting for a block's outline, to read no others.
	fewRows = 8
)

// Request starts to read some rows of a block from the disk, and returns about how
// many bytes that is. The rows may be those of any graph.
func (r *Rows) Request(block int, wanted *Selection, depth Depth) (bytes int64) {
	if o := r.overlay; o != nil && o.resident[block] == nil && o.blocks[block] == nil {
		r = o.original
	} else if o != nil {
		return o.request(block)
	}
	if r.store == nil || depth == Nothing {
		return 0
	}
	count := min(int(r.counts[block]), tilesAhead)
	known := r.known(block) != nil
	for i := 0; i < int(r.counts[block]) && (!known || r.store.Short()); i++ {
		bytes += requestWhole(r.page(outlinePages, block, i))
	}
	switch {
	case depth == Degrees:
	case known || wanted.count() <= fewRows:
		tiles := r.Tiles(block)
		for i := range count {
			bytes += tiles[i].request(wanted, depth == Weighted)
		}
	default:
		for i := range count {
			if r.store.Version > 1 {
				bytes += requestWhole(r.page(packedPages, block, i))
			}
			if depth == Weighted && r.kind != Unit {
				bytes += requestWhole(r.page(weightPages, block, i))
			}
		}
	}
	return bytes
}

func requestWhole(p *paging.Page) int64 {
	p.Request(0, p.Len())
	return int64(p.Len())
}

func (t *Tile) request(wanted *Selection, weighted bool) (bytes int64) {
	if s := t.stored; s != nil && (s.packed.Wanting() || weighted && s.weights.Wanting()) {
		t.eachRun(wanted, requestGap, func(lo, hi int) { bytes += t.requestRows(lo, hi, weighted) })
	}
	return bytes
}

// RequestRow is [Rows.Request] for the arcs of one vertex in a stored tile.
func (t *Tile) RequestRow(v uint32, weighted bool) {
	t.requestRows(int(v-t.First), int(v-t.First)+1, weighted)
}

func (t *Tile) requestRows(lo, hi int, weighted bool) (bytes int64) {
	const least = 4 << 10
	s := t.stored
	if s.packed != nil {
		s.packed.Request(int(s.starts[lo]), int(s.starts[hi]))
		bytes += int64(s.starts[hi]-s.starts[lo]) + least
	}
	if size := t.Weights.Kind.Size(); weighted && s.weights != nil {
		s.weights.Request(int(t.Offsets[lo])*size, int(t.Offsets[hi])*size)
		bytes += int64(t.Offsets[hi]-t.Offsets[lo])*int64(size) + least
	}
	return bytes
}

// Release says that the rows of a block will not be read again for a while.
func Release(tiles []Tile) {
	for i := range tiles {
		tiles[i].release()
	}
}

// Short reports whether the graph is in a store that the page cache cannot hold.
func (g *Graph) Short() bool { return g.store != nil && g.store.Short() }

// Check reads every page of a store, and returns the first damage found.
func (g *Graph) Check(ctx context.Context) error {
	if g.store == nil {
		return nil
	}
	var window paging.Window
	whole, rest := append(g.columnPages(), g.Names.text.pages...), g.store.Checksums()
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
				t.check()
			}
		case i < n+len(whole):
			whole[i-n].Check()
			whole[i-n].Release()
		default:
			rest[i-n-len(whole)].Check()
		}
	})
}
