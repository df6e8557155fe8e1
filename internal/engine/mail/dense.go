package mail

import (
	"github.com/pregel-go/pregel/internal/engine/kernel"
	"github.com/pregel-go/pregel/internal/engine/schedule"
	"github.com/pregel-go/pregel/internal/storage/shuffle"
)

// dense is the delivery whose parts are blocks. A worker folds the messages in a block's bins
// into an inbox that stays in its cache, or has the block's vertices pull them.
type dense struct {
	*common
	router    *router
	receivers []*receiver // by worker
}

func (d *dense) init(r *router, listMemory int64) {
	d.common, d.router = r.common, r
	for worker := range d.Run.Workers {
		d.receivers = append(d.receivers, newReceiver(r, worker, listMemory))
	}
}

func (d *dense) each(p schedule.Phase) {
	r, work := d.router, d.inFlight+d.activity.Awake()
	if r.pulling {
		d.Schedule.AllDue()
		work += int64(d.Run.Graph.Vertices)
	} else {
		copy(d.Schedule.Due, d.activity.AwakeBlocks())
		r.eachInbound(func(b *shuffle.Box) { b.MarkUsed(d.Schedule.Due) })
	}
	d.Schedule.EachBlock(work, p)
	r.eachInbound((*shuffle.Box).Clear)
	r.active, r.pulling = r.active[:0], false
}

// eachInbound visits the boxes that hold messages for this superstep, in order of stream.
func (r *router) eachInbound(visit func(*shuffle.Box)) {
	for _, c := range r.active {
		if !r.pulling {
			visit(r.pushed[c])
		}
	}
	visit(r.direct)
}

func (d *dense) open(worker, block int) {
	r := d.receivers[worker]
	r.enter(block)
	r.awakeWords = d.activity.TakeWords(block)
	if r.lists != nil {
		r.lists.open(r)
	} else {
		r.foldAll()
	}
	r.computed = r.inbox.Words|r.awakeWords != 0
}

func (d *dense) next(worker int) bool {
	r, batch := d.receivers[worker], &d.ports[worker].batch
	if r.lists != nil {
		return r.lists.next(r, batch)
	}
	return r.nextCalls(batch, false)
}

func (d *dense) close(worker int) {
	r, p := d.receivers[worker], d.ports[worker]
	if !r.computed {
		return
	}
	for i, made := range &p.outbox.Broadcasts {
		if made.Len() == 0 {
			continue
		}
		c := kernel.Channel(i)
		arcs := int(d.Run.Graph.Rows(c.Side()).Arcs[r.block])
		if made.Len() < d.layout.Size(r.block) {
			arcs = kernel.CountArcs(p.rows.Outline(c.Side(), r.inbox.First), made)
		}
		p.tally.count(d.Kernel, c, made, arcs)
		if arcs > 0 {
			d.router.keep(worker, r.block, c, made)
		}
		p.outbox.Broadcasts[c] = made.Head(0)
	}
	p.rows.Leave()
}

func (d *dense) send(worker int, messages kernel.Messages) {
	d.later.Lane(worker).Post(messages, d.layout.BlockOf)
}

func (d *dense) release(worker, _ int) {
	d.eachReleased(worker, func(messages kernel.Messages) { d.direct.Lane(worker).Post(messages, d.layout.BlockOf) })
}

func (d *dense) released() bool { return d.releasing }
