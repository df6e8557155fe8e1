// Package dense delivers a superstep block by block. A worker takes a block, fills its inbox from the block's bins
// and from what its vertices pull, and hands out the calls. It suits supersteps in which much is in flight.
package dense

import (
	"github.com/pregel-go/pregel/internal/base/fault"
	"github.com/pregel-go/pregel/internal/base/parallel"
	"github.com/pregel-go/pregel/internal/engine/activity"
	"github.com/pregel-go/pregel/internal/engine/buckets"
	"github.com/pregel-go/pregel/internal/engine/env"
	"github.com/pregel-go/pregel/internal/engine/kernel"
	"github.com/pregel-go/pregel/internal/engine/mail/best"
	"github.com/pregel-go/pregel/internal/engine/mail/boxes"
	"github.com/pregel-go/pregel/internal/engine/mail/inbox"
	"github.com/pregel-go/pregel/internal/engine/mail/pull"
	"github.com/pregel-go/pregel/internal/engine/schedule"
	"github.com/pregel-go/pregel/internal/storage/csr"
)

// Config is what a delivery is given. None of it changes during a run.
type Config struct {
	Run      *env.Run
	Kernel   *kernel.Kernel
	Schedule *schedule.Schedule
	Vertices *activity.Activity
	Boxes    *boxes.Boxes
	Puller   *pull.Puller
	// Best has each vertex's best message so far, if the combiner is an improving one.
	Best *best.Array
	// ListMemory is what all workers together may use to sort messages, if there is no combiner.
	ListMemory int64
}

// A Delivery is the dense way of delivery. Its parts are the blocks of the graph.
type Delivery struct {
	config  Config
	workers []*worker

	_        parallel.Pad
	inbound  []boxes.Inbound // the boxes that are being delivered
	released bool            // The messages are those of a bucket that has just been opened.
	_        parallel.Pad
}

type worker struct {
	_         parallel.Pad
	port      *boxes.Port
	inbox     *inbox.Inbox
	lists     *inbox.Lists // nil if there is a combiner
	block     int
	computed  bool          // Some vertex of the block is due.
	selection csr.Selection // the rows that are being read ahead
	_         parallel.Pad
}

// New returns the dense delivery of a run.
func New(c Config) *Delivery {
	d := &Delivery{config: c, inbound: parallel.Apart[boxes.Inbound]()}
	// The lists are on the heap, where they count twice, and they may have been outgrown once.
	listMemory := max(c.ListMemory/int64(c.Run.Workers)/3, int64(c.Run.Budget.PageSize()))
	for i, port := range c.Boxes.Ports {
		w := &worker{port: port, inbox: inbox.New(&c.Run.Graph.Layout, c.Kernel, c.Vertices, c.Best, i)}
		if !c.Kernel.Combined() {
			w.lists = inbox.NewLists(w.inbox, listMemory, d.overdraw)
		}
		d.workers = append(d.workers, w)
	}
	return d
}

// overdraw waits until the budget has room for all the messages of one vertex, and throws if it never will.
func (d *Delivery) overdraw(bytes int64) {
	const purpose = "giving one vertex all its messages, which a combiner would avoid,"
	r := d.config.Run
	trial := r.Budget.NewAccount()
	defer trial.Close()
	r.Account.SetBusy(false)
	fault.Check(trial.Await(d.config.Schedule.Context(), bytes, purpose))
	r.Account.SetBusy(true)
}

// Deliver runs a phase on each block that has messages or awake vertices, and then drops the messages.
// Released says that the messages come from [Delivery.Release].
func (d *Delivery) Deliver(p schedule.Phase, released bool) {
	c := &d.config
	d.inbound, d.released = c.Boxes.AppendInbound(d.inbound[:0]), released
	work := c.Boxes.Count + c.Vertices.Awake()
	if c.Puller.Pulling() {
		c.Schedule.AllDue()
		work += int64(c.Run.Graph.Vertices)
	} else {
		copy(c.Schedule.Due, c.Vertices.AwakeBlocks())
		for _, from := range d.inbound {
			from.Box.MarkUsed(c.Schedule.Due)
		}
	}
	c.Schedule.EachBlock(work, p)
	for _, from := range d.inbound {
		from.Box.Clear()
	}
	c.Puller.End()
}

// Released reports whether the messages that are being delivered come from [Delivery.Release].
func (d *Delivery) Released() bool { return d.released }

// Open fills a worker's inbox with the messages of a block.
func (d *Delivery) Open(worker, block int) {
	w, puller := d.workers[worker], d.config.Puller
	w.block = block
	w.inbox.Enter(block)
	w.inbox.TakeAwake()
	switch {
	case w.lists != nil && puller.Reaches(worker, block):
		w.lists.Open(d.inbound, puller)
	case w.lists != nil:
		w.lists.Open(d.inbound, nil)
	case d.released:
		w.inbox.FoldReleased(d.config.Boxes.Direct)
	default:
		puller.Fold(worker, block, &w.inbox.Slots)
		for _, from := range d.inbound {
			w.inbox.Fold(from.Box, from.Stream)
		}
	}
	w.computed = !w.inbox.Empty()
}

// Next puts the block's next calls in the batch of the worker's port, or reports that there are no more.
func (d *Delivery) Next(worker int) (more bool) {
	w := d.workers[worker]
	if w.lists != nil {
		return w.lists.Next(&w.port.Batch)
	}
	return w.inbox.Next(&w.port.Batch)
}

// Close ends a worker's block. It counts the broadcasts that the block's vertices have made, and keeps them.
func (d *Delivery) Close(worker int) {
	w, g := d.workers[worker], d.config.Run.Graph
	if !w.computed {
		return
	}
	for i, broadcasts := range &w.port.Outbox.Broadcasts {
		if broadcasts.Len() == 0 {
			continue
		}
		c := kernel.Channel(i)
		arcs := int(g.Rows(c.Side()).Arcs[w.block])
		if broadcasts.Len() < g.Layout.Size(w.block) {
			arcs = kernel.CountArcs(w.port.Rows.Outline(c.Side(), g.Layout.Starts[w.block]), broadcasts)
		}
		w.port.Tally.CountBroadcasts(d.config.Kernel, c, broadcasts, arcs)
		if arcs > 0 && !d.config.Puller.Offer(worker, w.block, c, broadcasts) {
			d.config.Boxes.Broadcasts[c].Lane(worker).Append(w.block, broadcasts)
		}
		w.port.Outbox.Broadcasts[c] = broadcasts.Head(0)
	}
	w.port.Rows.Leave()
}

// Send takes a worker's direct messages for the next superstep.
func (d *Delivery) Send(worker int, messages kernel.Messages) {
	d.config.Boxes.Post(d.config.Boxes.Later, worker, messages)
}

// Release takes the messages that a worker holds in the open bucket, to be delivered in this superstep.
func (d *Delivery) Release(worker int, held *buckets.Queue) {
	b := d.config.Boxes
	held.Each(worker, func(messages kernel.Messages) {
		if d.config.Best.InMemory() { // Otherwise the inboxes drop the beaten messages, block by block.
			messages = d.config.Best.Current(messages)
		}
		b.Post(b.Direct, worker, messages)
	})
}
