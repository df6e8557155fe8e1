package bsp

import (
	"context"
	"runtime"
	"runtime/debug"
	"sync"
	"sync/atomic"
	"time"

	"github.com/pregel-go/pregel/internal/base/paging"
	"github.com/pregel-go/pregel/internal/base/parallel"
)

// A team is the goroutines of a run. The caller of Run is worker 0, and leads.
//
// A graph of high diameter takes thousands of supersteps of a few microseconds,
// less than it takes to wake a goroutine. So the helpers live for the whole run,
// and spin for a moment before they park. The leader never waits for one to
// turn up: it opens a phase, works, closes the phase, and waits only for those
// that joined.
type team struct {
	ctx     context.Context //nolint:containedctx // lives for one run
	owners  []int32         // by block
	queues  []queue         // by worker
	busy    []time.Duration // by worker
	desks   []desk          // by worker
	began   time.Time
	explain func(worker, item int, cause any) error
	spins   int

	_     parallel.Pad
	phase atomic.Uint64 // serial number, phaseOpen, and the helpers that have joined
	job   phase
	_     parallel.Pad

	stopped atomic.Bool // the run has failed or been cancelled
	failure atomic.Pointer[failure]
	_       parallel.Pad

	parked    atomic.Int32
	wake      chan struct{}
	waiting   atomic.Bool // the leader is parked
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

// A queue is the items that one worker owns in a phase, ascending.
type queue struct {
	items []int32
	taken atomic.Int32
	ahead paging.Window
	_     parallel.Pad
}

type failure struct {
	item int
	err  error
}

func newTeam(ctx context.Context, workers int, owners []int32, explain func(int, int, any) error) *team {
	t := &team{
		ctx: ctx, explain: explain, owners: owners,
		queues: make([]queue, workers), busy: append(parallel.Apart[time.Duration](), make([]time.Duration, workers)...),
		desks: make([]desk, workers+1), began: time.Now(),
		wake: make(chan struct{}, workers), finished: make(chan struct{}, 1), dismissed: make(chan struct{}),
	}
	if workers <= runtime.GOMAXPROCS(0) {
		t.spins = 1 << 17 // some tens of microseconds; with too few CPUs it would only keep others waiting
	}
	check(context.Cause(ctx))
	t.unwatch = context.AfterFunc(ctx, func() { t.stopped.Store(true) })
	return t
}

// run does a job for each of the items, which must ascend, and throws the first
// failure. Owners says whose each item is; nil means that items are workers.
func (t *team) run(items, owners []int32, together bool, job phase) {
	switch {
	case !together || len(items) < 2 || len(t.queues) == 1:
		t.alone(items, job)
	case owners == nil:
		t.errands(items, job.run)
	default:
		t.job = job
		t.deal(items, owners)
		t.open()
		t.work(0)
		t.close()
	}
	if t.stopped.Load() {
		if f := t.failure.Load(); f != nil {
			check(f.err)
		}
		check(context.Cause(t.ctx))
	}
}

func (t *team) alone(items []int32, job phase) {
	item, ahead := 0, &t.queues[0].ahead
	if job.request != nil {
		ahead.Reset()
	}
	defer func() { t.note(0, item, recover()) }()
	for i := 0; i < len(items) && !t.stopped.Load(); i++ {
		item = int(items[i])
		job.do(0, items, i, ahead)
	}
}

func (t *team) deal(items, owners []int32) {
	for i := range t.queues {
		t.queues[i].items = t.queues[i].items[:0]
		t.queues[i].taken.Store(0)
		t.queues[i].ahead.Reset()
	}
	for _, item := range items {
		q := &t.queues[owners[item]]
		q.items = append(q.items, item)
	}
}

// hire starts the helpers, the first time that they are needed.
func (t *team) hire() {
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
	t.hire()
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
			if t.waiting.Store(true); !done() {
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
	var done uint64 // serial number
	for spin := 0; ; spin++ {
		phase := t.phase.Load()
		switch {
		case phase&phaseOpen != 0 && phase/phaseSerial != done:
			if t.phase.CompareAndSwap(phase, phase+1) {
				t.join(worker)
				done, spin = phase/phaseSerial, 0
			}
		case t.desks[worker].state.Load() == posted:
			t.runErrand(worker)
			spin = 0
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

// park sleeps until a phase after the given one may have opened, or there may be an errand.
func (t *team) park(worker int, serial uint64) (stay bool) {
	t.parked.Add(1)
	defer t.parked.Add(-1)
	if t.phase.Load()/phaseSerial != serial || t.desks[worker].state.Load() == posted {
		return true
	}
	select {
	case <-t.wake:
		return true
	case <-t.dismissed:
		return false
	}
}

// work does a worker's own items, and then takes over what is left of the others'.
func (t *team) work(worker int) {
	began, item := time.Now(), 0
	defer func() {
		t.note(worker, item, recover())
		t.busy[worker] += time.Since(began)
	}()
	for i := range t.queues {
		q := &t.queues[(worker+i)%len(t.queues)]
		for !t.stopped.Load() && int(q.taken.Load()) < len(q.items) {
			if next := int(q.taken.Add(1)) - 1; next < len(q.items) {
				item = int(q.items[next])
				t.job.do(worker, q.items, next, &q.ahead)
			}
		}
	}
}

// note records a panic, if there was one, and stops the others.
func (t *team) note(worker, item int, cause any) {
	if cause == nil {
		return
	}
	f := &failure{item, t.explain(worker, item, cause)}
	for old := t.failure.Load(); (old == nil || item < old.item) && !t.failure.CompareAndSwap(old, f); {
		old = t.failure.Load()
	}
	t.stopped.Store(true)
}

func (t *team) dismiss() {
	t.unwatch()
	close(t.dismissed)
	t.helpers.Wait()
}
