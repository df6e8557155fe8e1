package bsp

import (
	"sync/atomic"
	"time"

	"github.com/pregel-go/pregel/internal/base/parallel"
)

// A desk is where the leader leaves an errand for one helper. A phase of a sparse
// superstep lasts a few microseconds, and a cache line takes a third of one to go
// from core to core. So all that the two tell each other is in one line.
type desk struct {
	_     parallel.Pad
	state atomic.Uint32
	task  func(worker, item int)
	busy  time.Duration
}

// The states of a desk.
const (
	cleared uint32 = iota
	posted
	taken
)

// errands is [team.run] for items that are workers. Each does its own, unless it is
// so late that the leader has done it.
func (t *team) errands(items []int32, task func(worker, item int)) {
	t.hire()
	for _, item := range items[1:] {
		t.desks[item].task = task
		t.desks[item].state.Store(posted)
	}
	t.rouse()
	t.busy[0] += t.attempt(0, int(items[0]), task)
	for _, item := range items[1:] {
		d := &t.desks[item]
		if d.state.Load() == posted && d.state.CompareAndSwap(posted, cleared) {
			t.busy[0] += t.attempt(0, int(item), task)
			continue
		}
		t.await(func() bool { return d.state.Load() == cleared })
		t.busy[item] += d.busy
	}
}

// runErrand does the errand on a helper's desk, unless the leader has taken it back.
func (t *team) runErrand(worker int) {
	d := &t.desks[worker]
	if !d.state.CompareAndSwap(posted, taken) {
		return
	}
	d.busy = t.attempt(worker, worker, d.task)
	if d.state.Store(cleared); t.waiting.Load() {
		signal(t.finished)
	}
}

func (t *team) attempt(worker, item int, task func(worker, item int)) (took time.Duration) {
	defer func() { t.note(worker, item, recover()) }()
	began := time.Since(t.began)
	task(worker, item)
	return time.Since(t.began) - began
}
