// Package sparse delivers the supersteps in which little is in flight.
//
// A search on a road network takes thousands of supersteps, each with two or three vertices in each of hundreds of
// blocks. A bin for each block would cost more than those vertices do, so the messages are kept in short lists and
// sorted. The vertices are cut into a few regions. A worker keeps its region in its cache, and pushes its own
// broadcasts as soon as it has computed.
package sparse

import (
	"github.com/pregel-go/pregel/internal/base/parallel"
	"github.com/pregel-go/pregel/internal/engine/activity"
	"github.com/pregel-go/pregel/internal/engine/buckets"
	"github.com/pregel-go/pregel/internal/engine/env"
	"github.com/pregel-go/pregel/internal/engine/kernel"
	"github.com/pregel-go/pregel/internal/engine/mail/best"
	"github.com/pregel-go/pregel/internal/engine/mail/boxes"
	"github.com/pregel-go/pregel/internal/engine/schedule"
	"github.com/pregel-go/pregel/internal/storage/shuffle"
	"github.com/pregel-go/pregel/internal/storage/unpacked"
)

// Config is what a delivery is given. None of it changes during a run.
type Config struct {
	Run      *env.Run
	Kernel   *kernel.Kernel
	Schedule *schedule.Schedule
	Vertices *activity.Activity
	Boxes    *boxes.Boxes
	// Best has each vertex's best message so far, if the combiner is an improving one.
	Best *best.Array
	// Limit is the most messages that a sparse superstep may have. [Limit] derives it from the memory.
	Limit int64
	// TileMemory is what the unpacked rows of a stored graph may take.
	TileMemory int64
}

// A Delivery is the sparse way of delivery. Its parts are regions, and worker i sweeps region i.
// From Enter to Leave, the messages in flight are in its lists and not in the boxes.
type Delivery struct {
	config   Config
	sweepers []*sweeper      // one for each worker
	loads    []*load         // the loads of the sweepers
	tiles    *unpacked.Cache // nil if the graph is in memory
	regions  regions
	occupied []int32 // the regions that are not empty

	// All that the leader tells the sweepers is in one cache line.
	_          parallel.Pad
	turn       uint8 // which of a sweeper's two far lists is being read
	disordered bool  // The lists are not in order of sender.
	anyAwake   bool
	released   bool // The messages are those of a bucket that has just been opened.
	_          parallel.Pad
}

// lists returns how many lists a run has, each of which may hold all of a superstep's messages.
func lists(r *env.Run) int64 { return int64(8 * min(r.Workers, mostRegions)) }

// Memory returns the least memory that the lists need, what they take on a graph of few blocks, and the most that
// is of use to them on this graph.
func Memory(r *env.Run) (least, usual, most int64) {
	const blockBytes = 16 * 16 // Up to this many bytes of messages for the average block, a list beats the bins.
	usual = lists(r) * int64(r.Budget.PageSize())
	return min(lists(r)<<10, usual), usual, max(usual, lists(r)*blockBytes*int64(r.Graph.Blocks))
}

// Limit returns how many messages a superstep may have if the lists are to keep within some memory.
func Limit(r *env.Run, k *kernel.Kernel, memory int64) int64 {
	return memory / lists(r) / int64(max(k.Kind.Type.Size, 16))
}

// New returns the sparse delivery of a run. The run must have one rank, no edits, and messages without pointers.
func New(c Config) *Delivery {
	d := &Delivery{config: c, occupied: parallel.Apart[int32]()}
	if r := c.Run; r.Graph.Stored() {
		d.tiles = unpacked.New(r.Graph, r.Workers, c.TileMemory, &r.Arena, r.Account)
	}
	d.regions.init(&c.Run.Graph.Layout, c.Run.Workers)
	for worker := range c.Run.Workers {
		d.sweepers = append(d.sweepers, newSweeper(d, worker))
		d.loads = append(d.loads, &d.sweepers[worker].load)
	}
	return d
}

// Enter moves the messages in flight from the boxes to the lists of worker 0, and pushes the broadcasts.
func (d *Delivery) Enter() {
	b, w := d.config.Boxes, d.sweepers[0]
	d.disordered = true
	d.regions.reset()
	for c, broadcasts := range b.Broadcasts {
		broadcasts.Drain(0, &w.port.Outbox.Broadcasts[c])
	}
	b.Direct.Drain(0, &w.sent)
	w.scatter(d.turn)
	w.port.Tally = boxes.Tally{} // These messages were counted when they were sent.
}

// Leave moves the broadcasts and the direct messages back to the boxes, and drops what was pushed ahead of need.
func (d *Delivery) Leave() {
	b := d.config.Boxes
	for worker, w := range d.sweepers {
		for c, broadcasts := range &w.port.Outbox.Broadcasts {
			if b.Arcs[c] > 0 {
				d.binBySender(b.Broadcasts[c].Lane(worker), broadcasts)
			}
		}
		b.Post(b.Direct, worker, w.sent)
		w.forgetSent()
		w.near.clear()
		w.far[0].clear()
		w.far[1].clear()
	}
	for _, broadcasts := range b.Broadcasts {
		broadcasts.Settle()
	}
	b.Direct.Settle()
}

func (d *Delivery) binBySender(lane *shuffle.Lane, broadcasts kernel.Messages) {
	layout, senders := &d.config.Run.Graph.Layout, shuffle.From(broadcasts)
	for lo, hi := 0, 0; lo < senders.Len(); lo = hi {
		block := layout.Block(*senders.At(lo))
		for hi < senders.Len() && layout.Block(*senders.At(hi)) == block {
			hi++
		}
		lane.Append(block, broadcasts.Range(lo, hi))
	}
}

// Deliver runs a phase on each region. Released says that the messages come from [Delivery.Release].
func (d *Delivery) Deliver(p schedule.Phase, released bool) {
	c := &d.config
	c.Boxes.Arcs = [kernel.Channels]int64{} // The senders have pushed their broadcasts already.
	d.anyAwake, d.released = c.Vertices.Awake() > 0, released
	if released {
		d.disordered = c.Kernel.Improving == nil // An improving combiner leaves no vertex more than one message.
	}
	d.occupied = d.occupied[:0]
	for i, w := range d.sweepers {
		if d.regions.occupied(i) {
			d.occupied = append(d.occupied, int32(i))
		} else {
			w.forgetSent()
			w.far[1-d.turn].clear()
		}
	}
	d.tiles.Admit()
	c.Schedule.Pin(d.occupied, p.Run)
	work := 0
	for _, i := range d.occupied {
		work += d.loads[i].count
	}
	d.regions.advance(work, c.Schedule.Last, d.loads)
	if d.regions.pace.trying() {
		c.Schedule.KeepAwake()
	}
	d.turn, d.disordered = 1-d.turn, false
}

// Released reports whether the messages that are being delivered come from [Delivery.Release].
func (d *Delivery) Released() bool { return d.released }

// Open sorts and combines the messages for a worker's region, and makes all its calls one batch.
func (d *Delivery) Open(worker, _ int) { d.sweepers[worker].open() }

// Next reports whether the batch of the worker's port has yet to be handed out.
func (d *Delivery) Next(worker int) (more bool) {
	w := d.sweepers[worker]
	more, w.fresh = w.fresh, false
	return more
}

// Close ends a worker's region, and pushes the broadcasts that its vertices have made.
func (d *Delivery) Close(worker int) {
	w := d.sweepers[worker]
	w.load.measure(w.port.Batch.Calls)
	w.scatter(1 - d.turn)
}

// Send takes a worker's direct messages for the next superstep. The port's tally must include them.
func (d *Delivery) Send(worker int, messages kernel.Messages) {
	w := d.sweepers[worker]
	w.sent = w.sent.Append(messages)
	if w.port.Tally.Direct > d.config.Limit { // The next superstep will not be sparse.
		d.config.Boxes.Post(d.config.Boxes.Later, worker, w.sent)
		w.sent = w.sent.Head(0)
	}
}

// Release takes the messages that a worker holds in the open bucket, to be delivered in this superstep.
func (d *Delivery) Release(worker int, held *buckets.Queue) {
	w := d.sweepers[worker]
	held.Each(worker, func(messages kernel.Messages) { w.sent = w.sent.Append(d.config.Best.Current(messages)) })
	w.scatter(d.turn)
	w.forgetSent()
}
