package csr

import (
	"bytes"
	"encoding/json"

	"github.com/cespare/xxhash/v2"

	"github.com/pregel-go/pregel/internal/base/fault"
	"github.com/pregel-go/pregel/internal/base/mem"
	"github.com/pregel-go/pregel/internal/base/opaque"
	"github.com/pregel-go/pregel/internal/storage/column"
	"github.com/pregel-go/pregel/spill"
)

// An Assembler puts a graph together from its names and sorted arcs, in memory
// or in a store. Failures are thrown as faults.
type Assembler struct {
	hidden *Opaque
	graph  *Graph
	store  *spill.Writer // nil for memory
}

// NewAssembler begins a graph. It is written to store unless that is nil.
func NewAssembler(summary Summary, layout Layout, budget *spill.Budget, store *spill.Writer) *Assembler {
	hidden := newGraph(summary, layout, budget)
	opaque.Open(hidden).Names = Names{Naming: summary.Naming, Count: summary.Vertices}
	return &Assembler{hidden, opaque.Open(hidden), store}
}

// Sides returns how many sides must be added: a store holds them all, and a
// graph in memory makes its in-side when it is needed, unless that has columns.
func (a *Assembler) Sides() int {
	if a.store == nil && !a.graph.HasEdgeColumns() {
		return 1
	}
	return a.graph.Sides()
}

// AddNumbers takes the next page of [Names.Numbers].
func (a *Assembler) AddNumbers(serial int, page []uint64) {
	if a.store != nil {
		fault.Check(a.store.Put(arrayPageNumber(numberPages, serial), mem.Bytes(page)))
		return
	}
	if serial == 0 {
		a.graph.Names.Numbers = ArrayOf(mem.Long[uint64](a.graph.Vertices))
	}
	copy(a.graph.Names.Numbers[serial], page)
}

// AddText takes the next page of the labels.
func (a *Assembler) AddText(serial int, page []byte) {
	if a.store != nil {
		fault.Check(a.store.Put(arrayPageNumber(textPages, serial), page))
		return
	}
	if serial == 0 {
		a.graph.Names.text.resident = mem.Long[byte](int(a.graph.Naming.TextBytes))
	}
	copy(a.graph.Names.text.resident[serial*ArrayPage:], page)
}

// SetOrder copies [Names.OrdinalOf] and [Names.IndexOf].
func (a *Assembler) SetOrder(rankOf, indexOf []uint32) {
	if a.store != nil {
		saveArray(a.store, rankPages, rankOf)
		saveArray(a.store, indexPages, indexOf)
		return
	}
	a.graph.Names.OrdinalOf, a.graph.Names.IndexOf = ArrayOf(flatten(ArrayOf(rankOf))), ArrayOf(flatten(ArrayOf(indexOf)))
}

// AddToFingerprint adds a hash to the graph's.
func (a *Assembler) AddToFingerprint(hash uint64) { a.graph.Fingerprint += hash }

// AddSide prepares for a side with the given number of arcs in each block. It
// returns a function that makes one Tiler for each worker.
func (a *Assembler) AddSide(side Side, arcs []uint64) func() *Tiler {
	g := a.graph
	if a.store == nil {
		g.sides[side] = g.allocateRows(arcs)
		return func() *Tiler { return &Tiler{layout: &g.Layout, resident: g.sides[side].resident} }
	}
	counts := make([]uint32, len(arcs))
	g.sides[side] = &Rows{Arcs: arcs, counts: counts}
	return func() *Tiler {
		var pages tilePacker
		return newPageTiler(&g.Layout, g.Budget.PageSize(), g.Weights.Kind, func(block int, t *Tile) {
			serial := int(counts[block])
			counts[block]++
			pages.pack(t)
			fault.Check(a.store.Put(tilePage(outlinePages, side, block, serial), mem.Bytes(pages.outline)))
			fault.Check(a.store.Put(tilePage(packedPages, side, block, serial), pages.packed))
			if t.Weights.Kind != Unit {
				fault.Check(a.store.Put(tilePage(weightPages, side, block, serial), t.Weights.Raw))
			}
		})
	}
}

// AddColumn prepares for a column, whose layout is settled. It returns what takes its pages, from any goroutine.
func (a *Assembler) AddColumn(i int, dictionary []string) func(side Side, serial int, page []byte) {
	c, words := a.graph.columns[i], column.PackText(nil, dictionary)
	if c.Words > 0 {
		c.Bytes, c.Hash = int64(len(words)), xxhash.Sum64(words)
	}
	if a.store != nil {
		if c.Words > 0 {
			fault.Check(a.store.Put(cellPage(dictionaryPages, i, Out, 0), words))
		}
		return func(side Side, serial int, page []byte) {
			fault.Check(a.store.Put(cellPage(cellPages, i, side, serial), page))
		}
	}
	for side := range c.Arrays {
		c.Arrays[side].Dictionary, c.Arrays[side].Resident = dictionary, make([][]byte, c.Pages(c.Arrays[side].Entries))
	}
	return func(side Side, serial int, page []byte) { c.Arrays[side].Resident[serial] = bytes.Clone(page) }
}

// allocateRows makes one array of each sort, and a tile of it for each block.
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
			Weights: Weights{g.Weights.Kind, cut(&weights, int(count)*width)},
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
	saveArray(a.store, startPages, g.Layout.Starts)
	for side, rows := range g.sides[:g.Sides()] {
		saveArray(a.store, arcCountPages+pageSeries(side), rows.Arcs)
		saveArray(a.store, tileCountPages+pageSeries(side), rows.counts)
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
