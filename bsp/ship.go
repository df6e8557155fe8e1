package bsp

import (
	"math/bits"
	"slices"

	"github.com/pregel-go/pregel/internal/base/bitset"
	"github.com/pregel-go/pregel/internal/base/paging"
	"github.com/pregel-go/pregel/internal/engine/core"
	"github.com/pregel-go/pregel/internal/engine/exchange"
	"github.com/pregel-go/pregel/internal/engine/kernel"
	"github.com/pregel-go/pregel/internal/storage/shuffle"
)

// ship sends the messages for other ranks' blocks to their owners, and takes in
// those for this rank's. They arrive in a lane of their own, after the workers'.
//
// The streams go in the order of their delivery, as an improving combiner drops
// a message that only equals one that it has shipped before.
func (e *engine[V, M]) ship() {
	if e.cluster == nil {
		return
	}
	for _, c := range e.routing.active {
		if !e.routing.pulling {
			e.shipBox(c.pushed, int(c.Channel))
		}
	}
	if e.mailed {
		e.shipBox(e.mail, core.Channels)
	}
}

func (e *engine[V, M]) shipBox(box *shuffle.Box[M], stream int) {
	used, w := bitset.New(e.layout.Blocks()), e.workers[0]
	box.MarkUsed(used)
	blocks := slices.DeleteFunc(slices.Collect(used.All()), e.Owned.Has)
	outgoing, incoming := shuffle.NewCodec[M](), shuffle.NewCodec[M]()
	e.cluster.Transfer(exchange.Messages, func(put func(int, []byte)) {
		var ahead paging.Window
		for i, block := range blocks {
			ahead.Advance(i, len(blocks), func(i int) int64 { return box.Request(int(blocks[i])) })
			w.condense(box, int(block), stream, func(messages []kernel.Message[M]) {
				put(int(e.rankOf[block]), outgoing.Pack(int(block), messages))
			})
		}
	}, func(_ int, blob []byte) {
		block, messages := incoming.Unpack(blob)
		box.Lane(e.Workers).Append(block, messages)
		e.inFlight += int64(len(messages))
	})
	box.Settle()
}

// condense shows the messages for a block, combined as far as the sender may.
func (w *worker[V, M]) condense(box *shuffle.Box[M], block, stream int, visit func([]kernel.Message[M])) {
	if w.lists != nil {
		box.EachInOrder(w.index, block, visit)
		return
	}
	w.inbox.First, w.stream = w.layout.Starts[block], stream
	if !w.combiner.Custom {
		w.foldBin(box, block)
		w.emptyInbox(uint32(w.cluster.Rank), visit)
		return
	}
	// A program's own function need not be commutative, so it merges only what comes
	// from one block: no other rank's message can belong in between.
	senders := 0
	box.EachInOrder(w.index, block, func(messages []kernel.Message[M]) {
		for i := range messages {
			if from := w.layout.Block(messages[i].From); from != senders {
				w.emptyInbox(w.layout.Starts[senders], visit)
				senders = from
			}
			w.fold(messages[i : i+1])
		}
	})
	w.emptyInbox(w.layout.Starts[senders], visit)
}

// emptyInbox turns the inbox back into messages. Unless the combiner knows their
// senders, they are said to be from the given one, which fixes their order.
func (w *worker[V, M]) emptyInbox(from uint32, visit func([]kernel.Message[M])) {
	in := &w.inbox
	w.condensed = w.condensed[:0]
	for ; in.Words != 0; in.Words &= in.Words - 1 {
		k := bits.TrailingZeros64(in.Words)
		for ; in.Has[k] != 0; in.Has[k] &= in.Has[k] - 1 {
			i := 64*k + bits.TrailingZeros64(in.Has[k])
			if w.combiner.KnowsSender {
				from = in.Origins[i].Sender()
			}
			w.condensed = append(w.condensed, kernel.Message[M]{Value: in.Messages[i], To: in.First + uint32(i), From: from})
		}
	}
	if len(w.condensed) > 0 {
		visit(w.condensed)
	}
}

// shareBroadcasts lays out the other ranks' broadcasts beside this one's. Each
// crosses once to each rank, however many edges it goes along.
func (e *engine[V, M]) shareBroadcasts() {
	if e.cluster == nil {
		return
	}
	outgoing, incoming := shuffle.NewCodec[M](), shuffle.NewCodec[M]()
	for _, c := range e.routing.active {
		e.cluster.Transfer(exchange.Broadcasts, func(put func(int, []byte)) {
			outgoing.PackBox(func(blob []byte) { put(exchange.Others, blob) }, c.made)
		}, func(_ int, blob []byte) {
			_, broadcasts := incoming.Unpack(blob)
			c.senders.Place(broadcasts)
		})
	}
}
