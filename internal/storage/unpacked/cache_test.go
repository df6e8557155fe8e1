package unpacked_test

import (
	"path/filepath"
	"testing"

	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/internal/base/mem"
	"github.com/pregel-go/pregel/internal/base/opaque"
	"github.com/pregel-go/pregel/internal/storage/csr"
	"github.com/pregel-go/pregel/internal/storage/unpacked"
	"github.com/pregel-go/pregel/internal/testing/testgraph"
)

// storedPath returns a weighted path in a store, and a cache for it that holds about so many blocks.
func storedPath(t *testing.T, blocks int64) (*graph.Graph, *csr.Graph, *unpacked.Cache) {
	t.Helper()
	spec := testgraph.Path(20_000)
	for i := range spec.Edges {
		spec.Edges[i].Weight = float64(i % 500)
	}
	g := spec.BuildWith(t, graph.Options{Store: filepath.Join(t.TempDir(), "store")})
	inner := opaque.Open((*csr.Opaque)(g))
	arena, account := new(mem.Arena), g.Budget().NewAccount()
	t.Cleanup(arena.Free)
	t.Cleanup(account.Close)
	return g, inner, unpacked.New(inner, 1, blocks*unpacked.Useful(inner)/int64(inner.Blocks), arena, account)
}

// readUntilUnpacked asks for one row of a block in each phase, and returns how many phases it took to get the tile.
func readUntilUnpacked(c *unpacked.Cache, view *unpacked.View, block int) (phases int) {
	for ; view.Tiles[block] == nil && phases < 1<<16; phases++ {
		view.Miss(0, block)
		c.Admit()
	}
	return phases
}

func TestABlockThatIsReadOftenIsUnpacked(t *testing.T) {
	g, inner, cache := storedPath(t, 8)
	view := cache.View(csr.Out, true)
	for block := range inner.Blocks {
		if phases := readUntilUnpacked(cache, view, block); phases < 2 || phases > inner.Layout.Size(block)/8+2 {
			t.Fatalf("block %d was unpacked after %d reads", block, phases)
		}
		// The blocks before it may have been evicted, but any that are left must still be right.
		for _, tile := range view.Tiles {
			for v := uint32(0); tile != nil && v < uint32(len(tile.Offsets)-1); v += 50 {
				arc, _ := tile.Span(tile.First + v)
				for to, weight := range g.EdgesOf(graph.ID(tile.First+v), graph.Out) {
					if tile.Stored() || tile.Targets[arc] != uint32(to) || tile.Weights.At(arc) != weight {
						t.Fatalf("vertex %d has a wrong arc", tile.First+v)
					}
					arc++
				}
			}
		}
	}
	if view.Tiles[0] != nil || cache.View(csr.Out, false).Tiles[inner.Blocks-1] != nil {
		t.Error("the first block has not been evicted, or the view without weights has a tile")
	}
}

func TestABlockThatKeepsBeingEvictedMustBeReadMoreEachTime(t *testing.T) {
	_, inner, cache := storedPath(t, 8)
	view, before := cache.View(csr.Out, false), 0
	for range 3 {
		phases := readUntilUnpacked(cache, view, 0)
		if phases <= 2*before {
			t.Errorf("it was unpacked after %d reads, and the time before after %d", phases, before)
		}
		before = phases
		for block := 1; block < inner.Blocks; block++ {
			readUntilUnpacked(cache, view, block)
		}
	}
}
