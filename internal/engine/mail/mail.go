// Package mail carries messages from one superstep to the next, and hands them out as
// batches of calls. It does not know their type: the loops over them are a [kernel.Kernel].
//
// Between two supersteps, all that is in flight is still as its senders left it: a list of
// direct messages, and one value for each vertex that broadcast.
package mail

import (
	"github.com/pregel-go/pregel/internal/base/bitset"
	"github.com/pregel-go/pregel/internal/base/mem"
	"github.com/pregel-go/pregel/internal/base/parallel"
	"github.com/pregel-go/pregel/internal/engine/activity"
	"github.com/pregel-go/pregel/internal/engine/buckets"
	"github.com/pregel-go/pregel/internal/engine/env"
	"github.com/pregel-go/pregel/internal/engine/exchange"
	"github.com/pregel-go/pregel/internal/engine/kernel"
	"github.com/pregel-go/pregel/internal/engine/schedule"
	"github.com/pregel-go/pregel/internal/storage/csr"
	"github.com/pregel-go/pregel/internal/storage/shuffle"
)

// A Direction is how broadcasts reach their receivers.
type Direction uint8

// The directions, as in bsp.Delivery.
const (
	Automatic Direction = iota
	Push
	Pull
)

// Config is what the mail is given. None of it changes during a run.
type Config struct {
	Run       *env.Run
	Kernel    *kernel.Kernel
	Schedule  *schedule.Schedule
	Cluster   *exchange.Cluster // nil in one process
	Direction Direction
	Mutable   bool // the program may edit the graph
	MayDefer  bool // it would not notice that offers along heavy arcs are put off
}

// common is what the forms of delivery share.
type common struct {
	_ parallel.Pad
	Config
	activity *activity.Activity
	layout   *csr.Layout
	best     mem.Slice      // by vertex, for an improving combiner
	buckets  *buckets.Queue // nil unless the program is prioritized
	pool     *shuffle.Pool
	made     [kernel.Channels]*shuffle.Box // one record per broadcast, in the bin of its sender's block
	ports    []*port                       // by worker

	// The rest changes in every superstep, and is kept off the cache lines of the above.
	_             parallel.Pad
	arcs          [kernel.Channels]int64 // along which the broadcasts go
	direct, later *shuffle.Box           // direct messages for this superstep and the next
	inFlight      int64                  // messages to deliver
	releasing     bool                   // the direct messages are a bucket that has just been opened
	_             parallel.Pad
}

// A port is what one worker has of the mail, whatever the form of delivery.
type port struct {
	_      parallel.Pad
	outbox *kernel.Outbox
	rows   *csr.Cursor
	batch  kernel.Batch
	_      [56]byte // the leader reads the tally alone
	tally  Tally
	_      parallel.Pad
}

// A delivery is one way to get a superstep's messages to their vertices: [dense] or [sparse].
// It cuts the superstep into parts, each of which one worker has to itself.
type delivery interface {
	// each runs a phase on the parts that have work.
	each(p schedule.Phase)
	// open, next and close take a worker through a part. Next fills the batch of its port, unless it
	// reports that there is no more, and close takes what the part's vertices have sent.
	open(worker, part int)
	next(worker int) (more bool)
	close(worker int)
	// send takes direct messages for the next superstep.
	send(worker int, messages kernel.Messages)
	// release takes what a worker has held for the open bucket, for this superstep.
	release(worker, _ int)
	// released reports whether that is what is being delivered.
	released() bool
}

// Mail is the messages of one rank. The methods that take a worker are that worker's, during
// a phase, and the others the leader's.
type Mail struct {
	_        parallel.Pad
	delivery delivery
	release  func(worker, _ int) // of the delivery, bound once
	sparse   sparse
	dense    dense
	heavy    heavy
	router   router
	common
	blank bool // best came filled

	mailed     bool         // some rank has direct messages to ship
	condensers []*condenser // by worker
}

// New returns mail that holds no memory yet. Cost, Reserve, AllowPulling, Allow and Attach
// follow, in that order. It must be closed.
func New(c Config) *Mail {
	m := &Mail{common: common{Config: c, layout: &c.Run.Graph.Layout}}
	m.delivery, m.release = &m.dense, func(worker, _ int) { m.delivery.release(worker, worker) }
	m.router.common, m.sparse.common = &m.common, &m.common
	m.sparse.allow()
	return m
}

// Cost returns the memory that the mail must have.
func (m *Mail) Cost() int64 {
	r := m.Run
	inbox := mem.HeapCost(int64(3 * m.layout.Largest() * m.Kernel.Kind.Type.Size))
	need := int64(r.Workers)*inbox + 3*shuffle.IndexCost(r.Graph.Blocks, r.Workers) + m.sparse.memory
	if m.Kernel.Improving != nil {
		need += r.Cost(m.Kernel.Type, r.Near)
	} else if m.Cluster != nil {
		need += m.audienceCost()
	}
	return need
}

// Reserve takes that memory.
func (m *Mail) Reserve(vertices *activity.Activity) {
	m.activity = vertices
	switch improving := m.Kernel.Improving; {
	case improving == nil:
	case m.Cluster == nil:
		m.best, m.blank = m.Run.Arena.MakeFor(improving.Worst, m.Run.Graph.Vertices)
	default: // for other ranks' vertices, it is the least that this one has sent
		m.best, m.blank = m.Run.MakeDirty(m.Kernel.Type, m.Run.Near), true
		for lo, hi := range m.Run.Ranges(m.Run.Near) {
			m.best.Range(lo, hi).Fill(improving.Worst)
		}
	}
}

// AllowPulling offers memory for the arrays that pulling needs, and returns how much is taken.
func (m *Mail) AllowPulling(most int64) int64 { return m.router.allow(most) }

// Allow gives the messages their memory, beyond which they spill.
func (m *Mail) Allow(free int64) {
	r, k, blocks := m.Run, m.Kernel, m.Run.Graph.Blocks
	free -= m.sparse.widen(free / 3)
	if k.Prioritized {
		m.buckets = buckets.New(r, k, m.poolConfig(free/3, 256, 2<<10))
		free -= free / 3
	}
	lists := int64(0)
	if !k.Combined() {
		lists = free / 4
	}
	m.pool = shuffle.NewPool(k.Kind, m.poolConfig(free-lists, blocks, 4<<10))
	m.direct, m.later = m.newInbound(), m.newInbound()
	for i := range m.made {
		m.made[i] = m.pool.NewBox(blocks, false)
	}
	for range r.Workers {
		m.ports = append(m.ports, new(port))
	}
	m.router.init()
	m.dense.init(&m.router, lists/int64(r.Workers))
	for i := 0; m.Cluster != nil && i < r.Workers; i++ {
		m.condensers = append(m.condensers, newCondenser(m.dense.receivers[i]))
	}
	m.sparse.init()
	m.heavy.init(&m.router, &m.dense)
}

func (c *common) poolConfig(memory int64, bins, maxChunk int) shuffle.Config {
	r, lanes := c.Run, c.Run.Workers
	if c.Cluster != nil {
		lanes++ // for what arrives from other ranks
	}
	return shuffle.Config{Budget: r.Budget, Scratch: r.Scratch, Workers: lanes, Bins: bins, Memory: memory, MaxChunk: maxChunk, Keep: r.Arena.Keep}
}

// newInbound returns a box with a bin for each block of receivers. Lists of messages, like
// folds that round, show the order of their senders.
func (c *common) newInbound() *shuffle.Box {
	return c.pool.NewBox(c.Run.Graph.Blocks, !c.Kernel.Combined() || c.Kernel.Ordered)
}

// Attach gives a worker its outbox, and tells the mail with what its vertices read their rows.
func (m *Mail) Attach(worker int, outbox *kernel.Outbox, rows *csr.Cursor) {
	p := m.ports[worker]
	p.outbox, p.rows = outbox, rows
	*outbox = m.Kernel.NewOutbox(func(messages kernel.Messages) {
		p.tally.send(messages.Len())
		m.delivery.send(worker, messages)
	})
}

// Start puts a new run before superstep 0, with some direct messages.
func (m *Mail) Start(messages kernel.Messages) {
	if improving := m.Kernel.Improving; improving != nil && !m.blank {
		m.Schedule.AllDue()
		m.Schedule.EachBlock(int64(m.best.Len()), schedule.Phase{Run: func(_, block int) {
			m.best.Range(int(m.layout.Starts[block]), int(m.layout.Starts[block+1])).Fill(improving.Worst)
		}})
	}
	m.direct.Lane(0).Post(messages, m.layout.BlockOf)
	m.direct.Settle()
	m.inFlight = int64(messages.Len())
}

// Wipe leaves the best messages as at the start, for another run. A vertex has one only if it
// has been visited, or if the message is still held.
func (m *Mail) Wipe(visited *bitset.Paged) {
	if m.Kernel.Improving == nil {
		return
	}
	worst := m.Kernel.Improving.Worst
	m.buckets.EachHeld(func(_ int, messages kernel.Messages) {
		for receivers, i := shuffle.To(messages), 0; i < receivers.Len(); i++ {
			m.best.From(int(*receivers.At(i))).Copy(worst)
		}
	})
	m.Run.Arena.Wipe(m.best, worst, visited.Ranges(64))
}

// Close frees what is still in flight. It may be called twice.
func (m *Mail) Close() {
	if m.router.relay != nil {
		m.router.relay.stream.Abandon()
	}
	m.buckets.Close()
	if m.pool != nil {
		m.pool.Close()
	}
}
