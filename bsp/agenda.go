package bsp

import (
	"time"

	"github.com/pregel-go/pregel/internal/base/bitset"
	"github.com/pregel-go/pregel/internal/base/opaque"
)

// A phase is shared out only if it has this many vertices or arcs, or if the
// superstep before took this long, which shows that each call is heavy. Less is
// done sooner than the other workers' caches could be told of it.
const (
	parallelWork = 1000
	parallelTime = 200 * time.Microsecond
)

// An agenda is the blocks that have work in the next phase, so that a superstep
// costs what is active in it rather than the size of the graph.
type agenda struct {
	marks bitset.Set
	owned bitset.Set // by this rank; nil if there is no other
	list  []int32
}

func (a *agenda) addAll(blocks int) {
	for i := range a.marks {
		a.marks[i] = bitset.Below(min(64, blocks-64*i))
	}
}

// take empties the agenda into a list, which is valid until the next call.
func (a *agenda) take() []int32 {
	a.list = a.list[:0]
	for i, owned := range a.owned {
		a.marks[i] &= owned
	}
	for block := range a.marks.All() {
		a.list = append(a.list, int32(block))
	}
	clear(a.marks)
	return a.list
}

func (e *engine[V, M]) worthSharing(work int64) bool {
	return work >= parallelWork || e.lastDuration >= parallelTime
}

// inParallel runs a phase on each block of the agenda.
func (e *engine[V, M]) inParallel(work int64, p phase) {
	if !opaque.Open(e.Sealed).Stored() && e.Budget.Spilled() == 0 {
		p.request = nil
	}
	e.team.run(e.agenda.take(), e.team.owners, e.worthSharing(work), p)
}

// forEachWorker runs a task on what each worker has collected.
func (e *engine[V, M]) forEachWorker(work int64, task func(worker, collector int)) {
	a := &e.agenda
	a.list = a.list[:0]
	for i := range e.workers {
		a.list = append(a.list, int32(i))
	}
	e.team.run(a.list, nil, work >= parallelWork || e.sparse.on && e.sparse.regions.occupied(1), phase{run: task})
}
