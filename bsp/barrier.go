package bsp

import (
	"github.com/pregel-go/pregel/internal/core"
	"github.com/pregel-go/pregel/internal/seal"
	"github.com/pregel-go/pregel/vertex"
)

// barrier ends a superstep, and reports whether that ends the run.
func (e *engine[V, M]) barrier() (last bool) {
	e.collect()
	e.values.Flush()
	e.mail, e.next = e.next, e.mail
	e.mail.Settle()
	for _, shared := range e.Shared {
		shared.Commit(e.commit)
	}

	_, held := e.buckets.lowest()
	quiet := e.step.Messages == 0 && !held && !e.Editor.Pending()
	if e.master != nil {
		c := seal.Open(&e.control)
		*c = core.Control{Run: e.Run, Idle: quiet && e.states.awakeCount == 0, Wake: c.Wake[:0]}
		if e.master.Master((*vertex.Master)(&e.control)); c.Stop {
			return true
		}
		if c.WakeAll {
			e.states.wakeAll()
		}
		for _, v := range c.Wake {
			e.states.wake(v)
		}
	}
	return quiet && e.states.awakeCount == 0
}

// collect adds up what the workers have done.
func (e *engine[V, M]) collect() {
	s := &e.states
	s.awakeCount = 0
	clear(s.awakeBlocks)
	var all likeness[M]
	for _, w := range e.workers {
		t := &w.tally
		if t.computed == 0 {
			continue
		}
		s.awakeCount, s.liveVertices, s.liveArcs = s.awakeCount+t.awake, s.liveVertices-t.retired, s.liveArcs-t.retiredArcs
		for _, block := range w.awakeBlocks {
			s.awakeBlocks.Add(block)
		}
		e.inFlight += t.sent
		e.step.Messages += t.sent
		for i, arcs := range t.arcs {
			if arcs > 0 {
				e.channels[i].arcs += arcs
				e.channels[i].made.Settle()
				e.step.Messages += arcs
			}
		}
		if t.likeness.seen {
			all.see(t.likeness.sample[:], !t.likeness.differ, e.combiner.Alike)
		}
		w.tally, w.awakeBlocks = tally[M]{}, w.awakeBlocks[:0]
	}
	e.routing.alike = all.seen && !all.differ
}

func (e *engine[V, M]) commit(work int, apply func(worker int)) {
	e.forEachWorker(int64(work), func(_, collector int) { apply(collector) })
}
