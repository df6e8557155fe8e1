package schedule

import (
	"sync/atomic"
	"time"

	"github.com/pregel-go/pregel/internal/base/parallel"
)

// A slot is where the leader leaves a task for one helper. A phase of a sparse superstep lasts a few microseconds, and
// a cache line takes a third of a microsecond to go from core to core. So all that the two tell each other is in one
// line.
type slot struct {
	_     parallel.Pad
	state atomic.Uint32
	task  func(worker, block int)
	busy  time.Duration
}

// These are the states of a slot.
const (
	empty uint32 = iota
	posted
	taken
)

// handOff runs a task for each of some workers. If together is set, each worker does its own task, unless it is so late
// that the leader has done the task. Otherwise the leader does them all.
func (t *team) handOff(workers []int32, together bool, task func(worker, block int)) {
	defer t.check()
	if !together || len(workers) < 2 {
		for _, worker := range workers {
			t.attempt(int(worker), task)
		}
		return
	}
	t.startHelpers()
	for _, worker := range workers[1:] {
		t.slots[worker].task = task
		t.slots[worker].state.Store(posted)
	}
	t.rouse()
	t.busy[0] += t.timed(int(workers[0]), task)
	for _, worker := range workers[1:] {
		s := &t.slots[worker]
		if s.state.Load() == posted && s.state.CompareAndSwap(posted, empty) {
			t.busy[0] += t.timed(int(worker), task)
			continue
		}
		t.await(func() bool { return s.state.Load() == empty })
		t.busy[worker] += s.busy
	}
}

// takeOver does the task in a helper's slot, unless the leader has taken it back.
func (t *team) takeOver(worker int) {
	s := &t.slots[worker]
	if !s.state.CompareAndSwap(posted, taken) {
		return
	}
	s.busy = t.timed(worker, s.task)
	s.state.Store(empty)
	if t.waiting.Load() {
		signal(t.finished)
	}
}

func (t *team) timed(worker int, task func(worker, block int)) time.Duration {
	began := time.Since(t.began)
	t.attempt(worker, task)
	return time.Since(t.began) - began
}

func (t *team) attempt(worker int, task func(worker, block int)) {
	defer func() { t.note(worker, worker, recover()) }()
	task(worker, worker)
}
