package csr

import (
	"encoding/json"

	"github.com/pregel-go/pregel/internal/fault"
	"github.com/pregel-go/pregel/internal/mem"
	"github.com/pregel-go/pregel/internal/seal"
	"github.com/pregel-go/pregel/spill"
)

// An Assembler puts a graph together from its names and sorted arcs, in memory
// or in a store. Failures are thrown as faults.
type Assembler struct {
	sealed *Sealed
	graph  *Graph
	store  *spill.Writer // nil for memory
}

// NewAssembler begins a graph. It is written to store unless that is nil.
func NewAssembler(summary Summary, layout Layout, budget *spill.Budget, store *spill.Writer) *Assembler {
	sealed := newGraph(summary, layout, budget)
	return &Assembler{sealed, seal.Open(sealed), store}
}

// Sides returns how many sides must be added: a store holds them all, and a
// graph in memory makes its in-side when it is needed.
func (a *Assembler) Sides() int {
	if a.store == nil {
		return 1
	}
	return a.graph.Sides()
}

// SetNames copies the graph's names.
func (a *Assembler) SetNames(n Names) {
	if a.store != nil {
		n.Numbers.save(a.store, numberPages)
		n.Text.save(a.store, textPages)
		n.RankOf.save(a.store, rankPages)
		n.IndexOf.save(a.store, indexPages)
		return
	}
	n.Numbers, n.Text = ColumnOf(n.Numbers.flatten()), ColumnOf(n.Text.flatten())
	n.RankOf, n.IndexOf = ColumnOf(n.RankOf.flatten()), ColumnOf(n.IndexOf.flatten())
	a.graph.Names = n
}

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
		var page []uint32
		return newPageTiler(&g.Layout, g.Budget.PageSize(), g.Weights.Kind, func(block int, t *Tile) {
			serial := int(counts[block])
			counts[block]++
			page = encodeTile(page, t)
			fault.Check(a.store.Put(tilePage(targetPages, side, block, serial), mem.Bytes(page)))
			if t.Weights.Kind != Unit {
				fault.Check(a.store.Put(tilePage(weightPages, side, block, serial), t.Weights.Raw))
			}
		})
	}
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
func (a *Assembler) Finish() *Sealed {
	g := a.graph
	if a.store == nil {
		// Room for the in-side is taken now, while it is known to be there.
		g.account.Charge(mem.HeapCost(g.Bytes(g.Sides())))
		return a.sealed
	}
	ColumnOf(g.Layout.Starts).save(a.store, startPages)
	for side, rows := range g.sides[:g.Sides()] {
		ColumnOf(rows.Arcs).save(a.store, arcCountPages+pageSeries(side))
		ColumnOf(rows.counts).save(a.store, tileCountPages+pageSeries(side))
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
