package mail

import (
	"github.com/pregel-go/pregel/internal/base/parallel"
	"github.com/pregel-go/pregel/internal/engine/exchange"
	"github.com/pregel-go/pregel/internal/engine/kernel"
	"github.com/pregel-go/pregel/internal/engine/schedule"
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
	var boxes [kernel.Channels + 1]*shuffle.Box // by stream
	for _, c := range m.router.active {
		if !m.router.pulling {
			boxes[c] = m.router.pushed[c]
		}
	}
	if m.mailed {
		boxes[kernel.Channels] = m.direct
	}
	if boxes == [len(boxes)]*shuffle.Box{} {
		return
	}
	lane, incoming, arrived := m.Run.Workers, m.Kernel.Kind.Blobs(), 0
	eachBox(boxes[:], func(_ int, box *shuffle.Box) { box.Lane(lane).Prepare() })
	shipping := m.Cluster.Stream(exchange.Messages, func(_ int, blob []byte) {
		bin, messages := incoming.Unpack(blob)
		boxes[bin%len(boxes)].Lane(lane).Append(bin/len(boxes), messages)
		arrived += messages.Len()
	})
	eachBox(boxes[:], func(stream int, box *shuffle.Box) {
		for worker := range lane {
			box.Lane(worker).MarkUsed(m.Schedule.Due)
		}
		m.Schedule.EachForeign(m.inFlight, schedule.Phase{
			Request: func(_, block int) int64 { return box.Request(block) },
			Run: func(worker, block int) {
				c := m.condensers[worker]
				c.visit = func(messages kernel.Messages) {
					shipping.Put(int(m.Run.RankOf[block]), c.blobs.Pack(block*len(boxes)+stream, messages))
				}
				c.condense(box, block, stream)
			},
		})
	})
	shipping.Close()
	m.inFlight += int64(arrived)
	eachBox(boxes[:], func(_ int, box *shuffle.Box) { box.Settle() })
}

func eachBox(boxes []*shuffle.Box, visit func(stream int, box *shuffle.Box)) {
	for stream, box := range boxes {
		if box != nil {
			visit(stream, box)
		}
	}
}

// A condenser combines the messages for another rank's block, as far as their sender may.
type condenser struct {
	receiver *receiver
	messages kernel.Messages
	blobs    *shuffle.Blobs
	visit    func(kernel.Messages)
	_        parallel.Pad
}

func newCondenser(r *receiver) *condenser {
	return &condenser{receiver: r, messages: r.Kernel.Kind.Type.Empty(), blobs: r.Kernel.Kind.Blobs()}
}

func (c *condenser) condense(box *shuffle.Box, block, stream int) {
	r := c.receiver
	if !r.Kernel.Combined() {
		box.EachInOrder(r.worker, block, c.visit)
		return
	}
	if r.Kernel.Improving != nil && !r.Cluster.IsNear(r.Cluster.Rank, block) { // so its best is not kept here
		box.Each(r.worker, block, c.visit)
		return
	}
	r.enter(block)
	r.stream = stream
	if !r.Kernel.Custom {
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
	for c.messages = c.messages.Head(0); r.nextCalls(&batch, r.Mutable); {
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
