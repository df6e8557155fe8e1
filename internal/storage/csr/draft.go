package csr

import (
	"slices"
	"sync/atomic"

	"github.com/pregel-go/pregel/internal/base/fault"
	"github.com/pregel-go/pregel/internal/base/mem"
	"github.com/pregel-go/pregel/internal/storage/tile"
	"github.com/pregel-go/pregel/spill"
)

// A Draft is one run's own version of a graph. It shares the original's tiles
// until a block is rewritten, and the engine reads it as it would any graph.
type Draft struct {
	Graph
	Allowance int64 // bytes of memory for rewritten blocks; the rest go to scratch space

	scratch *spill.Scratch
	held    atomic.Int64
}

// An overlay is one side of a draft.
type overlay struct {
	draft    *Draft
	original *Rows
	blocks   [][]draftTile // the rewritten tiles, by block; nil for a block that is unchanged
	resident [][]Tile      // the decoded tiles of each block that is wholly in memory
}

// A draftTile is a rewritten tile, in memory or in scratch space. Its bytes are a plainly encoded tile, followed by the
// weights, their length and their kind.
type draftTile struct {
	data   []byte
	extent spill.Extent
}

// NewDraft returns a draft of g with room for spare more vertices, which have no edges yet.
func NewDraft(g *Graph, spare int, budget *spill.Budget, scratch *spill.Scratch) *Draft {
	d := &Draft{scratch: scratch}
	d.Summary = g.Summary
	d.Names = g.Names
	d.Budget = budget
	d.account = budget.NewAccount()
	d.Vertices += spare
	starts := slices.Clone(g.Layout.Starts)
	if last := len(starts) - 1; last > 0 {
		starts[last] = uint32(min(d.Vertices, (g.Vertices+63)&^63))
	}
	for end := int(starts[len(starts)-1]); end < d.Vertices; starts = append(starts, uint32(end)) {
		end = min(end+MaxBlock, d.Vertices)
	}
	d.Layout = tile.LayoutOf(starts)
	d.Blocks = d.Layout.Blocks()
	for side := range Side(g.Sides()) {
		o := &overlay{draft: d, original: g.Rows(side)}
		o.blocks = make([][]draftTile, d.Blocks)
		o.resident = make([][]Tile, d.Blocks)
		for b := g.Blocks; b < d.Blocks; b++ {
			o.resident[b] = []Tile{}
		}
		arcs := append(slices.Clone(o.original.Arcs), make([]uint64, d.Blocks-g.Blocks)...)
		d.sides[side] = &Rows{overlay: o, Arcs: arcs}
	}
	d.reverse.once.Do(func() { d.reverse.built.Store(true) })
	return d
}

func (o *overlay) tiles(block int) []Tile {
	if o.resident[block] != nil {
		return o.resident[block]
	}
	if o.blocks[block] == nil {
		return o.original.Tiles(block)
	}
	tiles := make([]Tile, len(o.blocks[block]))
	for i := range tiles {
		data := o.draft.read(o.blocks[block][i])
		trailer := mem.View[uint32](data[len(data)-8:])
		page := len(data) - 8 - int(trailer[0])
		tiles[i], _ = tile.Decode(data[:page], 0, MaxVertices)
		tiles[i].Weights = Weights{Kind: WeightKind(trailer[1]), Raw: data[page : len(data)-8]}
	}
	return tiles
}

func (o *overlay) request(block int) (bytes int64) {
	for _, t := range o.blocks[block] {
		o.draft.scratch.Prefetch(t.extent)
		bytes += int64(t.extent.Len())
	}
	return bytes
}

func (d *Draft) read(t draftTile) []byte {
	if t.data == nil {
		var err error
		t.data, err = d.scratch.Load(t.extent, nil)
		fault.Check(err)
	}
	return t.data
}

// A Rewriter replaces blocks of a draft, for one worker.
type Rewriter struct {
	draft  *Draft
	packer *spill.Packer
	tilers [Float64 + 1]*Tiler
	page   []uint32
	tiles  []draftTile
}

// NewRewriter returns a Rewriter for one worker.
func (d *Draft) NewRewriter() *Rewriter { return &Rewriter{draft: d, packer: d.scratch.NewPacker()} }

// Rewrite replaces one side of a block by the arcs that fill adds, whose weights must fit the kind. The function fill
// may read the block's old arcs. Different blocks may be rewritten concurrently.
func (w *Rewriter) Rewrite(side Side, block int, kind WeightKind, fill func(*Tiler)) {
	if w.tilers[kind] == nil {
		w.tilers[kind] = tile.NewPageTiler(&w.draft.Layout, w.draft.Budget.PageSize(), kind, func(_ int, t *Tile) {
			w.page = tile.Encode(w.page, t)
			trailer := []uint32{uint32(len(t.Weights.Raw)), uint32(kind)}
			w.Add(slices.Concat(mem.Bytes(w.page), t.Weights.Raw, mem.Bytes(trailer)))
		})
	}
	tiler := w.tilers[kind]
	tiler.Begin(block)
	fill(tiler)
	tiler.End()
	w.Install(side, block)
}

// Add appends the next tile of a block, encoded as [Draft.EachTile] passes it. The Rewriter keeps data.
func (w *Rewriter) Add(data []byte) {
	if cost := mem.HeapCost(int64(len(data))); w.draft.hold(cost) <= w.draft.Allowance {
		w.tiles = append(w.tiles, draftTile{data: data})
	} else {
		w.draft.hold(-cost)
		extent, err := w.packer.Add(data)
		fault.Check(err)
		w.tiles = append(w.tiles, draftTile{extent: extent})
	}
}

func (d *Draft) hold(bytes int64) int64 {
	d.account.Charge(bytes)
	return d.held.Add(bytes)
}

// Install replaces one side of a block by the tiles that have been added since the last Install.
func (w *Rewriter) Install(side Side, block int) {
	fault.Check(w.packer.Flush())
	rows := w.draft.sides[side]
	o := rows.overlay
	for _, old := range o.blocks[block] {
		w.draft.hold(-mem.HeapCost(int64(len(old.data))))
		w.draft.scratch.Free(old.extent)
	}
	o.blocks[block] = w.tiles
	o.resident[block] = nil
	w.tiles = nil
	tiles := o.tiles(block)
	if !slices.ContainsFunc(o.blocks[block], func(t draftTile) bool { return t.data == nil }) {
		o.resident[block] = tiles
	}
	rows.Arcs[block] = 0
	for i := range tiles {
		rows.Arcs[block] += uint64(len(tiles[i].Targets))
	}
}

// Recount brings the number of arcs up to date after rewriting.
func (d *Draft) Recount() {
	d.Arcs = 0
	for _, arcs := range d.sides[Out].Arcs {
		d.Arcs += int64(arcs)
	}
}

// EachTile passes the encoded tiles of one side of a block to visit, if that side has been rewritten.
func (d *Draft) EachTile(side Side, block int, visit func(data []byte)) {
	for _, t := range d.sides[side].overlay.blocks[block] {
		visit(d.read(t))
	}
}
