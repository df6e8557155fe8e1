package exchange

import (
	"encoding/binary"
	"fmt"

	"github.com/pregel-go/pregel/internal/base/bitset"
	"github.com/pregel-go/pregel/internal/base/fault"
	"github.com/pregel-go/pregel/internal/base/mem"
	"github.com/pregel-go/pregel/internal/engine/env"
)

// Join deals the blocks of a run to the ranks. It throws unless the identities show that all ranks are about to make
// the same run.
func (c *Cluster) Join(r *env.Run, identity env.Identity) {
	c.Share = min(c.Share, 8*r.Budget.PageSize())
	c.deal(r)
	identity.Set("partition", fmt.Sprint(r.RankOf))
	all := Gather(c, Setup, identity)
	for rank, other := range all {
		if name, first, theirs, differ := all[0].Difference(other); differ {
			fault.Throwf("the ranks are not making the same run: rank 0 has %s %s, and rank %d has %s",
				name, first, rank, theirs)
		}
	}
}

func (c *Cluster) deal(r *env.Run) {
	r.RankOf, r.Owned = r.Deal(r.Graph.Blocks, c.Ranks), bitset.New(r.Graph.Blocks)
	for block, rank := range r.RankOf {
		if int(rank) == c.Rank {
			r.Owned.Add(uint32(block))
		}
	}
}

// ShareBlocks completes an array of numbers, of which each rank has the part for its own blocks. Each entry stands for
// so many vertices.
func (c *Cluster) ShareBlocks(r *env.Run, array mem.Slice, each uint32) {
	if c == nil || array.Len() == 0 {
		return
	}
	var blob []byte
	c.Transfer(State, func(put func(int, []byte)) {
		for block := range r.Owned.All() {
			blob = append(binary.LittleEndian.AppendUint32(blob[:0], block), r.Part(array, int(block), each).Bytes()...)
			put(Others, blob)
		}
	}, func(_ int, blob []byte) {
		copy(r.Part(array, int(binary.LittleEndian.Uint32(blob)), each).Bytes(), blob[4:])
	})
}

// Unite makes a set the union of that set on all the ranks.
func (c *Cluster) Unite(set bitset.Set) {
	if c == nil {
		return
	}
	for _, theirs := range Gather(c, Vote, set) {
		for i, word := range theirs {
			set[i] |= word
		}
	}
}
