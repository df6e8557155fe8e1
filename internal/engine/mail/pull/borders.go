package pull

import (
	"github.com/pregel-go/pregel/internal/base/mem"
	"github.com/pregel-go/pregel/internal/engine/env"
	"github.com/pregel-go/pregel/internal/storage/csr"
)

// borders remembers which blocks the rows of each block lead to, so that their entries in a paged array can be read
// ahead. Most lie just before or after the block, but in any order some neighbours are far away.
type borders struct {
	blocks [][]uint32 // for each block, the far blocks that it leads to; nil until its rows have been seen
}

// nearBlocks is how far apart two blocks may be for the reading of one to find the other in the page cache anyway.
const nearBlocks = 64

// bordersCost returns the memory that the borders of one side take.
func bordersCost(r *env.Run) int64 { return mem.HeapCost(int64(r.Graph.Blocks) * 40) }

// unknown reports whether the borders are wanted, and those of a block have yet to be learnt.
func (b *borders) unknown(block int) bool { return b.blocks != nil && b.blocks[block] == nil }

// learn notes the far blocks that a tile leads to, and starts to read their entries.
func (b *borders) learn(layout *csr.Layout, block int, t *csr.Tile, pages *env.Array) {
	var buffer [csr.FewBlocks]uint32
	reached, _ := layout.AppendBlocks(buffer[:0], t.Targets, len(buffer))
	far := append([]uint32{}, b.blocks[block]...)
	for _, other := range reached {
		if distance := int(other) - block; max(distance, -distance) > nearBlocks {
			far = append(far, other)
		}
	}
	b.blocks[block] = far
	b.request(block, pages)
}

// request starts to read the entries of the far blocks that a block leads to, and returns how many bytes those have.
func (b *borders) request(block int, pages *env.Array) (bytes int64) {
	for _, other := range b.blocks[block] {
		bytes += pages.RequestAside(int(other))
	}
	return bytes
}
