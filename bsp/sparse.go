package bsp

import (
	"time"

	"github.com/pregel-go/pregel/internal/base/mem"
	"github.com/pregel-go/pregel/internal/base/parallel"
	"github.com/pregel-go/pregel/internal/engine/core"
	"github.com/pregel-go/pregel/internal/engine/kernel"
)

// sparse is how supersteps run while little is in flight.
//
// A search on a road network takes thousands of supersteps, each with two or three
// vertices in each of hundreds of blocks, and a bin for each block costs more than
// those vertices do. So the messages are instead kept in short lists, and sorted.
// A few workers each take one region of the IDs, which they keep in their caches,
// and push their own broadcasts as soon as they have computed: see sweep.go.
type sparse struct {
	limit    int64 // of messages and awake vertices; 0 if no superstep may be sparse
	callCost int64 // against the limit; a call may go through all its vertex's edges
	regions  regions
	loads    []*load // by worker

	// What the leader tells the regions is in one cache line.
	_          parallel.Pad
	on         bool
	turn       uint8 // which far lists are being read
	disordered bool  // the lists are not in order of sender
	anyAwake   bool
	releasing  bool // the messages are those of a bucket that has just been opened
	_          parallel.Pad
}

// heavyTime is that of a superstep whose calls are too heavy for fixed regions.
const heavyTime = 2 * time.Millisecond

// allowSparse returns the memory that the lists may take.
func (e *engine[V, M]) allowSparse() int64 {
	if e.cluster != nil || e.Editor != nil || e.config.delivery != Automatic || !e.flat {
		return 0
	}
	e.sparse.regions.init(e.layout, e.Workers)
	lists := int64(8 * e.sparse.regions.count())
	each := min(int64(e.Budget.PageSize()), max(e.Budget.Available()/16/lists, 1<<10))
	e.sparse.limit = each / int64(max(mem.SizeOf[kernel.Message[M]](), 16))
	e.sparse.callCost = 1 + e.Graph.Arcs/int64(32*e.Graph.Vertices+1)
	return lists * each
}

// routeSparsely makes the next superstep sparse if it should be, and else sees
// that all is in the boxes.
func (e *engine[V, M]) routeSparsely(arcs int64) bool {
	s := &e.sparse
	if s.limit == 0 || arcs+(e.inFlight+e.states.awakeCount)*s.callCost > s.limit || e.routing.pulling ||
		e.lastDuration > heavyTime || e.heavy.rounds > 0 {
		e.leaveSparse()
		return false
	}
	if !s.on {
		e.enterSparse()
	}
	for _, c := range e.routing.active {
		c.arcs = 0
	}
	e.routing.active = e.routing.active[:0]
	return true
}

// enterSparse moves what is in the boxes to the lists of worker 0.
func (e *engine[V, M]) enterSparse() {
	s, w := &e.sparse, e.workers[0]
	s.on, s.disordered = true, true
	s.regions.reset()
	for i := range e.channels {
		e.channels[i].made.Drain(0, &w.cursor.Broadcasts[i])
	}
	e.mail.Drain(0, &w.slate.sent)
	w.scatter(s.turn)
	w.tally = tally[M]{} // they have been counted
}

// leaveSparse moves the broadcasts and direct messages to the boxes, and drops what
// was pushed ahead of need.
func (e *engine[V, M]) leaveSparse() {
	if !e.sparse.on {
		return
	}
	e.sparse.on = false
	for _, w := range e.workers {
		for i, made := range w.cursor.Broadcasts {
			for n := 0; len(made) > 0 && e.channels[i].arcs > 0; made, n = made[n:], 0 {
				block := e.layout.Block(made[0].From)
				for n < len(made) && made[n].From < e.layout.Starts[block+1] {
					n++
				}
				e.channels[i].made.Lane(w.index).Append(block, made[:n])
			}
		}
		e.mail.Lane(w.index).Post(w.slate.sent, e.layout.BlockOf)
		w.wipe()
		w.slate.near.clear()
		w.slate.far[0].clear()
		w.slate.far[1].clear()
	}
	for i := range e.channels {
		e.channels[i].made.Settle()
	}
	e.mail.Settle()
}

// computeSparsely has each region swept.
func (e *engine[V, M]) computeSparsely() {
	s, work := &e.sparse, 0
	e.agenda.list, s.anyAwake, s.releasing = e.agenda.list[:0], e.states.awakeCount > 0, e.releasing
	for i, w := range e.workers {
		if s.regions.occupied(i) {
			e.agenda.list = append(e.agenda.list, int32(i))
		} else {
			w.wipe()
			w.slate.far[1-s.turn].clear()
		}
	}
	e.team.run(e.agenda.list, nil, true, phase{run: e.tasks.sweep})
	for _, i := range e.agenda.list {
		e.step.Active += e.workers[i].tally.computed
		work += e.workers[i].tally.due
	}
	s.regions.advance(work, s.loads)
	s.turn, s.disordered, e.releasing, e.inFlight = 1-s.turn, false, false, 0
}

// A slate is one worker's lists.
type slate[M any] struct {
	sent   []kernel.Message[M] // direct messages
	near   batch[M]            // for its own region
	load   load
	due    []kernel.Message[M]
	list   []M // for one call
	awake  []uint32
	split  kernel.Split[M]
	sorter *kernel.Sorter[M]
	_      [64]byte
	far    [2]batch[M] // for any region: one being read, and one being written
}

// A batch is messages in order of stream, and where each stream's end.
type batch[M any] struct {
	messages []kernel.Message[M]
	ends     [core.Channels + 1]int32
	_        [16]byte // to fill a cache line
}

func (b *batch[M]) stream(i int) []kernel.Message[M] {
	if i == 0 {
		return b.messages[:b.ends[0]]
	}
	return b.messages[b.ends[i-1]:b.ends[i]]
}

func (b *batch[M]) clear() {
	if len(b.messages) > 0 {
		*b = batch[M]{messages: b.messages[:0]}
	}
}

// wipe forgets what a worker's vertices have sent.
func (w *worker[V, M]) wipe() {
	for i, made := range &w.cursor.Broadcasts {
		w.cursor.Broadcasts[i] = made[:0]
	}
	w.slate.sent = w.slate.sent[:0]
}
