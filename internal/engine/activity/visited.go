package activity

import (
	"github.com/pregel-go/pregel/internal/base/bitset"
	"github.com/pregel-go/pregel/internal/base/mem"
	"github.com/pregel-go/pregel/internal/engine/exchange"
)

func (a *Activity) pages() int { return (a.run.Graph.Vertices + bitset.PageBits - 1) / bitset.PageBits }

// Visited returns, at the end of a run, the vertices that have been computed on any rank of a cluster. With a nil
// cluster it returns those of this rank alone.
func (a *Activity) Visited(cluster *exchange.Cluster) *bitset.Paged {
	pages := a.workers[0].pages
	for _, w := range a.workers[1:] {
		for i, word := range w.pages {
			pages[i] |= word
		}
	}
	if cluster != nil {
		cluster.ShareBlocks(a.run, mem.SliceOf([]uint64(a.visited)), 64)
		pages.AddRange(0, uint32(a.pages()))
	}
	return bitset.NewPaged(a.visited, pages)
}

// Wipe leaves the bitmaps empty, so that another run need not clear them. No vertex may have retired without being
// visited.
func (a *Activity) Wipe(visited *bitset.Paged) {
	words := mem.TypeFor[uint64]()
	for _, set := range []bitset.Set{a.visited, a.Retired} {
		a.run.Arena.Wipe(mem.Untyped(words, set), mem.Slice{}, visited.Ranges(1))
	}
	a.run.Arena.Wipe(mem.Untyped(words, a.awake), mem.Slice{}, func(yield func(lo, hi int) bool) {
		for block := range a.awakeBlocks.All() {
			if !yield(int(a.layout.Starts[block]/64), bitset.Words(int(a.layout.Starts[block+1]))) {
				return
			}
		}
	})
}
