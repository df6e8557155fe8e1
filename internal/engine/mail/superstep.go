package mail

import (
	"math"

	"github.com/pregel-go/pregel/internal/engine/kernel"
	"github.com/pregel-go/pregel/internal/engine/mail/boxes"
	"github.com/pregel-go/pregel/internal/engine/mail/remote"
	"github.com/pregel-go/pregel/internal/engine/schedule"
)

// Route chooses the superstep's way, and sends the last superstep's broadcasts on it. If the graph is about to be
// edited, they go along the edges as those are now. Route reports whether the broadcasts are pulled.
func (m *Mail) Route(editing bool) bool {
	way := m.plan(editing)
	if editing && m.figures.arcs > 0 {
		m.ranks.ShareRetired() // A push skips the retired vertices, even those that are about to be restored.
	}
	if way != pulled {
		m.recall()
	}
	if way == listed {
		m.useSparse()
		return false
	}
	m.useDense()
	if way != pushedLight {
		m.backlog.CatchUp()
	}
	switch {
	case m.figures.arcs == 0:
	case way == pulled:
		m.ranks.BeginPull(m.puller.Begin(m.last.Alike()))
		m.puller.LayOut()
		m.ranks.EndPull()
	case way == pushedLight && m.backlog.PushLight():
	case way == pushedOnce:
		m.pusher.PushOnce()
	default:
		m.pusher.Push()
	}
	m.ranks.Ship(way != pulled, m.last.Direct > 0)
	if way == pulled {
		m.puller.Anticipate()
		m.ranks.Anticipate()
	}
	return way == pulled
}

// plan returns the superstep's way. Broadcasts are pulled only if every rank would pull them, and can.
func (m *Mail) plan(editing bool) way {
	f := m.measure(editing)
	chosen := choose(f)
	if !f.mayPull || f.arcs == 0 { // All the ranks know this, so they need no vote.
		return chosen
	}
	refuses := chosen != pulled || f.direction == Automatic && !m.puller.Ready()
	if m.ranks.Any(refuses) && chosen == pulled {
		without := *f
		without.mayPull = false
		return choose(&without)
	}
	return chosen
}

// measure brings the figures up to date at the start of a superstep.
func (m *Mail) measure(editing bool) *figures {
	f := &m.figures
	f.arcs = m.boxes.Begin()
	f.channels = len(m.boxes.Active)
	f.plain, f.adding = true, true
	for _, c := range m.boxes.Active {
		f.plain = f.plain && c.Weighing() == kernel.Plain
		f.adding = f.adding && c.Weighing() == kernel.Plus
	}
	f.firstSettles = m.kernel.StopsEarly || m.last.Alike()
	f.direct = m.boxes.Count
	f.backlog = m.backlog.Pending()

	live := m.vertices.Live()
	f.awake = m.vertices.Awake()
	f.liveVertices, f.liveArcs = live.Vertices, live.Arcs
	f.editing = editing
	f.shortOfRAM = f.mayPutOff && m.run.Graph.Short()
	f.lastTime, f.lastCalls = m.schedule.Last, m.schedule.LastCalls
	return f
}

// recall undoes what was done early for broadcasts that will not be pulled after all.
func (m *Mail) recall() {
	m.ranks.DropEarly()
	m.puller.Recall()
}

func (m *Mail) useSparse() {
	if m.delivery != m.sparse {
		m.delivery = m.sparse
		m.sparse.Enter()
	}
}

func (m *Mail) useDense() {
	if m.delivery != m.dense {
		m.delivery = m.dense
		m.sparse.Leave()
	}
}

// Deliver runs a phase on each part of the superstep that has work. The phase must call Open, then Next until that
// returns nil, and then Finish.
func (m *Mail) Deliver(p schedule.Phase) {
	m.delivery.Deliver(p, m.released)
	m.ranks.AwaitEarly()
	m.boxes.Active = m.boxes.Active[:0]
	m.boxes.Count = 0
	m.released = false
}

// Request starts to read the messages of a block that a worker will come to, and the rows that the block's vertices
// will need. It returns about how many bytes those have, and whether any vertex of the block can still be computed.
func (m *Mail) Request(worker, block int) (bytes int64, live bool) {
	return m.dense.Request(worker, block)
}

// Open begins a part.
func (m *Mail) Open(worker, part int) {
	m.boxes.Ports[worker].Rows.Reset()
	m.delivery.Open(worker, part)
}

// Next returns a batch with at least one of the part's calls, or nil if the part has no more.
// Messages that are not yet due go to their buckets instead.
func (m *Mail) Next(worker int) *kernel.Batch {
	batch := &m.boxes.Ports[worker].Batch
	for m.delivery.Next(worker) {
		if m.buckets != nil && !m.delivery.Released() {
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
	m.boxes.Ports[worker].Outbox.Sends.Flush()
	m.delivery.Close(worker)
}

// OpenBucket puts the messages of the lowest bucket in flight, if there is such a bucket and no rank has computed a
// vertex in this superstep. It reports whether it has done so.
func (m *Mail) OpenBucket() bool {
	if m.buckets == nil {
		return false
	}
	all := m.ranks.Agree(m.standing())
	if all.Busy || !all.Found {
		return false
	}
	m.run.Bucket = all.Lowest
	m.released = true
	m.boxes.Count = m.buckets.Len()
	if m.boxes.Count > m.figures.listLimit {
		m.useDense()
	}
	m.schedule.EachWorker(m.boxes.Count, m.release)
	m.buckets.Drop()
	m.boxes.Direct.Settle()
	return true
}

// standing returns which bucket this rank would open, if any.
func (m *Mail) standing() remote.Standing {
	if m.vertices.Busy() {
		return remote.Standing{Busy: true, Lowest: math.MaxInt}
	}
	lowest, found := m.buckets.Lowest()
	if m.backlog.DueBy(lowest) {
		m.backlog.CatchUp()
		lowest, found = m.buckets.Lowest()
	}
	return remote.Standing{Found: found, Lowest: lowest}
}

// Collect ends a superstep, and adds what this rank has sent to an empty tally.
func (m *Mail) Collect(total *boxes.Tally) {
	m.boxes.Collect(total)
	if total.Messages == 0 {
		m.backlog.CatchUp() // Only then is it known whether any message is left.
	}
	_, total.Held = m.buckets.Lowest()
}

// Commit takes the sum of all ranks' tallies, and makes what was sent the mail of the next superstep.
func (m *Mail) Commit(all *boxes.Tally) {
	m.last = *all
	m.boxes.Commit(all)
}
