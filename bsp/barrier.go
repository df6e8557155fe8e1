package bsp

import (
	"github.com/pregel-go/pregel/internal/base/opaque"
	"github.com/pregel-go/pregel/internal/engine/core"
	"github.com/pregel-go/pregel/internal/engine/exchange"
	"github.com/pregel-go/pregel/vertex"
)

// barrier ends a superstep, and reports whether that ends the run.
func (e *engine[V, M]) barrier() (last bool) {
	total := e.collect()
	e.values.Flush()
	e.mail, e.next = e.next, e.mail
	e.mail.Settle()
	e.shareWrites()
	for _, shared := range e.Shared {
		shared.Commit(e.tasks.commit)
	}
	quiet, awake := e.step.Messages == 0 && !total.held && !e.Editor.Pending(), total.awake > 0
	if e.master == nil {
		return quiet && !awake
	}
	c := opaque.Open(&e.control)
	*c = core.Control{Run: e.Run, Idle: quiet && !awake, Wake: c.Wake[:0]}
	e.Account.SetBusy(false) // the master may make a run of its own
	e.master.Master((*vertex.Master)(&e.control))
	if e.Account.SetBusy(true); c.Stop {
		return true
	}
	if c.WakeAll {
		e.states.wakeAll()
	}
	for _, v := range c.Wake {
		e.states.wake(v)
	}
	return c.Idle && !e.cluster.Any(e.states.awakeCount > 0)
}

// collect adds up what the workers of all ranks have done.
func (e *engine[V, M]) collect() *tally[M] {
	s, total := &e.states, &e.total
	*total = tally[M]{}
	clear(s.awakeBlocks)
	for _, w := range e.workers {
		if w.tally.computed > 0 {
			total.add(&w.tally, e.combiner.Alike)
			for _, block := range w.awakeBlocks {
				s.awakeBlocks.Add(block)
			}
			w.tally, w.awakeBlocks = tally[M]{}, w.awakeBlocks[:0]
		}
	}
	if total.sent == 0 && total.arcs == [core.Channels]int64{} {
		e.catchUp() // to know whether anything is left
	}
	_, total.held = e.buckets.lowest()
	s.awakeCount, e.inFlight = total.awake, total.sent
	if e.cluster != nil {
		all := exchange.Gather(e.cluster, exchange.Tallies, *total)
		*total = tally[M]{}
		for i := range all {
			total.add(&all[i], e.combiner.Alike)
		}
	}

	s.liveVertices, s.liveArcs = s.liveVertices-total.retired, s.liveArcs-total.retiredArcs
	e.step.Active, e.step.Messages, e.mailed = total.computed, total.sent, total.sent > 0
	for i, arcs := range total.arcs {
		if c := &e.channels[i]; arcs > 0 {
			c.arcs, e.step.Messages = arcs, e.step.Messages+arcs
			c.made.Settle()
		}
	}
	e.routing.alike = total.likeness.seen && !total.likeness.differ
	return total
}

func (e *engine[V, M]) commit(work int, apply func(worker int)) {
	e.forEachWorker(int64(work), func(_, collector int) { apply(collector) })
}
