package exchange

import (
	"encoding/binary"
	"fmt"

	"github.com/pregel-go/pregel/internal/base/bitset"
	"github.com/pregel-go/pregel/internal/base/fault"
	"github.com/pregel-go/pregel/internal/base/mem"
	"github.com/pregel-go/pregel/internal/engine/env"
)

// Join deals the blocks of a run to the ranks, once they have seen from its identity
// that they are all about to make the same one.
func (c *Cluster) Join(r *env.Run, identity env.Identity) {
	c.Share = min(c.Share, 8*r.Budget.PageSize())
	r.RankOf, r.Owned = r.Deal(r.Graph.Blocks, c.Ranks), bitset.New(r.Graph.Blocks)
	for block, rank := range r.RankOf {
		if int(rank) == c.Rank {
			r.Owned.Add(uint32(block))
		}
	}
	identity.Set("partition", fmt.Sprint(r.RankOf))
	all := Gather(c, Setup, identity)
	for rank, other := range all {
		if name, first, theirs, differ := all[0].Difference(other); differ {
			fault.Throwf("the ranks are not making the same run: rank 0 has %s %s, and rank %d has %s", name, first, rank, theirs)
		}
	}
}

// ShareBlocks completes an array of numbers, of which each rank has the part for
// its own blocks. Each entry stands for so many vertices.
func (c *Cluster) ShareBlocks(r *env.Run, array mem.Slice, each uint32) {
	if c == nil || array.Len() == 0 {
		return
	}
	part := func(block uint32) []byte {
		starts := r.Graph.Layout.Starts
		return array.Range(int(starts[block]/each), int((starts[block+1]+each-1)/each)).Bytes()
	}
	var blob []byte
	c.Transfer(State, func(put func(int, []byte)) {
		for block := range r.Owned.All() {
			blob = append(binary.LittleEndian.AppendUint32(blob[:0], block), part(block)...)
			put(Others, blob)
		}
	}, func(_ int, blob []byte) { copy(part(binary.LittleEndian.Uint32(blob)), blob[4:]) })
}
