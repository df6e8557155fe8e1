package bsp

import (
	"github.com/pregel-go/pregel/internal/core"
	"github.com/pregel-go/pregel/internal/csr"
	"github.com/pregel-go/pregel/internal/kernel"
	"github.com/pregel-go/pregel/internal/shuffle"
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
	tiles := w.tilesToPull(block, c)
	for i := range tiles {
		switch t := &tiles[i]; {
		case w.routing.alike:
			kernel.PullFirst(&w.inbox, t, &c.senders)
		case w.combiner.Pull != nil && !c.Weighted():
			w.combiner.Pull(&w.inbox, t, &c.senders)
		default:
			kernel.Gather(&w.pulled, t, &c.senders)
		}
	}
	w.pulled.Flush()
}

// tilesToPull returns the arcs along which a block receives a channel. If there
// is no receiver it returns none, and so leaves their pages unread.
func (w *worker[V, M]) tilesToPull(block int, c *channel[M]) []csr.Tile {
	side := c.Side().Opposite()
	if w.Graph.Rows(side).Arcs[block] == 0 {
		return nil
	}
	for _, retired := range w.states.retired[w.layout.Starts[block]/64 : (w.layout.Starts[block+1]+63)/64] {
		if retired != ^uint64(0) {
			return w.cursor.Tiles(side, c.Weighted())
		}
	}
	return nil
}
