// Package mail carries messages from one superstep to the next, and hands them out as batches of calls.
// It does not know their type: the loops over them are a [kernel.Kernel].
//
// This package holds only the order of a superstep's delivery, and the choice of a way. Each way is a package below
// this one, and owns its state. All that the ways share is the messages in flight, which are in package boxes.
package mail

import (
	"slices"

	"github.com/pregel-go/pregel/internal/base/bitset"
	"github.com/pregel-go/pregel/internal/base/parallel"
	"github.com/pregel-go/pregel/internal/engine/activity"
	"github.com/pregel-go/pregel/internal/engine/buckets"
	"github.com/pregel-go/pregel/internal/engine/checkpoint"
	"github.com/pregel-go/pregel/internal/engine/env"
	"github.com/pregel-go/pregel/internal/engine/exchange"
	"github.com/pregel-go/pregel/internal/engine/kernel"
	"github.com/pregel-go/pregel/internal/engine/mail/best"
	"github.com/pregel-go/pregel/internal/engine/mail/boxes"
	"github.com/pregel-go/pregel/internal/engine/mail/dense"
	"github.com/pregel-go/pregel/internal/engine/mail/heavy"
	"github.com/pregel-go/pregel/internal/engine/mail/pull"
	"github.com/pregel-go/pregel/internal/engine/mail/push"
	"github.com/pregel-go/pregel/internal/engine/mail/remote"
	"github.com/pregel-go/pregel/internal/engine/mail/sparse"
	"github.com/pregel-go/pregel/internal/engine/schedule"
)

// A Direction says whether broadcasts are pushed or pulled.
type Direction uint8

// The directions have the same numbers as the values of bsp.Delivery.
const (
	Automatic Direction = iota
	Push
	Pull
)

// Config describes the run that some mail is for. None of it changes during the run.
type Config struct {
	Run       *env.Run
	Kernel    *kernel.Kernel
	Schedule  *schedule.Schedule
	Cluster   *exchange.Cluster
	Direction Direction
	// Mutable says that the program may edit the graph.
	Mutable bool
	// MayPutOff says that the program would not notice if offers along heavy arcs were made late.
	MayPutOff bool
	// Share is how much of [Config.ArrayCost] the caller has charged to the run.
	Share env.Share
}

// A delivery hands out the messages of a superstep. It cuts the superstep into parts, each of which one worker has
// to itself. Packages dense and sparse describe the methods.
type delivery interface {
	Deliver(p schedule.Phase, released bool)
	Released() bool
	Open(worker, part int)
	Next(worker int) (more bool)
	Close(worker int)
	Send(worker int, messages kernel.Messages)
	Release(worker int, held *buckets.Queue)
}

// Mail is the messages of one rank. A method that takes a worker is for that worker to call during a phase.
// The other methods are the leader's.
type Mail struct {
	_        parallel.Pad
	run      *env.Run
	kernel   *kernel.Kernel
	schedule *schedule.Schedule
	vertices *activity.Activity

	boxes   *boxes.Boxes
	best    *best.Array
	buckets *buckets.Queue // nil unless the program is prioritized
	ranks   remote.Ranks
	pusher  *push.Pusher
	puller  *pull.Puller
	backlog *heavy.Backlog
	dense   *dense.Delivery
	sparse  *sparse.Delivery // nil unless the figures have a limit for its lists

	delivery delivery            // either dense or sparse
	release  func(worker, _ int) // It is bound once, and not for each bucket.

	// The fields below change in every superstep, so they are kept off the cache lines that the workers read.
	_        parallel.Pad
	figures  figures
	last     boxes.Tally // what all the ranks sent in the last superstep
	released bool        // The messages in flight are those of a bucket that has just been opened.
	_        parallel.Pad
}

// New returns mail with nothing in flight, which must be closed. It has a port for each worker, and points the port's
// outbox at itself. Beside its cost and the optional arrays it may take free bytes, beyond which messages spill.
func New(c Config, vertices *activity.Activity, ports []*boxes.Port, arrays Arrays, free int64) *Mail {
	r, k, s := c.Run, c.Kernel, c.Schedule
	m := &Mail{run: r, kernel: k, schedule: s, vertices: vertices, best: best.New(r, k, s, c.Share)}
	mayPull := !c.Cluster.Any(arrays.pulled == 0 && c.Direction != Pull)
	early := slices.Min(exchange.Gather(c.Cluster, exchange.Setup, arrays.early))
	memory := c.divide(free)

	m.boxes = boxes.New(r, k, s, c.pool(memory.boxes, r.Graph.Blocks, 4<<10), ports)
	if k.Prioritized {
		m.buckets = buckets.New(r, k, c.pool(memory.buckets, 256, 2<<10))
	}
	m.ranks = remote.New(remote.Config{
		Run: r, Kernel: k, Schedule: s, Vertices: vertices, Boxes: m.boxes, Best: m.best,
		Cluster: c.Cluster, Mutable: c.Mutable, EarlyBuffers: early,
	})
	if !r.Alone() {
		early = 0 // The relay has that memory.
	}
	m.pusher = push.New(r, k, m.boxes, vertices.Retired, m.best)
	m.puller = pull.New(pull.Config{
		Run: r, Kernel: k, Schedule: s, Retired: vertices.Retired, Boxes: m.boxes,
		Relay: m.ranks, Arrays: arrays.pulled, EarlyArrays: early, Share: arrays.share,
	})
	m.backlog = heavy.New(heavy.Config{
		Run: r, Kernel: k, Schedule: s, Vertices: vertices, Boxes: m.boxes, Best: m.best, Buckets: m.buckets,
	})
	m.dense = dense.New(dense.Config{
		Run: r, Kernel: k, Schedule: s, Vertices: vertices, Boxes: m.boxes, Best: m.best,
		Puller: m.puller, ListMemory: memory.sorting,
	})
	m.figures = figures{
		direction: c.Direction, workers: r.Workers, alone: r.Alone(), words: len(vertices.Retired),
		graphArcs: r.Graph.Arcs, listLimit: sparse.Limit(r, k, memory.sparseLists),
		boxLimit: memory.boxes / 2 / int64(k.Kind.Type.Size),
		callCost: 1 + r.Graph.Arcs/int64(32*r.Graph.Vertices+1),
		mayPull:  mayPull, mayPushOnce: arrays.pushOnce, mayPutOff: c.MayPutOff && heavy.Applies(r, k),
	}
	if m.figures.listLimit > 0 {
		least, usual, _ := sparse.Memory(r)
		r.Account.Charge(min(memory.sparseLists, usual) - least) // The lists seldom grow beyond the usual size.
		m.sparse = sparse.New(sparse.Config{
			Run: r, Kernel: k, Schedule: s, Vertices: vertices, Boxes: m.boxes, Best: m.best,
			Limit: m.figures.listLimit, TileMemory: memory.tiles,
		})
	}
	m.delivery = m.dense
	m.release = func(worker, _ int) { m.delivery.Release(worker, m.buckets) }
	for worker, port := range ports {
		*port.Outbox = k.NewOutbox(func(messages kernel.Messages) {
			port.Tally.CountDirect(messages.Len())
			m.delivery.Send(worker, messages)
		})
	}
	return m
}

// Start puts some direct messages in flight, for superstep 0 of a new run.
func (m *Mail) Start(messages kernel.Messages) {
	m.boxes.Post(m.boxes.Direct, 0, messages)
	m.boxes.Direct.Settle()
	m.boxes.Count = int64(messages.Len())
}

// Settle must come before a checkpoint. It leaves all that is in flight in the boxes, as its senders left it.
func (m *Mail) Settle() {
	m.backlog.CatchUp()
	m.recall()
	m.useDense()
}

// Best returns the part of a checkpoint that has each vertex's best message so far.
func (m *Mail) Best() checkpoint.Part { return m.best }

// Save implements [checkpoint.Part], for the messages that are in flight or held in buckets.
func (m *Mail) Save(w *checkpoint.Writer) {
	m.boxes.Save(w)
	m.buckets.Save(w)
}

// Load implements [checkpoint.Part].
func (m *Mail) Load(r *checkpoint.Reader) {
	m.boxes.Load(r)
	m.buckets.Load(r)
}

// Wipe undoes what a run that visited few vertices has written to the mail's arrays, so that a later run can use them.
func (m *Mail) Wipe(visited *bitset.Paged) { m.best.Wipe(visited, m.buckets.EachHeld) }

// Close frees the messages that are still in flight. It may be called twice.
func (m *Mail) Close() {
	m.ranks.Close()
	m.buckets.Close()
	m.boxes.Close()
}
