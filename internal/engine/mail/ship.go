package mail

import (
	"slices"

	"github.com/pregel-go/pregel/internal/base/bitset"
	"github.com/pregel-go/pregel/internal/base/paging"
	"github.com/pregel-go/pregel/internal/engine/exchange"
	"github.com/pregel-go/pregel/internal/engine/kernel"
	"github.com/pregel-go/pregel/internal/storage/shuffle"
)

// ship sends the messages for other ranks' blocks to their owners, and takes in
// those for this rank's. They arrive in a lane of their own, after the workers'.
//
// The streams go in the order of their delivery, as an improving combiner drops
// a message that only equals one that it has shipped before.
func (m *Mail) ship() {
	if m.Cluster == nil {
		return
	}
	for _, c := range m.router.active {
		if !m.router.pulling {
			m.shipBox(m.router.pushed[c], int(c))
		}
	}
	if m.mailed {
		m.shipBox(m.direct, kernel.Channels)
	}
}

func (m *Mail) shipBox(box *shuffle.Box, stream int) {
	used := bitset.New(m.Run.Graph.Blocks)
	box.MarkUsed(used)
	blocks := slices.DeleteFunc(slices.Collect(used.All()), m.Run.Owned.Has)
	outgoing, incoming := m.Kernel.Kind.Blobs(), m.Kernel.Kind.Blobs()
	m.Cluster.Transfer(exchange.Messages, func(put func(int, []byte)) {
		var ahead paging.Window
		c := condenser{receiver: m.dense.receivers[0], messages: m.Kernel.Kind.Type.Empty()}
		for i, block := range blocks {
			ahead.Advance(i, len(blocks), func(i int) int64 { return box.Request(int(blocks[i])) })
			c.visit = func(messages kernel.Messages) { put(int(m.Run.RankOf[block]), outgoing.Pack(int(block), messages)) }
			c.condense(box, int(block), stream)
		}
	}, func(_ int, blob []byte) {
		block, messages := incoming.Unpack(blob)
		box.Lane(m.Run.Workers).Append(block, messages)
		m.inFlight += int64(messages.Len())
	})
	box.Settle()
}

// A condenser combines the messages for another rank's block, as far as their sender may.
type condenser struct {
	receiver *receiver
	messages kernel.Messages
	visit    func(kernel.Messages)
}

func (c *condenser) condense(box *shuffle.Box, block, stream int) {
	r := c.receiver
	if !r.Kernel.Combined() {
		box.EachInOrder(r.worker, block, c.visit)
		return
	}
	r.enter(block)
	if r.stream = stream; !r.Kernel.Custom {
		r.foldBin(box)
		c.empty(uint32(r.Cluster.Rank))
		return
	}
	// A program's own function need not be commutative, so it merges only what comes
	// from one block: no other rank's message can belong in between.
	last := 0
	box.EachInOrder(r.worker, block, func(messages kernel.Messages) {
		senders := shuffle.From(messages)
		for i := range senders.Len() {
			if from := r.layout.Block(*senders.At(i)); from != last {
				c.empty(r.layout.Starts[last])
				last = from
			}
			r.fold(messages.Range(i, i+1))
		}
	})
	c.empty(r.layout.Starts[last])
}

// empty turns the inbox back into messages. Unless the combiner knows their
// senders, they are said to be from the given one, which fixes their order.
func (c *condenser) empty(from uint32) {
	r, batch := c.receiver, kernel.Batch{}
	for c.messages = c.messages.Head(0); r.nextCalls(&batch); {
		n := c.messages.Len()
		c.messages = c.messages.Grow(len(batch.Calls)).Head(n + len(batch.Calls))
		r.Kernel.Wrap(c.messages.From(n), &batch)
	}
	for senders, i := shuffle.From(c.messages), 0; !r.Kernel.KnowsSender && i < senders.Len(); i++ {
		*senders.At(i) = from
	}
	if c.messages.Len() > 0 {
		c.visit(c.messages)
	}
}

// shareBroadcasts lays out the other ranks' broadcasts beside this one's. Each
// crosses once to each rank, however many edges it goes along.
func (r *router) shareBroadcasts() {
	incoming := r.Kernel.Kind.Blobs()
	for _, c := range r.active {
		r.Cluster.Transfer(exchange.Broadcasts, func(put func(int, []byte)) {
			r.made[c].Pack(func(blob []byte) { put(exchange.Others, blob) })
		}, func(_ int, blob []byte) {
			_, broadcasts := incoming.Unpack(blob)
			r.Kernel.Place(&r.senders[c], broadcasts)
		})
	}
}
