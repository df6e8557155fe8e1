package remote

import (
	"github.com/pregel-go/pregel/internal/base/bitset"
	"github.com/pregel-go/pregel/internal/base/mem"
	"github.com/pregel-go/pregel/internal/engine/env"
	"github.com/pregel-go/pregel/internal/engine/schedule"
	"github.com/pregel-go/pregel/internal/storage/csr"
)

// An audience knows which ranks have a neighbour of each of this rank's vertices. Finding that out takes a pass over
// the rows, and at most a bit for each vertex of the graph, however many ranks there are.
type audience struct {
	run         *env.Run
	schedule    *schedule.Schedule
	rank, ranks int
	// heard[side][block][rank] is the vertices of the block that have a neighbour on the rank.
	// A side is nil until it has been surveyed.
	heard [2][][]bitset.Set
}

func audienceCost(g *csr.Graph) int64 {
	return mem.HeapCost(int64(g.Sides() * (g.Vertices/8 + 2*g.Blocks*mem.SizeOf[bitset.Set]())))
}

// of returns the vertices of a block that have a neighbour on a rank, if the side has been surveyed.
func (a *audience) of(side csr.Side, block, rank int) (vertices bitset.Set, known bool) {
	if blocks := a.heard[int(side)%a.run.Graph.Sides()]; blocks != nil {
		return blocks[block][rank], true
	}
	return nil, false
}

// survey reads the rows of one side, unless it has done so before. The edges must not change afterwards.
func (a *audience) survey(side csr.Side) {
	g := a.run.Graph
	if a.heard[int(side)%g.Sides()] != nil {
		return
	}
	blocks := make([][]bitset.Set, g.Blocks)
	rows, readers := g.Rows(side), make([]csr.Reader, a.run.Workers)
	for i := range readers {
		readers[i] = csr.NewStreamReader()
	}
	a.schedule.AllDue()
	a.schedule.EachBlock(g.Arcs, schedule.Phase{
		Request: func(_, block int) int64 { return rows.Request(block, nil, csr.DepthFor(false)) },
		Run: func(worker, block int) {
			blocks[block] = make([]bitset.Set, a.ranks)
			readers[worker].Each(rows.Tiles(block), nil, false, func(t *csr.Tile) { a.note(blocks[block], block, t) })
		},
	})
	a.heard[int(side)%g.Sides()] = blocks
}

// note adds each vertex of a tile to the sets of the ranks on which it has a neighbour.
func (a *audience) note(byRank []bitset.Set, block int, t *csr.Tile) {
	layout, rankOf := &a.run.Graph.Layout, a.run.RankOf
	blockOf, first := layout.BlockOf, layout.Starts[block]
	lastSeen := make([]uint32, len(byRank)) // for each rank, 1 more than the last vertex that has a neighbour there
	for v := t.First; v < t.End(); v++ {
		unseen := len(byRank) - 1
		lastSeen[a.rank] = v + 1
		for at, end := t.Span(v); at < end && unseen > 0; at++ {
			if rank := rankOf[blockOf[t.Targets[at]/64]]; lastSeen[rank] != v+1 {
				lastSeen[rank] = v + 1
				unseen--
				if byRank[rank] == nil {
					byRank[rank] = bitset.New(layout.Size(block))
				}
				byRank[rank].Add(v - first)
			}
		}
	}
}
