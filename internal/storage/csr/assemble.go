package csr

import (
	"bytes"
	"encoding/json"

	"github.com/cespare/xxhash/v2"

	"github.com/pregel-go/pregel/internal/base/fault"
	"github.com/pregel-go/pregel/internal/base/mem"
	"github.com/pregel-go/pregel/internal/base/opaque"
	"github.com/pregel-go/pregel/internal/storage/column"
	"github.com/pregel-go/pregel/internal/storage/naming"
	"github.com/pregel-go/pregel/internal/storage/paged"
	"github.com/pregel-go/pregel/internal/storage/tile"
	"github.com/pregel-go/pregel/spill"
)

// An Assembler puts a graph together from its names and sorted arcs, in memory
// or in a store. Failures are thrown as faults.
type Assembler struct {
	naming.Writer

	hidden *Opaque
	graph  *Graph
	store  *spill.Writer // nil if the graph is made in memory
}

// NewAssembler begins a graph. The graph is written to store, or is kept in memory if store is nil.
func NewAssembler(summary Summary, layout Layout, budget *spill.Budget, store *spill.Writer) *Assembler {
	hidden := newGraph(summary, layout, budget)
	g := opaque.Open(hidden)
	g.Names = Names{Scheme: summary.Naming, Count: summary.Vertices}
	return &Assembler{naming.NewWriter(&g.Names, store), hidden, g, store}
}

// Sides returns how many sides must be added. A store holds all sides. A graph in memory builds its in-side when that
// side is first needed, unless the edges have columns.
func (a *Assembler) Sides() int {
	if a.store == nil && !a.graph.HasEdgeColumns() {
		return 1
	}
	return a.graph.Sides()
}

// AddToFingerprint adds a hash to the graph's fingerprint.
func (a *Assembler) AddToFingerprint(hash uint64) { a.graph.Fingerprint += hash }

// AddSide prepares for a side with the given number of arcs in each block. It
// returns a function that makes one Tiler for each worker. For a store, the numbers may be filled in until Finish.
func (a *Assembler) AddSide(side Side, arcs []uint64) func() *Tiler {
	g := a.graph
	if a.store == nil {
		g.sides[side] = g.allocateRows(arcs)
		return func() *Tiler { return tile.NewResidentTiler(&g.Layout, g.sides[side].resident) }
	}
	counts := make([]uint32, len(arcs))
	g.sides[side] = &Rows{Arcs: arcs, counts: counts}
	return func() *Tiler {
		var pages tile.Packer
		return tile.NewPageTiler(&g.Layout, g.Budget.PageSize(), g.Weights.Kind, func(block int, t *Tile) {
			serial := int(counts[block])
			counts[block]++
			pages.Pack(t)
			fault.Check(a.store.Put(tilePage(paged.OutlinePages, side, block, serial), mem.Bytes(pages.Outline)))
			fault.Check(a.store.Put(tilePage(paged.PackedPages, side, block, serial), pages.Packed))
			if t.Weights.Kind != Unit {
				fault.Check(a.store.Put(tilePage(paged.WeightPages, side, block, serial), t.Weights.Raw))
			}
		})
	}
}

// AddColumn prepares for column i, whose layout must be settled. It returns a function that takes the pages of the
// column, and that any goroutine may call.
func (a *Assembler) AddColumn(i int, dictionary []string) func(side Side, serial int, page []byte) {
	c, words := a.graph.columns[i], column.PackText(nil, dictionary)
	if c.Words > 0 {
		c.Bytes, c.Hash = int64(len(words)), xxhash.Sum64(words)
	}
	if a.store != nil {
		if c.Words > 0 {
			fault.Check(a.store.Put(cellPage(paged.DictionaryPages, i, Out, 0), words))
		}
		return func(side Side, serial int, page []byte) {
			fault.Check(a.store.Put(cellPage(paged.CellPages, i, side, serial), page))
		}
	}
	for side := range c.Arrays {
		c.Arrays[side].Dictionary = dictionary
		c.Arrays[side].Resident = make([][]byte, c.Pages(c.Arrays[side].Entries))
	}
	return func(side Side, serial int, page []byte) { c.Arrays[side].Resident[serial] = bytes.Clone(page) }
}

// allocateRows makes one array each of offsets, targets and weights, and cuts them into one tile for each block.
func (g *Graph) allocateRows(arcs []uint64) *Rows {
	width := g.Weights.Kind.Size()
	offsets := mem.Long[uint32](g.Vertices + len(arcs))
	targets := mem.Long[uint32](int(g.Arcs))
	weights := mem.Long[byte](int(g.Arcs) * width)
	rows := &Rows{Arcs: arcs, resident: make([]Tile, len(arcs))}
	for b, count := range arcs {
		rows.resident[b] = Tile{
			First:   g.Layout.Starts[b],
			Offsets: cut(&offsets, g.Layout.Size(b)+1),
			Targets: cut(&targets, int(count)),
			Weights: Weights{Kind: g.Weights.Kind, Raw: cut(&weights, int(count)*width)},
		}
	}
	return rows
}

func cut[T any](s *[]T, n int) []T {
	head := (*s)[:n:n]
	*s = (*s)[n:]
	return head
}

// Finish completes the graph, committing and opening its store if it has one.
func (a *Assembler) Finish() *Opaque {
	g := a.graph
	if a.store == nil {
		// Room for the in-side is taken now, while it is known to be there.
		g.account.Charge(mem.HeapCost(g.Bytes(g.Sides())))
		if g.sides[In] != nil {
			g.reverse.once.Do(func() { g.reverse.built.Store(true) })
		}
		return a.hidden
	}
	paged.SaveArray(a.store, paged.StartPages, g.Layout.Starts)
	for side, rows := range g.sides[:g.Sides()] {
		paged.SaveArray(a.store, paged.ArcCountPages+paged.Series(side), rows.Arcs)
		paged.SaveArray(a.store, paged.TileCountPages+paged.Series(side), rows.counts)
	}
	summary, err := json.Marshal(g.Summary)
	fault.Check(err)
	fault.Check(a.store.Commit(summary))
	store, err := a.store.Open()
	fault.Check(err)
	opened, err := Open(store, g.Budget)
	fault.Check(err)
	return opened
}
