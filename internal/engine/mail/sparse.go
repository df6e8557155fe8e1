package mail

import (
	"github.com/pregel-go/pregel/internal/base/parallel"
	"github.com/pregel-go/pregel/internal/engine/kernel"
	"github.com/pregel-go/pregel/internal/engine/schedule"
	"github.com/pregel-go/pregel/internal/storage/shuffle"
)

// sparse is the delivery while little is in flight.
//
// A search on a road network takes thousands of supersteps, each with two or three
// vertices in each of hundreds of blocks, and a bin for each block costs more than
// those vertices do. So the messages are instead kept in short lists, and sorted.
// The parts are a few regions of the IDs. A worker keeps its region in its cache, and
// pushes its own broadcasts as soon as it has computed: see [sweeper].
type sparse struct {
	*common
	limit    int64 // of messages and awake vertices; 0 if no superstep may be sparse
	callCost int64 // against the limit; a call may go through all its vertex's edges
	memory   int64 // that the lists may take
	sweepers []*sweeper
	loads    []*load // theirs
	regions  regions
	occupied []int32 // the regions that are not empty

	// What the leader tells the regions is in one cache line.
	_          parallel.Pad
	turn       uint8 // which far lists are being read
	disordered bool  // the lists are not in order of sender
	anyAwake   bool
	bucket     bool // the messages are those of a bucket that has just been opened
	_          parallel.Pad
}

// blockBytes is the messages in a block, on average, up to which its bin costs more than a list does.
const blockBytes = 16 * 16

// allow finds whether, and up to what size, supersteps may be sparse.
func (s *sparse) allow() {
	r := s.Run
	if s.Cluster != nil || s.Mutable || s.Direction != Automatic || !s.Kernel.Type.Flat {
		return
	}
	s.regions.init(s.layout, r.Workers)
	s.setMemory(min(int64(r.Budget.PageSize())*s.lists(), max(r.Budget.Available()/16, s.lists()<<10)))
	s.callCost = 1 + r.Graph.Arcs/int64(32*r.Graph.Vertices+1)
}

// widen offers the lists more memory, which they want on a graph of many blocks, and returns how much is taken.
func (s *sparse) widen(most int64) int64 {
	if s.limit == 0 {
		return 0
	}
	taken := max(0, min(most, blockBytes*int64(s.Run.Graph.Blocks)*s.lists()-s.memory))
	s.setMemory(s.memory + taken)
	return taken
}

// lists returns how many lists there are, each of which may hold all of a superstep's messages.
func (s *sparse) lists() int64 { return int64(8 * s.regions.count()) }

func (s *sparse) setMemory(bytes int64) {
	s.memory, s.limit = bytes, bytes/s.lists()/int64(max(s.Kernel.Kind.Type.Size, 16))
}

func (s *sparse) init() {
	s.occupied = parallel.Apart[int32]()
	for worker := 0; s.limit > 0 && worker < s.Run.Workers; worker++ {
		s.sweepers = append(s.sweepers, newSweeper(s, worker))
		s.loads = append(s.loads, &s.sweepers[worker].load)
	}
}

// suits reports whether a superstep whose broadcasts have so many arcs should be sparse.
func (s *sparse) suits(arcs int64) bool {
	return s.limit > 0 && arcs+(s.inFlight+s.activity.Awake())*s.callCost <= s.limit &&
		!heavyCalls(s.Schedule.Last, s.Schedule.LastCalls, s.Run.Workers)
}

// enter moves what is in the boxes to the lists of worker 0.
func (s *sparse) enter() {
	w := s.sweepers[0]
	s.disordered = true
	s.regions.reset()
	for c, made := range s.made {
		made.Drain(0, &w.port.outbox.Broadcasts[c])
	}
	s.direct.Drain(0, &w.sent)
	w.scatter(s.turn)
	w.port.tally = Tally{} // they have been counted
}

// leave moves the broadcasts and direct messages to the boxes, and drops what
// was pushed ahead of need.
func (s *sparse) leave() {
	for worker, w := range s.sweepers {
		for c, made := range &w.port.outbox.Broadcasts {
			senders := shuffle.From(made)
			for lo, hi := 0, 0; s.arcs[c] > 0 && lo < senders.Len(); lo = hi {
				block := s.layout.Block(*senders.At(lo))
				for hi < senders.Len() && s.layout.Block(*senders.At(hi)) == block {
					hi++
				}
				s.made[c].Lane(worker).Append(block, made.Range(lo, hi))
			}
		}
		s.direct.Lane(worker).Post(w.sent, s.layout.BlockOf)
		w.wipe()
		w.near.clear()
		w.far[0].clear()
		w.far[1].clear()
	}
	for _, made := range s.made {
		made.Settle()
	}
	s.direct.Settle()
}

func (s *sparse) each(p schedule.Phase) {
	s.occupied, s.anyAwake, s.bucket = s.occupied[:0], s.activity.Awake() > 0, s.releasing
	if s.releasing {
		s.disordered = s.Kernel.Improving == nil // or no vertex has more than one
	}
	for i, w := range s.sweepers {
		if s.regions.occupied(i) {
			s.occupied = append(s.occupied, int32(i))
		} else {
			w.wipe()
			w.far[1-s.turn].clear()
		}
	}
	s.Schedule.Pin(s.occupied, p.Run)
	work := 0
	for _, i := range s.occupied {
		work += s.loads[i].count
	}
	s.regions.advance(work, s.Schedule.Last, s.loads)
	if s.regions.pace.trying() {
		s.Schedule.KeepAwake()
	}
	s.turn, s.disordered = 1-s.turn, false
}

func (s *sparse) open(worker, _ int) { s.sweepers[worker].open() }

// next has one batch for each part.
func (s *sparse) next(worker int) bool {
	w := s.sweepers[worker]
	more := w.fresh
	w.fresh = false
	return more
}

func (s *sparse) close(worker int) {
	w := s.sweepers[worker]
	w.load.measure(w.port.batch.Calls)
	w.scatter(1 - s.turn)
}

func (s *sparse) send(worker int, messages kernel.Messages) {
	w := s.sweepers[worker]
	w.sent = w.sent.Append(messages)
	if w.port.tally.sent > s.limit { // so the next superstep will not be sparse
		s.later.Lane(worker).Post(w.sent, s.layout.BlockOf)
		w.sent = w.sent.Head(0)
	}
}

func (s *sparse) release(worker, _ int) {
	w := s.sweepers[worker]
	s.eachReleased(worker, func(messages kernel.Messages) { w.sent = w.sent.Append(messages) })
	w.scatter(s.turn)
	w.wipe()
}

func (s *sparse) released() bool { return s.bucket }
