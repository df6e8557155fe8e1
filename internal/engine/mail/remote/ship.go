package remote

import (
	"github.com/pregel-go/pregel/internal/base/parallel"
	"github.com/pregel-go/pregel/internal/engine/exchange"
	"github.com/pregel-go/pregel/internal/engine/kernel"
	"github.com/pregel-go/pregel/internal/engine/mail/boxes"
	"github.com/pregel-go/pregel/internal/engine/mail/inbox"
	"github.com/pregel-go/pregel/internal/engine/schedule"
	"github.com/pregel-go/pregel/internal/storage/shuffle"
)

// A shipper moves the messages that lie in the bins of other ranks' blocks to those ranks.
type shipper struct {
	config     Config
	condensers []*condenser // one for each worker
	arriving   *shuffle.Blobs
	inbound    []boxes.Inbound
}

func newShipper(c Config) *shipper {
	s := &shipper{config: c, arriving: c.Kernel.Kind.Blobs()}
	for worker := range c.Run.Workers {
		s.condensers = append(s.condensers, newCondenser(&s.config, worker))
	}
	return s
}

// Ship implements [Ranks]. The messages that arrive go into a lane of their own, after the workers' lanes.
//
// The streams are shipped in the order of their delivery, because an improving combiner drops a message that only
// equals one that it has shipped before.
func (s *shipper) Ship(pushed, direct bool) {
	c := &s.config
	s.inbound = c.Boxes.AppendInbound(s.inbound[:0])
	shipped, last := s.inbound, len(s.inbound)-1 // The direct messages come last.
	if !direct {
		shipped = shipped[:last]
	}
	if !pushed {
		shipped = shipped[last:]
	}
	if len(shipped) == 0 {
		return
	}
	var lanes [kernel.Streams]*shuffle.Lane
	for _, from := range shipped {
		lanes[from.Stream] = from.Box.Lane(c.Run.Workers)
		lanes[from.Stream].Prepare()
	}
	arrived := 0
	stream := c.Cluster.Stream(exchange.Messages, func(_ int, blob []byte) {
		bin, messages := s.arriving.Unpack(blob)
		lanes[bin%kernel.Streams].Append(bin/kernel.Streams, messages)
		arrived += messages.Len()
	})
	for _, from := range shipped {
		s.shipBox(from, stream)
	}
	stream.Close()
	c.Boxes.Count += int64(arrived)
	for _, from := range shipped {
		from.Box.Settle()
	}
}

func (s *shipper) shipBox(from boxes.Inbound, stream *exchange.Stream) {
	c := &s.config
	for worker := range c.Run.Workers {
		from.Box.Lane(worker).MarkUsed(c.Schedule.Due)
	}
	c.Schedule.EachForeign(c.Boxes.Count, schedule.Phase{
		Request: func(_, block int) int64 { return from.Box.Request(block) },
		Run: func(worker, block int) {
			condenser := s.condensers[worker]
			condenser.condense(from, block, func(messages kernel.Messages) {
				blob := condenser.blobs.Pack(block*kernel.Streams+from.Stream, messages)
				stream.Put(int(c.Run.RankOf[block]), blob)
			})
		},
	})
}

// A condenser combines the messages for another rank's block, as far as the sending rank may.
type condenser struct {
	config   *Config
	worker   int
	inbox    *inbox.Inbox
	messages kernel.Messages
	blobs    *shuffle.Blobs
	_        parallel.Pad
}

func newCondenser(c *Config, worker int) *condenser {
	in := inbox.New(&c.Run.Graph.Layout, c.Kernel, c.Vertices, c.Best, worker)
	in.KeepRetired = c.Mutable
	return &condenser{
		config: c, worker: worker, inbox: in, messages: c.Kernel.Kind.Type.Empty(), blobs: c.Kernel.Kind.Blobs(),
	}
}

// condense shows to ship the messages that a box has for a block, or fewer that have the same effect.
func (c *condenser) condense(from boxes.Inbound, block int, ship func(kernel.Messages)) {
	k, cluster := c.config.Kernel, c.config.Cluster
	switch {
	case !k.Combined():
		from.Box.EachInOrder(c.worker, block, ship)
	case k.Improving != nil && !cluster.IsNear(cluster.Rank, block): // This rank keeps no best for that block.
		from.Box.Each(c.worker, block, ship)
	case k.Custom:
		c.inbox.Enter(block)
		c.condenseBySendingBlock(from, block, ship)
	default:
		c.inbox.Enter(block)
		c.inbox.Fold(from.Box, from.Stream)
		c.empty(uint32(cluster.Rank), ship)
	}
}

// condenseBySendingBlock is for a program's own function, which need not be commutative. It merges only the messages
// that come from one block, since no message of another rank can belong between those.
func (c *condenser) condenseBySendingBlock(from boxes.Inbound, block int, ship func(kernel.Messages)) {
	layout, sending := &c.config.Run.Graph.Layout, 0
	from.Box.EachInOrder(c.worker, block, func(messages kernel.Messages) {
		senders := shuffle.From(messages)
		for i := range senders.Len() {
			if next := layout.Block(*senders.At(i)); next != sending {
				c.empty(layout.Starts[sending], ship)
				sending = next
			}
			c.config.Kernel.Fold(&c.inbox.Slots, messages.Range(i, i+1), from.Stream)
		}
	})
	c.empty(layout.Starts[sending], ship)
}

// empty turns the inbox back into messages, and shows them to ship. Unless the combiner knows their true senders,
// they get the given sender, which fixes their place in the order of delivery.
func (c *condenser) empty(sender uint32, ship func(kernel.Messages)) {
	var batch kernel.Batch
	c.messages = c.messages.Head(0)
	for c.inbox.Next(&batch) {
		n := c.messages.Len()
		c.messages = c.messages.Grow(len(batch.Calls)).Head(n + len(batch.Calls))
		c.config.Kernel.Wrap(c.messages.From(n), &batch)
	}
	if !c.config.Kernel.KnowsSender {
		senders := shuffle.From(c.messages)
		for i := range senders.Len() {
			*senders.At(i) = sender
		}
	}
	if c.messages.Len() > 0 {
		ship(c.messages)
	}
}
