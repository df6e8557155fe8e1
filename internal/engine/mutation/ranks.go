package mutation

import (
	"slices"

	"github.com/pregel-go/pregel/internal/base/bitset"
	"github.com/pregel-go/pregel/internal/base/mem"
	"github.com/pregel-go/pregel/internal/engine/exchange"
	"github.com/pregel-go/pregel/internal/storage/csr"
	"github.com/pregel-go/pregel/internal/storage/shuffle"
)

// On several ranks, each edits the rows of its own blocks, and all know which vertices are absent.

// lanes returns how many lanes the box of requests needs: one for each worker, and one for the requests of other ranks.
func (e *Editor) lanes() int {
	if e.Cluster == nil {
		return e.run.Workers
	}
	return e.run.Workers + 1
}

// ship sends the requests about an edge to the owners of its ends, and those about a vertex to all.
func (e *Editor) ship() {
	if e.Cluster == nil {
		return
	}
	used, outgoing, incoming := bitset.New(e.draft.Blocks), requestKind.Blobs(), requestKind.Blobs()
	e.requests.MarkUsed(used)
	e.Cluster.Transfer(exchange.Edits, func(put func(int, []byte)) {
		var some []request
		send := func(to, block int, requests shuffle.Records, ofVertices bool) {
			some = slices.DeleteFunc(append(some[:0], mem.Typed[request](requests)...), func(r request) bool {
				return ofVertices != (r.Value.op == RemoveVertex || r.Value.op == AddVertex)
			})
			if len(some) > 0 && to != e.Cluster.Rank {
				put(to, outgoing.Pack(block, mem.Untyped(requestKind.Type, some)))
			}
		}
		for block := range used.All() {
			for lane := range e.run.Workers {
				e.requests.Lane(lane).Each(0, int(block), func(requests shuffle.Records) {
					send(int(e.run.RankOf[block]), int(block), requests, false)
					send(exchange.Others, int(block), requests, true)
				})
			}
		}
	}, func(_ int, blob []byte) { e.requests.Lane(e.run.Workers).Append(incoming.Unpack(blob)) })
}

// recount brings the number of arcs in each block up to date, for the blocks of other ranks too.
func (e *Editor) recount() {
	for side := 0; side < e.draft.Sides() && e.Cluster != nil; side++ {
		arcs := e.draft.Rows(csr.Side(side)).Arcs
		var own []uint64
		for block := range e.run.Owned.All() {
			own = append(own, arcs[block])
		}
		all := exchange.Gather(e.Cluster, exchange.Edits, own)
		for block, rank := range e.run.RankOf {
			arcs[block], all[rank] = all[rank][0], all[rank][1:]
		}
	}
	e.draft.Recount()
}
