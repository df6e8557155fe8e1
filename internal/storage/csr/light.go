package csr

import (
	"sort"

	"github.com/pregel-go/pregel/internal/base/fault"
	"github.com/pregel-go/pregel/internal/base/mem"
	"github.com/pregel-go/pregel/internal/base/parallel"
	"github.com/pregel-go/pregel/spill"
)

// Light is a copy, in scratch space, of the arcs on one side that weigh less than a limit. Most rows have at most one
// such arc, so each arc names its row and there are no offsets.
type Light struct {
	limit   float64
	kind    WeightKind
	layout  *Layout
	scratch *spill.Scratch
	blocks  [][]spill.Extent // by block, an extent for each tile: its targets, rows and weights
	buffers []lightBuffer    // one buffer for each worker
}

type lightBuffer struct {
	rows   []uint16
	tile   Tile
	page   []byte
	packer *spill.Packer
	_      parallel.Pad
}

func lightArcBytes(kind WeightKind) int { return 4 + 2 + kind.Size() }

// LightLimit returns a weight limit for [NewLight] on a stored graph. Judging by a sample, the arcs below the limit
// take about the given number of bytes, and are at most an eighth of all arcs.
func (g *Graph) LightLimit(bytes int64) float64 {
	const blocks, arcsEach = 64, 256
	var sample []float64
	for block := 0; block < g.Blocks; block += g.Blocks/blocks + 1 {
		t := &g.Rows(Out).Tiles(block)[0]
		n := min(t.ArcCount(), arcsEach)
		t.NeedFirstWeights(n)
		for i := range n {
			sample = append(sample, t.Weights.At(i))
		}
	}
	if len(sample) == 0 {
		return g.Weights.Min
	}
	sort.Float64s(sample)
	share := float64(bytes) / float64(g.Arcs*int64(lightArcBytes(g.Weights.Kind)))
	return sample[int(min(share, 1.0/8)*float64(len(sample)))]
}

// NewLight returns a Light that has no arcs yet. The limit must be one of the graph's weights.
func NewLight(g *Graph, limit float64, scratch *spill.Scratch, workers int) *Light {
	l := &Light{
		limit: limit, kind: g.Weights.Kind, layout: &g.Layout, scratch: scratch,
		blocks: make([][]spill.Extent, g.Blocks), buffers: make([]lightBuffer, workers),
	}
	for i := range l.buffers {
		l.buffers[i].packer = scratch.NewPacker()
		l.buffers[i].tile.Offsets = make([]uint32, MaxBlock+1)
	}
	return l
}

// Add copies the light arcs of a block's next tile.
func (l *Light) Add(worker, block int, t *Tile) {
	b := &l.buffers[worker]
	b.rows = b.rows[:0]
	b.tile.Targets = b.tile.Targets[:0]
	b.tile.Weights.Raw = b.tile.Weights.Raw[:0]
	keep := [...]func(*lightBuffer, *Tile, uint32, float64){
		Uint8: keepBelow[uint8], Uint16: keepBelow[uint16],
		Float32: keepBelow[float32], Float64: keepBelow[float64],
	}[l.kind]
	keep(b, t, l.layout.Starts[block], l.limit)
	if len(b.rows) == 0 {
		return
	}
	b.page = append(b.page[:0], mem.Bytes(b.tile.Targets)...)
	b.page = append(b.page, mem.Bytes(b.rows)...)
	b.page = append(b.page, b.tile.Weights.Raw...)
	extent, err := b.packer.Add(b.page)
	fault.Check(err)
	l.blocks[block] = append(l.blocks[block], extent)
}

func keepBelow[W Weight](b *lightBuffer, t *Tile, first uint32, limit float64) {
	weights, below, row := mem.View[W](t.Weights.Raw), W(limit), 0
	for i, weight := range weights {
		if weight < below {
			for int(t.Offsets[row+1]) <= i {
				row++
			}
			b.rows = append(b.rows, uint16(t.First-first)+uint16(row))
			b.tile.Targets = append(b.tile.Targets, t.Targets[i])
			b.tile.Weights.Raw = append(b.tile.Weights.Raw, mem.Bytes(weights[i:i+1])...)
		}
	}
}

// Finish writes out the arcs that have been added. It must be called before any block is read.
func (l *Light) Finish() {
	for i := range l.buffers {
		fault.Check(l.buffers[i].packer.Flush())
	}
}

// Request starts to read the light arcs of a block, and returns how many bytes they take.
func (l *Light) Request(block int) (bytes int64) {
	for _, extent := range l.blocks[block] {
		l.scratch.Prefetch(extent)
		bytes += int64(extent.Len())
	}
	return bytes
}

// Each passes the light arcs of a block to visit, as tiles in which only the wanted rows are valid.
func (l *Light) Each(worker, block int, wanted *Selection, visit func(*Tile)) {
	t := &l.buffers[worker].tile
	for _, extent := range l.blocks[block] {
		t.First = wanted.First
		t.Targets = t.Targets[:0]
		t.Weights = Weights{Kind: l.kind, Raw: t.Weights.Raw[:0]}
		fault.Check(l.scratch.Read(extent, func(page []byte) { l.pick(t, page, wanted) }))
		if len(t.Targets) > 0 {
			visit(t)
		}
	}
}

func (l *Light) pick(t *Tile, page []byte, wanted *Selection) {
	n, size, at := len(page)/lightArcBytes(l.kind), l.kind.Size(), 0
	targets := mem.View[uint32](page[:4*n])
	rows := mem.View[uint16](page[4*n : 6*n])
	weights := page[6*n:]
	for row := range wanted.Rows() {
		for at+16 < n && uint32(rows[at+16]) < row {
			at += 16
		}
		for at < n && uint32(rows[at]) < row {
			at++
		}
		lo := at
		for at < n && uint32(rows[at]) == row {
			at++
		}
		t.Offsets[row] = uint32(len(t.Targets))
		if lo < at {
			t.Targets = append(t.Targets, targets[lo:at]...)
			t.Weights.Raw = append(t.Weights.Raw, weights[lo*size:at*size]...)
		}
		t.Offsets[row+1] = uint32(len(t.Targets))
	}
}
