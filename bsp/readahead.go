package bsp

import (
	"github.com/pregel-go/pregel/internal/base/paging"
	"github.com/pregel-go/pregel/internal/engine/kernel"
	"github.com/pregel-go/pregel/internal/storage/csr"
)

// A phase is what a worker does to a block, and how it asks for the pages of a block
// that it will come to. Request returns about how many bytes those are.
type phase struct {
	run     func(worker, block int)
	request func(worker, block int) int64
}

// do runs the phase on one of a list of blocks, having asked for those that follow.
func (p *phase) do(worker int, blocks []int32, at int, ahead *paging.Window) {
	if p.request != nil {
		ahead.Advance(at, len(blocks), func(i int) int64 { return p.request(worker, int(blocks[i])) })
	}
	p.run(worker, int(blocks[at]))
}

func (e *engine[V, M]) newPhase(run func(*worker[V, M], int), request func(*worker[V, M], int) int64) phase {
	return phase{
		func(worker, block int) { run(e.workers[worker], block) },
		func(worker, block int) int64 { return request(e.workers[worker], block) },
	}
}

// A habit is how deeply Compute has lately read the rows on one side. What it will
// read cannot be known, so it is taken to go on as it did.
type habit struct {
	depth csr.Depth
	left  int // blocks that may go without, before it is forgotten
}

func (h *habit) see(depth csr.Depth) {
	if h.left--; depth >= h.depth || h.left <= 0 {
		*h = habit{depth, 16}
	}
}

// leaveRows notes what was read of the block that has been computed, and lets go of it.
func (w *worker[V, M]) leaveRows() {
	for side := range csr.Side(w.Graph.Sides()) {
		depth := w.cursor.Depth(side)
		if w.habits[side].see(depth); depth >= csr.Neighbors {
			csr.Release(w.cursor.Outline(side))
		}
	}
}

// requestBroadcasts is the request of the place phase.
func (w *worker[V, M]) requestBroadcasts(block int) (bytes int64) {
	for _, c := range w.routing.active {
		bytes += c.made.Request(block)
	}
	return bytes
}

// requestSenders is the request of the push phase.
func (w *worker[V, M]) requestSenders(block int) int64 {
	bytes := w.requestBroadcasts(block)
	for _, c := range w.routing.active {
		if c.made.Holds(block) {
			bytes += w.requestRows(c.made, block, c.Side(), c.Weighted())
		}
	}
	return bytes
}

// requestRows asks for the rows of the senders in a bin. If those have been spilled, they are many.
func (w *worker[V, M]) requestRows(senders *box[M], block int, side csr.Side, weighted bool) int64 {
	var wanted *csr.Selection
	if senders.Small(block, csr.MaxBlock/4) {
		wanted = &w.selection
		wanted.Reset(w.layout.Starts[block])
		senders.Each(w.index, block, w.selectSenders)
	}
	return w.Graph.Rows(side).Request(block, wanted, csr.DepthFor(weighted))
}

func (w *worker[V, M]) selectSenders(broadcasts []kernel.Message[M]) {
	for i := range broadcasts {
		w.selection.Add(broadcasts[i].From)
	}
}

// requestBlock is the request of the compute phase.
func (w *worker[V, M]) requestBlock(block int) (bytes int64) {
	if !w.selection.AllBut(w.layout, block, w.states.retired) {
		return 0
	}
	for _, c := range w.routing.active {
		if side := w.Graph.Rows(c.Side().Opposite()); w.routing.pulling && side.Arcs[block] > 0 {
			bytes += side.Request(block, &w.selection, csr.DepthFor(c.Weighted()))
		}
	}
	few := !w.routing.pulling
	w.eachBin(func(b *box[M]) {
		bytes, few = bytes+b.Request(block), few && b.Small(block, 64)
	})
	if few && max(w.habits[csr.Out].depth, w.habits[csr.In].depth) >= csr.Neighbors {
		w.selectDue(block)
	}
	for side, h := range w.habits {
		if h.depth > csr.Nothing {
			bytes += w.Graph.Rows(csr.Side(side)).Request(block, &w.selection, h.depth)
		}
	}
	for _, attached := range w.Attached {
		bytes += attached.Request(block)
	}
	return bytes + w.values.Request(block)
}

// selectDue selects the vertices of a block that are awake or have mail.
func (w *worker[V, M]) selectDue(block int) {
	first, end := w.layout.Starts[block], w.layout.Starts[block+1]
	w.selection.Reset(first)
	copy(w.selection.Words[:], w.states.awake[first/64:(end+63)/64])
	w.eachBin(func(b *box[M]) {
		b.Each(w.index, block, func(messages []kernel.Message[M]) {
			for i := range messages {
				w.selection.Add(messages[i].To)
			}
		})
	})
}
