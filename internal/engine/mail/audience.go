package mail

import (
	"github.com/pregel-go/pregel/internal/base/bitset"
	"github.com/pregel-go/pregel/internal/base/mem"
	"github.com/pregel-go/pregel/internal/engine/schedule"
	"github.com/pregel-go/pregel/internal/storage/csr"
)

// An audience knows which ranks have a neighbour of each of this rank's vertices. That takes
// a pass over the rows, and at most a bit for each vertex of the graph, however many ranks there are.
type audience struct {
	*common
	sides [2][][]bitset.Set // by block and rank: the vertices of the block; nil until surveyed
}

func (c *common) audienceCost() int64 {
	g := c.Run.Graph
	return mem.HeapCost(int64(g.Sides() * (g.Vertices/8 + 2*g.Blocks*mem.SizeOf[bitset.Set]())))
}

// of returns the vertices of a block that a rank has a neighbour of, if that is known.
func (a *audience) of(side csr.Side, block, rank int) (vertices bitset.Set, known bool) {
	if blocks := a.sides[int(side)%a.Run.Graph.Sides()]; blocks != nil {
		return blocks[block][rank], true
	}
	return nil, false
}

// survey finds that out for one side, unless it has, or the edges may change.
func (a *audience) survey(side csr.Side) {
	g := a.Run.Graph
	blocks := &a.sides[int(side)%g.Sides()]
	if *blocks != nil || a.Mutable {
		return
	}
	*blocks = make([][]bitset.Set, g.Blocks)
	rows, readers := g.Rows(side), make([]csr.Reader, a.Run.Workers)
	for i := range readers {
		readers[i] = csr.NewStreamReader()
	}
	a.Schedule.AllDue()
	a.Schedule.EachBlock(g.Arcs, schedule.Phase{
		Request: func(_, block int) int64 { return rows.Request(block, nil, csr.DepthFor(false)) },
		Run: func(worker, block int) {
			(*blocks)[block] = make([]bitset.Set, a.Cluster.Ranks)
			readers[worker].Each(rows.Tiles(block), nil, false, func(t *csr.Tile) { a.note((*blocks)[block], block, t) })
		},
	})
}

func (a *audience) note(byRank []bitset.Set, block int, t *csr.Tile) {
	rankOf, blockOf, first := a.Run.RankOf, a.layout.BlockOf, a.layout.Starts[block]
	lastSeen := make([]uint32, len(byRank)) // in the row of this vertex, plus one
	for v := t.First; v < t.End(); v++ {
		unseen := len(byRank) - 1
		lastSeen[a.Cluster.Rank] = v + 1
		for at, end := t.Span(v); at < end && unseen > 0; at++ {
			if rank := rankOf[blockOf[t.Targets[at]/64]]; lastSeen[rank] != v+1 {
				lastSeen[rank], unseen = v+1, unseen-1
				if byRank[rank] == nil {
					byRank[rank] = bitset.New(a.layout.Size(block))
				}
				byRank[rank].Add(v - first)
			}
		}
	}
}
