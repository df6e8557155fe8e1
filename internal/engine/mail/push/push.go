// Package push delivers broadcasts from the senders' side. It walks each sender's row, and posts a message for
// each arc to the bin of the receiver's block. The cost follows the senders' arcs, so it suits few senders.
package push

import (
	"github.com/pregel-go/pregel/internal/base/bitset"
	"github.com/pregel-go/pregel/internal/base/mem"
	"github.com/pregel-go/pregel/internal/base/parallel"
	"github.com/pregel-go/pregel/internal/engine/env"
	"github.com/pregel-go/pregel/internal/engine/kernel"
	"github.com/pregel-go/pregel/internal/engine/mail/best"
	"github.com/pregel-go/pregel/internal/engine/mail/boxes"
	"github.com/pregel-go/pregel/internal/engine/schedule"
	"github.com/pregel-go/pregel/internal/storage/csr"
)

// A Pusher pushes the broadcasts of one run, on all its workers.
type Pusher struct {
	run     *env.Run
	kernel  *kernel.Kernel
	boxes   *boxes.Boxes
	retired bitset.Set
	workers []worker

	everyArc, firstArcs schedule.Phase // They are bound once, and not in each superstep.
}

type worker struct {
	*Spreader
	served   bitset.Set // the vertices that have retired, or that this worker has sent a message in this superstep
	servedTo int        // the block after the last one whose senders are counted in served, or 0
	_        parallel.Pad
}

// New returns a pusher. [NewSpreader] describes retired and best.
func New(r *env.Run, k *kernel.Kernel, b *boxes.Boxes, retired bitset.Set, bests *best.Array) *Pusher {
	p := &Pusher{run: r, kernel: k, boxes: b, retired: retired, workers: make([]worker, r.Workers)}
	for i := range p.workers {
		p.workers[i].Spreader = NewSpreader(r.Graph, k, retired, bests, i)
	}
	p.everyArc = schedule.Phase{Run: p.pushEveryArc, Request: p.request}
	p.firstArcs = schedule.Phase{Run: p.pushFirstArcs, Request: p.request}
	return p
}

// Push turns the superstep's broadcasts into a message for each arc.
func (p *Pusher) Push() { p.boxes.Route(p.everyArc) }

// PushOnce is Push for one unweighted channel on which a vertex's first message settles what it receives.
// Each worker leaves out the messages to vertices that it has already served from a lower sender.
func (p *Pusher) PushOnce() {
	p.boxes.Route(p.firstArcs)
	for i := range p.workers {
		p.workers[i].servedTo = 0
	}
}

// OnceCost returns the memory that [Pusher.PushOnce] charges to the run when it is first called.
func OnceCost(r *env.Run) int64 { return int64(r.Workers) * r.BitmapCost() }

func (p *Pusher) pushEveryArc(worker, block int) {
	s := p.workers[worker].Spreader
	for _, c := range p.boxes.Active {
		p.pushChannel(s, block, c, func(t *csr.Tile, senders kernel.Messages) { s.Spread(t, senders, c.Weighing()) })
	}
}

func (p *Pusher) pushFirstArcs(worker, block int) {
	w := &p.workers[worker]
	if w.served == nil {
		p.run.Account.Charge(p.run.BitmapCost())
		w.served = mem.MakeDirty[uint64](&p.run.Arena, len(p.retired))
	}
	if w.servedTo == 0 || block < w.servedTo { // A worker that takes over a lower block must start afresh.
		copy(w.served, p.retired)
	}
	w.servedTo = block + 1
	p.pushChannel(w.Spreader, block, p.boxes.Active[0], func(t *csr.Tile, senders kernel.Messages) {
		prefetchIfFew(t, senders)
		p.kernel.SpreadOnce(&w.out, t, senders, w.served)
	})
}

// pushChannel has spread make the messages of one block's broadcasts on one channel, a tile at a time.
func (p *Pusher) pushChannel(s *Spreader, block int, c kernel.Channel, spread func(*csr.Tile, kernel.Messages)) {
	s.Aim(p.boxes.Pushed[c], nil)
	along := func(senders kernel.Messages) {
		s.EachTile(c.Side(), block, senders, c.Weighted(), func(t *csr.Tile) { spread(t, senders) })
	}
	// A stored block is read once for all its senders, unless their messages may be of any size.
	broadcasts := p.boxes.Broadcasts[c]
	if p.kernel.Type.Flat && broadcasts.Holds(block) && csr.Stored(p.run.Graph.Rows(c.Side()).Tiles(block)) {
		along(s.Gather(broadcasts, block))
	} else {
		broadcasts.Each(s.worker, block, along)
	}
	s.Flush()
}

// request starts to read a block's broadcasts and the rows of their senders.
func (p *Pusher) request(worker, block int) int64 {
	bytes := p.boxes.RequestBroadcasts(worker, block)
	for _, c := range p.boxes.Active {
		if broadcasts := p.boxes.Broadcasts[c]; broadcasts.Holds(block) {
			bytes += p.workers[worker].RequestRows(broadcasts, block, c.Side(), c.Weighted())
		}
	}
	return bytes
}
