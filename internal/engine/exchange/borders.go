package exchange

import (
	"slices"

	"github.com/pregel-go/pregel/partitioner"

	"github.com/pregel-go/pregel/internal/base/bitset"
	"github.com/pregel-go/pregel/internal/base/paging"
	"github.com/pregel-go/pregel/internal/engine/env"
	"github.com/pregel-go/pregel/internal/storage/csr"
)

// borders remembers which blocks each rank is near, as a job often makes many runs on one graph.
type borders struct {
	fingerprint uint64
	rankOf      []int32
	near        []bitset.Set // the blocks that each rank is near; an empty set stands for all
}

// FindBorders finds the blocks that this rank is near, and learns the same of the other ranks. If the graph is mutable,
// an edge may be added anywhere, so each rank is near all blocks.
func (c *Cluster) FindBorders(r *env.Run, mutable bool) {
	switch b := &c.borders; {
	case mutable:
		*b = borders{near: make([]bitset.Set, c.Ranks)}
	case b.near == nil || b.fingerprint != r.Graph.Fingerprint || !slices.Equal(b.rankOf, r.RankOf):
		*b = borders{r.Graph.Fingerprint, r.RankOf, Gather(c, Setup, nearBlocks(r))}
	}
	r.Near = c.borders.near[c.Rank]
}

// IsNear reports whether a rank may have a neighbour of a vertex in a block.
func (c *Cluster) IsNear(rank, block int) bool {
	near := c.borders.near[rank]
	return len(near) == 0 || near.Has(uint32(block))
}

// nearBlocks returns the blocks that this rank is near. It gives up and returns nil once those are most of the graph,
// which in a graph with hubs happens at once.
func nearBlocks(r *env.Run) bitset.Set {
	near, layout, vertices := slices.Clone(r.Owned), &r.Graph.Layout, 0
	for side := range csr.Side(r.Graph.Sides()) {
		for t := range ownTiles(r, side) {
			for _, u := range t.Targets {
				if block := layout.BlockOf[u/64]; !near.Has(block) {
					near.Add(block)
					vertices += layout.Size(int(block))
				}
			}
			if 4*(vertices+r.Graph.Vertices/r.Graph.Blocks*r.Owned.Count()) > 3*r.Graph.Vertices {
				return nil
			}
		}
	}
	return near
}

func ownTiles(r *env.Run, side csr.Side) func(yield func(*csr.Tile) bool) {
	return func(yield func(*csr.Tile) bool) {
		rows, reader := r.Graph.Rows(side), csr.NewStreamReader()
		blocks, more := slices.Collect(r.Owned.All()), true
		request := func(i int) int64 { return rows.Request(int(blocks[i]), nil, csr.DepthFor(false)) }
		var ahead paging.Window
		for i := 0; i < len(blocks) && more; i++ {
			ahead.Advance(i, len(blocks), request)
			for tiles := rows.Tiles(int(blocks[i])); len(tiles) > 0 && more; tiles = tiles[1:] {
				reader.Each(tiles[:1], nil, false, func(t *csr.Tile) { more = yield(t) })
			}
		}
	}
}

// Quality returns the share of the arcs that go from one rank to another, and the greatest load of a rank over the mean
// load. A load is a count of vertices and arcs. Quality reads all of this rank's rows.
func (c *Cluster) Quality(g *csr.Graph, p partitioner.Partitioner) (cut, balance float64) {
	if c == nil || g.Arcs == 0 {
		return 0, 1
	}
	r := &env.Run{Graph: g, Partitioner: p}
	c.deal(r)
	var own struct{ crossing, load float64 }
	for lo, hi := range r.Ranges(r.Owned) {
		own.load += float64(hi - lo)
	}
	for t := range ownTiles(r, csr.Out) {
		inside := 0
		for _, u := range t.Targets {
			inside += r.Owned.Bit(r.Graph.Layout.BlockOf[u/64])
		}
		own.crossing += float64(len(t.Targets) - inside)
		own.load += float64(len(t.Targets))
	}
	for _, theirs := range Gather(c, Vote, own) {
		cut, balance = cut+theirs.crossing, max(balance, theirs.load)
	}
	return cut / float64(r.Graph.Arcs), balance * float64(c.Ranks) / float64(r.Graph.Arcs+int64(r.Graph.Vertices))
}
