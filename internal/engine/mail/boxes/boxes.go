// Package boxes holds the messages that are in flight between two supersteps. They are all that the ways of
// delivery have in common: each way takes its messages from these boxes, and can leave them there again.
package boxes

import (
	"github.com/pregel-go/pregel/internal/base/parallel"
	"github.com/pregel-go/pregel/internal/engine/env"
	"github.com/pregel-go/pregel/internal/engine/kernel"
	"github.com/pregel-go/pregel/internal/engine/schedule"
	"github.com/pregel-go/pregel/internal/storage/csr"
	"github.com/pregel-go/pregel/internal/storage/shuffle"
)

// Boxes is the messages in flight on one rank. Each box has a bin for each block of the graph.
// During a phase, a worker may write to its own lane of a box and use its own port. All else is the leader's.
type Boxes struct {
	_ parallel.Pad
	// Broadcasts has one record for each broadcast, in the bin of the sender's block.
	Broadcasts [kernel.Channels]*shuffle.Box
	// Pushed has one record for each arc along which a broadcast has been pushed, in the bin of the receiver's block.
	Pushed [kernel.Channels]*shuffle.Box
	// Ports has an entry for each worker.
	Ports []*Port

	run      *env.Run
	kernel   *kernel.Kernel
	schedule *schedule.Schedule
	pool     *shuffle.Pool

	// The fields below change in every superstep, so they are kept off the cache lines of the fields above.
	_ parallel.Pad
	// Direct has the direct messages for this superstep, and Later those for the next superstep.
	Direct, Later *shuffle.Box
	// Arcs counts, for each channel, the arcs of all ranks' broadcasts that have not been routed.
	Arcs [kernel.Channels]int64
	// Active lists the channels that had broadcasts when this superstep began.
	Active []kernel.Channel
	// Count is about how many messages this rank has to deliver in this superstep.
	Count int64
	_     parallel.Pad
}

// A Port is where the vertices of one worker meet the mail, whatever the way of delivery.
type Port struct {
	_ parallel.Pad
	// Outbox receives what the vertices send.
	Outbox *kernel.Outbox
	// Rows is the cursor through which the vertices read their edges.
	Rows *csr.Cursor
	// Batch is the calls that the worker is making.
	Batch kernel.Batch
	_     [56]byte // The leader reads the tally, which must not take the batch out of the worker's cache.
	// Tally counts what the vertices have sent in this superstep.
	Tally Tally
	_     parallel.Pad
}

// New returns empty boxes, which must be closed. Their records spill once they outgrow the memory of the pool.
func New(r *env.Run, k *kernel.Kernel, s *schedule.Schedule, pool shuffle.Config, ports []*Port) *Boxes {
	b := &Boxes{Ports: ports, run: r, kernel: k, schedule: s, pool: shuffle.NewPool(k.Kind, pool)}
	for c := range kernel.Channels {
		b.Broadcasts[c] = b.NewOutbound()
		b.Pushed[c] = b.NewInbound()
	}
	b.Direct = b.NewInbound()
	b.Later = b.NewInbound()
	b.Active = parallel.Apart[kernel.Channel]()
	return b
}

// NewOutbound returns another box, on the same memory, for records that are binned by their senders.
func (b *Boxes) NewOutbound() *shuffle.Box { return b.pool.NewBox(b.run.Graph.Blocks, false) }

// NewInbound returns another box, on the same memory, for records that are binned by their receivers.
// The box keeps the order of the senders if the program could see it: in a list, or in a sum that rounds.
func (b *Boxes) NewInbound() *shuffle.Box {
	return b.pool.NewBox(b.run.Graph.Blocks, !b.kernel.Combined() || b.kernel.Ordered)
}

// Post adds direct messages to a worker's lane of a box that is binned by receiver.
func (b *Boxes) Post(box *shuffle.Box, worker int, messages kernel.Messages) {
	box.Lane(worker).Post(messages, b.run.Graph.Layout.BlockOf)
}

// Begin starts a superstep. It lists the active channels, and returns how many arcs their broadcasts have.
func (b *Boxes) Begin() (arcs int64) {
	b.Active = b.Active[:0]
	for c, n := range &b.Arcs {
		if n > 0 {
			b.Active = append(b.Active, kernel.Channel(c))
			arcs += n
		}
	}
	return arcs
}

// Route runs a phase on each block that has broadcasts, and then drops the broadcasts. The phase must push them
// or lay them out to be pulled.
func (b *Boxes) Route(p schedule.Phase) {
	var arcs int64
	for _, c := range b.Active {
		b.Broadcasts[c].MarkUsed(b.schedule.Due)
		arcs += b.Arcs[c]
	}
	b.schedule.EachBlock(arcs, p)
	for _, c := range b.Active {
		b.Broadcasts[c].Clear()
		b.Pushed[c].Settle()
		b.Arcs[c] = 0
	}
	b.Count += arcs
}

// RequestBroadcasts starts to read the spilled broadcasts of a block, and returns how many bytes they have.
func (b *Boxes) RequestBroadcasts(_, block int) (bytes int64) {
	for _, c := range b.Active {
		bytes += b.Broadcasts[c].Request(block)
	}
	return bytes
}

// An Inbound is a box of messages for this superstep, and its place in the order of delivery.
type Inbound struct {
	Box    *shuffle.Box
	Stream int
}

// AppendInbound appends to a list the boxes that may hold messages for this superstep, in the order of delivery.
func (b *Boxes) AppendInbound(list []Inbound) []Inbound {
	for _, c := range b.Active {
		list = append(list, Inbound{b.Pushed[c], int(c)})
	}
	return append(list, Inbound{b.Direct, kernel.DirectStream})
}

// Collect adds the tallies of the workers to a total, and empties them.
func (b *Boxes) Collect(total *Tally) {
	for _, p := range b.Ports {
		if p.Tally.Messages > 0 {
			total.Add(&p.Tally)
			p.Tally = Tally{}
		}
	}
	b.Count = total.Direct
}

// Commit ends a superstep, given the tally of all ranks. What was sent becomes the mail of the next superstep.
func (b *Boxes) Commit(all *Tally) {
	b.Arcs = all.arcs
	for c, arcs := range &b.Arcs {
		if arcs > 0 {
			b.Broadcasts[c].Settle()
		}
	}
	b.Direct, b.Later = b.Later, b.Direct
	b.Direct.Settle()
}

// Close frees all that the boxes hold. It may be called twice.
func (b *Boxes) Close() { b.pool.Close() }

// Gather replaces the contents of a list by the records in one bin of a box, and returns the list.
func Gather(list kernel.Messages, box *shuffle.Box, worker, bin int) kernel.Messages {
	list = list.Head(0)
	box.Each(worker, bin, func(part kernel.Messages) { list = list.Append(part) })
	return list
}
