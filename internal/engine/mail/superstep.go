package mail

import (
	"github.com/pregel-go/pregel/internal/base/mem"
	"github.com/pregel-go/pregel/internal/engine/exchange"
	"github.com/pregel-go/pregel/internal/engine/kernel"
	"github.com/pregel-go/pregel/internal/engine/schedule"
)

// Route chooses the superstep's form of delivery, and sends the last one's broadcasts on their
// way. If edits are pending, they go along the edges as they are now. It reports whether they are pulled.
func (m *Mail) Route(editing bool) (pulled bool) {
	r := &m.router
	arcs := r.survey()
	if editing && arcs > 0 { // a push skips those that have retired, even if they are about to be restored
		m.Cluster.ShareBlocks(m.Run, mem.SliceOf([]uint64(m.activity.Retired)), 64)
	}
	r.pulling = arcs > 0 && r.mayPull && !m.Cluster.Any(editing || !r.shouldPull(arcs))
	if !r.pulling {
		r.recall()
	}
	if !r.pulling && !m.heavy.pending() && m.sparse.suits(arcs) {
		m.goSparse()
		r.active, m.arcs = r.active[:0], [kernel.Channels]int64{} // their senders have pushed them
		return false
	}
	m.goDense()
	switch light := m.heavy.putOff(arcs); {
	case arcs == 0:
	case light:
		r.route(arcs, m.heavy.pushing)
	case r.pulling:
		r.preparePull()
		r.relay.begin()
		r.route(arcs, r.placing)
		r.relay.end()
	default:
		r.pushAll(arcs)
	}
	m.ship()
	r.foresee()
	return r.pulling
}

func (m *Mail) goSparse() {
	if m.delivery != &m.sparse {
		m.delivery = &m.sparse
		m.sparse.enter()
	}
}

func (m *Mail) goDense() {
	if m.delivery != &m.dense {
		m.delivery = &m.dense
		m.sparse.leave()
	}
}

// Deliver runs a phase on each part of the superstep that has work. The phase must
// call Open, then Next until that returns nil, and then Finish.
func (m *Mail) Deliver(p schedule.Phase) {
	m.delivery.each(p)
	m.router.relay.close()
	m.releasing, m.inFlight = false, 0
}

// Open begins a part.
func (m *Mail) Open(worker, part int) {
	m.ports[worker].rows.Reset()
	m.delivery.open(worker, part)
}

// Next returns the part's next calls, which are not none, or else nil.
func (m *Mail) Next(worker int) *kernel.Batch {
	for batch := &m.ports[worker].batch; m.delivery.next(worker); {
		if m.buckets != nil && !m.delivery.released() {
			m.buckets.HoldBack(worker, batch)
		}
		if len(batch.Calls) > 0 {
			return batch
		}
	}
	return nil
}

// Finish ends a part, and takes what its vertices have sent.
func (m *Mail) Finish(worker int) {
	m.ports[worker].outbox.Sends.Flush()
	m.delivery.close(worker)
}

// OpenBucket makes the lowest bucket the mail, if there is one and no vertex has
// been computed without it. It reports whether it did.
func (m *Mail) OpenBucket() bool {
	if m.buckets == nil {
		return false
	}
	busy := m.activity.Busy()
	if busy && m.Cluster == nil {
		return false
	}
	bucket, found := m.buckets.Lowest()
	if m.heavy.pending() && bucket >= m.heavy.bucket {
		m.heavy.catchUp()
		bucket, found = m.buckets.Lowest()
	}
	if m.Cluster != nil {
		type standing struct {
			bucket      int
			found, busy bool
		}
		for _, s := range exchange.Gather(m.Cluster, exchange.Vote, standing{bucket, found, busy}) {
			bucket, found, busy = min(bucket, s.bucket), found || s.found, busy || s.busy
		}
	}
	if busy || !found {
		return false
	}
	m.Run.Bucket, m.releasing = bucket, true
	m.inFlight = m.buckets.Len()
	if m.inFlight > m.sparse.limit {
		m.goDense()
	}
	m.Schedule.EachWorker(m.inFlight, m.release)
	m.buckets.Drop()
	m.direct.Settle()
	return true
}

// eachReleased shows what a worker holds for the open bucket, and has not since been beaten.
func (c *common) eachReleased(worker int, visit func(kernel.Messages)) {
	c.buckets.Each(worker, func(messages kernel.Messages) {
		if improving := c.Kernel.Improving; improving != nil {
			messages = improving.Current(messages, c.best)
		}
		visit(messages)
	})
}

// Collect ends a superstep, and adds this rank's tally to an empty one.
func (m *Mail) Collect(total *Tally) {
	for _, p := range m.ports {
		if p.tally.Messages > 0 {
			total.Add(&p.tally)
			p.tally = Tally{}
		}
	}
	if total.Messages == 0 {
		m.heavy.catchUp() // to know whether anything is left
	}
	_, total.held = m.buckets.Lowest()
	m.inFlight = total.sent
}

// Commit takes the sum of all ranks' tallies, and makes what was sent the mail of the next superstep.
func (m *Mail) Commit(all *Tally) {
	m.mailed, m.router.alike = all.sent > 0, all.likeness == alike
	for i, arcs := range &all.arcs {
		m.arcs[i] = arcs
		if arcs > 0 {
			m.made[i].Settle()
		}
	}
	m.direct, m.later = m.later, m.direct
	m.direct.Settle()
}
