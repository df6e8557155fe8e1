package schedule

import (
	"context"
	"runtime"
	"runtime/debug"
	"sync"
	"sync/atomic"
	"time"

	"github.com/pregel-go/pregel/internal/base/fault"
	"github.com/pregel-go/pregel/internal/base/paging"
	"github.com/pregel-go/pregel/internal/base/parallel"
)

// A team is the goroutines of a run. The one that made it is worker 0, and leads.
//
// A graph of high diameter takes thousands of supersteps of a few microseconds,
// less than it takes to wake a goroutine. So the helpers live for the whole run,
// and spin for a moment before they park. The leader never waits for one to
// turn up: it opens a phase, works, closes the phase, and waits only for those
// that joined.
type team struct {
	ctx    context.Context //nolint:containedctx // lives for one run
	queues []queue         // by worker
	busy   []time.Duration // by worker
	slots  []slot          // by worker
	began  time.Time
	spins  int

	_     parallel.Pad
	phase atomic.Uint64 // the phase's serial number, phaseOpen, and how many helpers have joined
	job   Phase
	_     parallel.Pad

	stopped uint32 // It is set to 1, atomically, once the run has failed or been cancelled.
	failing sync.Mutex
	failure *Failure
	_       parallel.Pad

	nudges atomic.Uint32 // A helper that sees a new value spins a while longer.
	_      parallel.Pad

	parked    atomic.Int32
	wake      chan struct{}
	waiting   atomic.Bool // The leader is parked.
	finished  chan struct{}
	dismissed chan struct{}
	helpers   sync.WaitGroup
	started   bool
	unwatch   func() bool
}

const (
	phaseSerial  = 1 << 32
	phaseOpen    = 1 << 31
	phaseHelpers = phaseOpen - 1
)

// A queue is the blocks that one worker owns in a phase, ascending.
type queue struct {
	blocks []int32
	taken  atomic.Int32
	ahead  paging.Window
	done   int // how many blocks the worker has finished in the phase, whoever owns them
	_      parallel.Pad
}

func newTeam(ctx context.Context, workers int) *team {
	t := &team{
		ctx: ctx, queues: make([]queue, workers), slots: make([]slot, workers+1), began: time.Now(),
		busy: append(parallel.Apart[time.Duration](), make([]time.Duration, workers)...),
		wake: make(chan struct{}, workers), finished: make(chan struct{}, 1), dismissed: make(chan struct{}),
	}
	if workers <= runtime.GOMAXPROCS(0) {
		// That takes some tens of microseconds. With too few CPUs, spinning would only keep other workers waiting.
		t.spins = 1 << 17
	}
	fault.Check(context.Cause(ctx))
	t.unwatch = context.AfterFunc(ctx, t.stop)
	return t
}

func (t *team) stop()         { atomic.StoreUint32(&t.stopped, 1) }
func (t *team) running() bool { return atomic.LoadUint32(&t.stopped) == 0 }

// check throws the reason why the run has stopped, if it has.
func (t *team) check() {
	if t.running() {
		return
	}
	if t.failure != nil {
		panic(t.failure)
	}
	fault.Check(context.Cause(t.ctx))
}

// share has the team do a job for each of some ascending blocks, given the owner of each block.
func (t *team) share(blocks, owners []int32, job Phase) {
	t.job = job
	t.deal(blocks, owners)
	t.open()
	t.work(0)
	t.close()
	for i := range t.queues {
		t.queues[i].done = 0
	}
}

func (t *team) alone(blocks []int32, job Phase) {
	block, ahead := 0, &t.queues[0].ahead
	if job.Request != nil {
		ahead.Reset()
	}
	defer func() { t.note(0, block, recover()) }()
	for i := 0; i < len(blocks) && t.running(); i++ {
		block = int(blocks[i])
		job.do(0, blocks, i, ahead)
		t.queues[0].done++
	}
	t.queues[0].done = 0
}

func (t *team) deal(blocks, owners []int32) {
	for i := range t.queues {
		t.queues[i].blocks = t.queues[i].blocks[:0]
		t.queues[i].taken.Store(0)
		t.queues[i].ahead.Reset()
	}
	for _, block := range blocks {
		q := &t.queues[owners[block]]
		q.blocks = append(q.blocks, block)
	}
}

// startHelpers starts the helpers, the first time that they are needed.
func (t *team) startHelpers() {
	if !t.started {
		t.started = true
		for worker := 1; worker < len(t.queues); worker++ {
			t.helpers.Go(func() {
				debug.SetPanicOnFault(true)
				t.help(worker)
			})
		}
	}
}

func (t *team) rouse() {
	for range t.parked.Load() {
		signal(t.wake)
	}
}

func (t *team) open() {
	t.startHelpers()
	t.phase.Add(phaseSerial + phaseOpen)
	t.rouse()
}

func (t *team) close() {
	t.phase.And(^uint64(phaseOpen))
	t.await(func() bool { return t.phase.Load()&phaseHelpers == 0 })
}

// await has the leader spin, and then park, until the helpers are done.
func (t *team) await(done func() bool) {
	for spin := 0; !done(); spin++ {
		if spin >= t.spins {
			t.waiting.Store(true)
			if !done() {
				<-t.finished
			}
			t.waiting.Store(false)
		}
	}
}

func signal(c chan struct{}) {
	select {
	case c <- struct{}{}:
	default:
	}
}

// help joins each phase once, until the team is dismissed.
func (t *team) help(worker int) {
	var done uint64 // the serial number of the last phase that this helper has joined
	var nudges uint32
	for spin := 0; ; spin++ {
		phase := t.phase.Load()
		switch {
		case phase&phaseOpen != 0 && phase/phaseSerial != done:
			if t.phase.CompareAndSwap(phase, phase+1) {
				t.join(worker)
				done, spin = phase/phaseSerial, 0
			}
		case t.slots[worker].state.Load() == posted:
			t.takeOver(worker)
			spin = 0
		case spin >= t.spins && t.spins > 0 && t.nudges.Load() != nudges:
			nudges, spin = t.nudges.Load(), 0
		case spin >= t.spins:
			if !t.park(worker, phase/phaseSerial) {
				return
			}
			spin = 0
		}
	}
}

func (t *team) join(worker int) {
	defer func() {
		if t.phase.Add(^uint64(0))&phaseHelpers == 0 && t.waiting.Load() {
			signal(t.finished)
		}
	}()
	t.work(worker)
}

// park sleeps until a phase after the given one may have opened, or there may be a task in its slot.
func (t *team) park(worker int, serial uint64) (stay bool) {
	t.parked.Add(1)
	defer t.parked.Add(-1)
	if t.phase.Load()/phaseSerial != serial || t.slots[worker].state.Load() == posted {
		return true
	}
	select {
	case <-t.wake:
		return true
	case <-t.dismissed:
		return false
	}
}

// work does a worker's own blocks, and then takes over what is left of the others'.
func (t *team) work(worker int) {
	began, block := time.Now(), 0
	defer func() {
		t.note(worker, block, recover())
		t.busy[worker] += time.Since(began)
	}()
	for i := range t.queues {
		q := &t.queues[(worker+i)%len(t.queues)]
		for t.running() && int(q.taken.Load()) < len(q.blocks) {
			if next := int(q.taken.Add(1)) - 1; next < len(q.blocks) {
				block = int(q.blocks[next])
				t.job.do(worker, q.blocks, next, &q.ahead)
				t.queues[worker].done++
			}
		}
	}
}

// note records a panic, if there was one, and stops the others.
func (t *team) note(worker, block int, cause any) {
	if cause == nil {
		return
	}
	t.failing.Lock()
	defer t.failing.Unlock()
	if t.failure == nil || block < t.failure.block {
		t.failure = &Failure{Worker: worker, Cause: cause, Stack: debug.Stack(), block: block}
	}
	t.stop()
}

func (t *team) dismiss() {
	t.unwatch()
	close(t.dismissed)
	t.helpers.Wait()
}
