package env

import (
	"iter"

	"github.com/pregel-go/pregel/internal/base/bitset"
	"github.com/pregel-go/pregel/internal/base/mem"
)

// An array by vertex has the same indices on every rank, but a rank has memory only behind the blocks that it uses. In
// this file, a nil set of blocks stands for all the blocks.

// Ranges yields the vertices of some blocks, in as few ranges as can be.
func (r *Run) Ranges(blocks bitset.Set) iter.Seq2[int, int] {
	return func(yield func(lo, hi int) bool) {
		starts := r.Graph.Layout.Starts
		for first, block := 0, 0; block <= r.Graph.Blocks; block++ {
			if block < r.Graph.Blocks && (blocks == nil || blocks.Has(uint32(block))) {
				continue
			}
			if first < block && !yield(int(starts[first]), int(starts[block])) {
				return
			}
			first = block + 1
		}
	}
}

// Cost returns the memory that [Run.MakeDirty] takes.
func (r *Run) Cost(t *mem.Type, blocks bitset.Set) int64 {
	if blocks == nil {
		return t.Cost(r.Graph.Vertices)
	}
	return t.PatchyCost(r.Graph.Vertices, r.Ranges(blocks))
}

// MakeDirty returns an array by vertex that lasts for the rest of the run. Its entries may hold anything, and only
// those of the given blocks may be used.
func (r *Run) MakeDirty(t *mem.Type, blocks bitset.Set) mem.Slice {
	if blocks == nil {
		return r.Arena.MakeDirty(t, r.Graph.Vertices)
	}
	return r.Arena.MakePatchy(t, r.Graph.Vertices, r.Ranges(blocks))
}

// Part returns one block's part of an array in which each entry stands for so many vertices.
func (r *Run) Part(array mem.Slice, block int, each uint32) mem.Slice {
	starts := r.Graph.Layout.Starts
	return array.Range(int(starts[block]/each), int((starts[block+1]+each-1)/each))
}
