package csr

import (
	"sync"

	"github.com/pregel-go/pregel/internal/base/paging"
	"github.com/pregel-go/pregel/internal/storage/tile"
)

// FewBlocks is how many blocks the arcs of a block may lead to, if state by vertex is to be paged along with the rows.
const FewBlocks = 32

// Locality says how near to each other neighbours are in the order of the indices. It is estimated from a sample.
type Locality struct {
	// Inside is the share of the arcs that stay inside their block. Where it is high, the blocks are compact regions,
	// and the frontier of a search lies in few of them.
	Inside float64
	// Near says that the arcs of most blocks lead to at most [FewBlocks]. A pass over the blocks then reads the state
	// of their neighbours from few pages at a time.
	Near bool
}

type sampledLocality struct {
	once sync.Once
	Locality
}

// HasHubs reports whether some vertices have far more arcs than most.
func (g *Graph) HasHubs() bool { return g.MaxDegree*int64(g.Vertices) > 64*g.Arcs }

// ThrashesByName reports whether going through values of some size in the order of the names would wait for the disk
// again and again. That is so if the order of the indices has nothing to do with the names, and the page cache cannot
// hold the values and the ordinals.
func (g *Graph) ThrashesByName(valueBytes int) bool {
	if !g.Reordered || !g.Short() {
		return false
	} else if g.store.Starved {
		return true
	}
	if int64(valueBytes+4)*int64(g.Vertices) <= paging.Room()/2 {
		return false
	}
	// In an order by degree, or by the locality that the names have too, a stretch of names lies in few places.
	const stretch, placeSize = 1 << 14, 512
	places := map[uint32]bool{}
	for ordinal := g.Vertices / 2; ordinal < min(g.Vertices/2+stretch, g.Vertices); ordinal++ {
		places[g.Names.Index(uint32(ordinal))/placeSize] = true
	}
	return len(places) > stretch/4
}

// Locality returns the locality of the graph's order. Its first call reads a few blocks.
func (g *Graph) Locality() Locality {
	g.locality.once.Do(func() { g.locality.Locality = g.sampleLocality() })
	return g.locality.Locality
}

func (g *Graph) sampleLocality() Locality {
	const samples = 16
	var reader Reader
	var reached []uint32
	var arcs, inside, farArcs int
	// The blocks have at most about equal numbers of arcs, and each counts by its arcs.
	for block := g.Blocks / samples / 2; block < g.Blocks; block += g.Blocks/samples + 1 {
		tiles := g.Rows(Out).Tiles(block)
		reader.Each(tiles[:min(len(tiles), 1)], nil, false, func(t *tile.Tile) {
			targets := t.Targets[:t.ArcCount()]
			arcs += len(targets)
			for _, u := range targets {
				if g.Layout.Block(u) == block {
					inside++
				}
			}
			var few bool
			if reached, few = g.Layout.AppendBlocks(reached[:0], targets, FewBlocks); !few {
				farArcs += len(targets)
			}
		})
	}
	if arcs == 0 {
		return Locality{Inside: 1, Near: true}
	}
	return Locality{Inside: float64(inside) / float64(arcs), Near: 4*farArcs <= arcs}
}
