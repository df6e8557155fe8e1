// Package schedule runs the phases of a superstep on the workers. It decides which blocks
// are due and who takes them, and so also what is read ahead.
package schedule

import (
	"context"
	"time"

	"github.com/pregel-go/pregel/internal/base/bitset"
	"github.com/pregel-go/pregel/internal/base/opaque"
	"github.com/pregel-go/pregel/internal/base/paging"
	"github.com/pregel-go/pregel/internal/engine/env"
)

// A phase is shared out only if it has ParallelWork vertices or arcs, or if the superstep before took parallelTime,
// which shows that each call is heavy. Less work is done sooner than the other workers could be told of it.
const (
	ParallelWork = 1000
	parallelTime = 200 * time.Microsecond
)

// A Phase is what a worker does to a block. Request, if set, asks for the pages of a
// block that the worker will come to, and returns about how many bytes those are.
type Phase struct {
	Run      func(worker, block int)
	Request  func(worker, block int) int64
	Computes bool // The phase calls Compute.
}

// do runs the phase on one of a list of blocks, after it has requested the blocks that follow.
func (p *Phase) do(worker int, blocks []int32, at int, ahead *paging.Window) {
	if p.Request != nil {
		ahead.Advance(at, len(blocks), func(i int) int64 { return p.Request(worker, int(blocks[i])) })
	}
	p.Run(worker, int(blocks[at]))
}

// A Schedule runs phases on the workers of a run. Only the goroutine that made it may use it; that goroutine is worker
// 0, and is called the leader. A panic in a phase comes back to the leader as a [*Failure], and the end of the context
// as a fault.
type Schedule struct {
	// Due is the blocks that have work in the next phase, so that a superstep costs
	// what is active in it rather than the size of the graph.
	Due bitset.Set
	// Last is how long the superstep before took, and LastCalls how many vertices it computed.
	Last      time.Duration
	LastCalls int64

	run     *env.Run
	team    *team
	owners  []int32  // the worker that each block is dealt to
	leader  []int32  // 0 for each block; nil until it is needed
	all     []int32  // the numbers of the workers
	blocks  []int32  // the blocks of the current phase
	pinned  bool     // Since the last phase by blocks, several workers have kept to their own vertices.
	current Progress // the phase by blocks that is under way, without its count of blocks that are done
}

// Progress says how far a phase by blocks has come. Due is 0 if no such phase is under way.
type Progress struct {
	Done, Due int
	Computes  bool
}

// A Failure is a panic in a phase. If several workers panic, the one with the lowest block is reported.
type Failure struct {
	Worker int
	Cause  any
	Stack  []byte
	block  int
}

// New returns a schedule, which must be closed.
func New(ctx context.Context, r *env.Run) *Schedule {
	s := &Schedule{Due: bitset.New(r.Graph.Blocks), run: r, owners: dealToWorkers(r)}
	s.Last = time.Hour // The time is unknown, so the work must not be taken for light.
	for worker := range r.Workers {
		s.all = append(s.all, int32(worker))
	}
	s.team = newTeam(ctx, r.Workers)
	return s
}

// dealToWorkers deals the blocks of this rank as if there were no others.
// Hashing the same numbers twice would give all of them to one worker.
func dealToWorkers(r *env.Run) []int32 {
	if r.Owned == nil {
		return r.Deal(r.Graph.Blocks, r.Workers)
	}
	dealt, owners := r.Deal(r.Owned.Count(), r.Workers), make([]int32, r.Graph.Blocks)
	for block := range owners {
		owners[block] = int32(block % r.Workers)
		if r.Owns(block) {
			owners[block], dealt = dealt[0], dealt[1:]
		}
	}
	return owners
}

// Context returns the context of the run.
func (s *Schedule) Context() context.Context { return s.team.ctx }

// Owner returns the worker that a block is dealt to.
func (s *Schedule) Owner(block int) int { return int(s.owners[block]) }

// AllDue makes every block due.
func (s *Schedule) AllDue() {
	for i := range s.Due {
		s.Due[i] = bitset.Below(min(64, s.run.Graph.Blocks-64*i))
	}
}

// EachBlock runs a phase on this rank's due blocks, and leaves no block due. Work is about how many vertices or arcs
// the phase has.
func (s *Schedule) EachBlock(work int64, p Phase) {
	for i, owned := range s.run.Owned {
		s.Due[i] &= owned
	}
	s.eachDue(work, p)
}

// EachForeign is EachBlock for the blocks of the other ranks.
func (s *Schedule) EachForeign(work int64, p Phase) {
	for i, owned := range s.run.Owned {
		s.Due[i] &^= owned
	}
	s.eachDue(work, p)
}

func (s *Schedule) eachDue(work int64, p Phase) {
	if !opaque.Open(s.run.Loaded).Stored() && s.run.Budget.Spilled() == 0 {
		p.Request = nil
	}
	s.blocks, s.pinned = s.blocks[:0], false
	for block := range s.Due.All() {
		s.blocks = append(s.blocks, int32(block))
	}
	clear(s.Due)
	s.run.Sweep(4*len(s.blocks) >= 3*s.run.Graph.Blocks)
	s.current = Progress{Due: len(s.blocks), Computes: p.Computes}
	if (work >= ParallelWork || s.Last >= parallelTime) && len(s.blocks) > 1 && len(s.all) > 1 {
		s.team.share(s.blocks, s.phaseOwners(), p)
	} else {
		s.team.alone(s.blocks, p)
	}
	s.current = Progress{}
	s.team.check()
}

// phaseOwners returns the worker that each block is dealt to in the current phase. A scan reads and writes the entries
// of many blocks as one, and would do so again for a worker that had fallen behind. So its blocks are all the leader's,
// and the other workers take them over in order.
func (s *Schedule) phaseOwners() []int32 {
	if !s.run.Scanning() {
		return s.owners
	}
	if s.leader == nil {
		s.leader = make([]int32, len(s.owners))
	}
	return s.leader
}

// Progress may be called by any goroutine. It reads without synchronisation, so that the workers need no atomic
// operation to count their blocks. The result is therefore fit only to be shown.
//
//go:norace
func (s *Schedule) Progress() Progress {
	p := s.current
	for i := range s.team.queues {
		p.Done += s.team.queues[i].done
	}
	p.Done = min(p.Done, p.Due)
	return p
}

// Pin runs a task once for each of some workers. A worker that is in time does its own task, so that what the task
// touches stays in one cache from superstep to superstep. The task is given the worker's number as both of its
// arguments.
func (s *Schedule) Pin(workers []int32, task func(worker, block int)) {
	s.pinned = len(workers) > 1
	s.run.Sweep(false)
	s.team.handOff(workers, s.pinned, task)
}

// KeepAwake puts off the moment at which idle workers go to sleep.
func (s *Schedule) KeepAwake() { s.team.nudges.Add(1) }

// EachWorker runs a task once for each worker, as Pin does. The leader does all the tasks if the work is small.
func (s *Schedule) EachWorker(work int64, task func(worker, _ int)) {
	s.team.handOff(s.all, work >= ParallelWork || s.pinned, task)
}

// Stopped returns a word that is no longer 0 once the run has failed or been cancelled. The word must be loaded
// atomically. It is no atomic.Bool, because the methods of that might not be inlined in generic code.
func (s *Schedule) Stopped() *uint32 { return &s.team.stopped }

// Busy returns the time that each worker has spent in shared phases since the caller last cleared it.
func (s *Schedule) Busy() []time.Duration { return s.team.busy }

// Close ends the workers' goroutines.
func (s *Schedule) Close() { s.team.dismiss() }
