package bsp

import (
	"github.com/pregel-go/pregel/internal/engine/core"
	"github.com/pregel-go/pregel/internal/engine/kernel"
	"github.com/pregel-go/pregel/internal/storage/csr"
	"github.com/pregel-go/pregel/internal/storage/shuffle"
)

// deliver fills the inbox with a block's messages: the channels in order, and
// then the direct messages.
func (w *worker[V, M]) deliver(block int) {
	w.inbox.First = w.cursor.First
	if w.lists != nil {
		w.countLists(block)
		return
	}
	for _, c := range w.routing.active {
		if w.stream = int(c.Channel); w.routing.pulling {
			w.pull(block, c)
		} else {
			w.foldBin(c.pushed, block)
		}
	}
	w.stream = core.Channels
	w.foldBin(w.mail, block)
	if w.bucketOf != nil && !w.releasing {
		w.holdCombined()
	}
}

func (w *worker[V, M]) foldBin(box *shuffle.Box[M], block int) {
	if w.combiner.Ordered && box.Holds(block) {
		box.EachInOrder(w.index, block, w.fold)
	} else {
		box.Each(w.index, block, w.fold)
	}
}

func (w *worker[V, M]) pull(block int, c *channel[M]) {
	if !w.receives(block, c) {
		return
	}
	side := c.Side().Opposite()
	w.reader.Keep = w.habits[side].depth >= csr.Neighbors
	w.reader.Each(w.cursor.Outline(side), &w.selection, c.Weighted(), func(t *csr.Tile) {
		switch {
		case w.routing.alike:
			kernel.PullFirst(&w.inbox, t, &c.senders)
		case w.combiner.Pull != nil && !c.Weighted():
			w.combiner.Pull(&w.inbox, t, &c.senders)
		default:
			kernel.Gather(&w.pulled, t, &c.senders)
		}
	})
	w.reader.Keep = false
	w.pulled.Flush()
}

// receives selects the vertices of a block that could pull a channel, and reports
// whether there are any. The rows of the others are left unread.
func (w *worker[V, M]) receives(block int, c *channel[M]) bool {
	return w.Graph.Rows(c.Side().Opposite()).Arcs[block] > 0 && w.selection.AllBut(w.layout, block, w.states.retired)
}
