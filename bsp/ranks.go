package bsp

import (
	"encoding/binary"
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/pregel-go/pregel/internal/base/bitset"
	"github.com/pregel-go/pregel/internal/base/mem"
	"github.com/pregel-go/pregel/internal/engine/core"
	"github.com/pregel-go/pregel/internal/engine/exchange"
)

// join deals the blocks to the ranks, once they have seen that they are all about
// to make the same run.
func (e *engine[V, M]) join() {
	c := e.cluster
	if c == nil {
		return
	}
	if e.Editor != nil {
		check(errors.New("a program that adds or removes edges or vertices cannot run on several ranks; run it in one process"))
	}
	c.Share = min(c.Share, 8*e.Budget.PageSize())
	e.exchanged = c.Sent
	e.rankOf, e.Owned = e.deal(e.layout.Blocks(), c.Ranks), bitset.New(e.layout.Blocks())
	for block, rank := range e.rankOf {
		if int(rank) == c.Rank {
			e.Owned.Add(uint32(block))
		}
	}
	own := e.describe()
	own["partition"] = abridge(fmt.Sprint(e.rankOf))
	all := exchange.Gather(c, exchange.Setup, own)
	for rank, other := range all {
		for _, name := range slices.Sorted(maps.Keys(own)) {
			if other[name] != all[0][name] {
				check(fmt.Errorf("the ranks are not making the same run: rank 0 has %s %s, and rank %d has %s",
					name, orNone(all[0][name]), rank, orNone(other[name])))
			}
		}
	}
}

// deal returns which of so many owners each of so many blocks belongs to.
func (e *engine[V, M]) deal(blocks, owners int) []int32 {
	dealt := make([]int32, blocks)
	for block := range dealt {
		owner := e.config.partitioner(block, blocks, owners)
		if owner < 0 || owner >= owners {
			check(fmt.Errorf("the partitioner gave block %d to owner %d of %d", block, owner, owners))
		}
		dealt[block] = int32(owner)
	}
	return dealt
}

// dealToWorkers deals the blocks of this rank as if there were no others.
// Hashing the same numbers twice would give all of them to one worker.
func (e *engine[V, M]) dealToWorkers() []int32 {
	if e.cluster == nil {
		return e.deal(e.layout.Blocks(), e.Workers)
	}
	dealt, owners := e.deal(e.Owned.Count(), e.Workers), make([]int32, e.layout.Blocks())
	for block := range e.Owned.All() {
		owners[block], dealt = dealt[0], dealt[1:]
	}
	return owners
}

// shareWrites passes this superstep's aggregators and boards to the other ranks.
func (e *engine[V, M]) shareWrites() {
	if e.cluster == nil || len(e.Shared) == 0 {
		return
	}
	var numbered []byte
	e.cluster.Transfer(exchange.Writes, func(put func(int, []byte)) {
		for i, shared := range e.Shared {
			shared.Export(func(blob []byte) {
				numbered = append(binary.AppendUvarint(numbered[:0], uint64(i)), blob...)
				put(exchange.Others, numbered)
			})
		}
	}, func(_ int, blob []byte) {
		i, width := binary.Uvarint(blob)
		e.Shared[i].Import(blob[width:])
	})
}

// shareBlocks completes an array of numbers, of which each rank has the part for
// its own blocks. Each entry stands for so many vertices.
func shareBlocks[T any](c *exchange.Cluster, r *core.Run, array []T, each uint32) {
	if c == nil || array == nil {
		return
	}
	part := func(block uint32) []byte {
		starts := r.Graph.Layout.Starts
		return mem.Bytes(array[starts[block]/each : (starts[block+1]+each-1)/each])
	}
	var blob []byte
	c.Transfer(exchange.State, func(put func(int, []byte)) {
		for block := range r.Owned.All() {
			blob = append(binary.LittleEndian.AppendUint32(blob[:0], block), part(block)...)
			put(exchange.Others, blob)
		}
	}, func(_ int, blob []byte) { copy(part(binary.LittleEndian.Uint32(blob)), blob[4:]) })
}

// shareResult gives every rank all the values, so that what follows a run is the
// same on each. Those that the budget has no room for go to scratch space.
func (e *engine[V, M]) shareResult() {
	if e.cluster == nil {
		return
	}
	e.dropMessages()
	shareBlocks(e.cluster, e.Run, e.states.visited, 64)
	e.cluster.Transfer(exchange.State, func(put func(int, []byte)) {
		e.values.Save(func(blob []byte) { put(exchange.Others, blob) })
	}, func(_ int, blob []byte) { e.values.Adopt(blob, e.Budget.Available() > e.Budget.Limit()/2) })
	e.values.Flush()
}
