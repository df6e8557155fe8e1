package bsp

import (
	"errors"
	"math"

	"github.com/pregel-go/pregel/internal/base/paging"
	"github.com/pregel-go/pregel/internal/engine/core"
	"github.com/pregel-go/pregel/internal/engine/inspect"
	"github.com/pregel-go/pregel/internal/engine/kernel"
	"github.com/pregel-go/pregel/internal/storage/csr"
	"github.com/pregel-go/pregel/vertex"
)

// heavy lets a search by weight get by with few passes over a store that the page cache
// cannot hold. Each of its supersteps wants a few rows from nearly every page.
//
// A broadcast of at least floor, along an arc of at least limit, makes an offer of at
// least horizon. No such offer is due before the horizon's bucket opens. Until then,
// supersteps read only a copy of the lighter arcs, which is small enough to stay cached,
// and make only the offers below the horizon. Then one pass over the store makes the
// rest, for all the broadcasts since the last.
//
// The result is the same to the last bit. An offer below the horizon never ties with
// one that was put off. Those carry a ticket in place of their sender, which orders them
// by superstep, channel and sender, just as they would have been.
type heavy[M any] struct {
	possible bool
	limit    float64
	light    [2]*csr.Light // by side, once made
	side     csr.Side      // being copied

	waiting        *box[M] // broadcasts, with their round in To; nil unless possible
	rounds         uint32  // one for each side and superstep that is waiting
	floor, horizon M
	bucket         int // the horizon's

	copying, pushing, offering, holding phase
}

// allowHeavy finds whether the run may put offers off. A master could tell that it has,
// from being idle a superstep early, as offers that were beaten are then never held.
func (e *engine[V, M]) allowHeavy() {
	p := optional[vertex.Ascending](e.program, inspect.Resembling[vertex.Ascending]())
	improving := e.combiner.Improving
	if p == nil || !p.BucketsAscend() || improving == nil || improving.Add == nil || e.bucketOf == nil || e.master != nil ||
		e.cluster != nil || !e.Graph.Stored() || e.Graph.Weights.Kind == csr.Unit {
		return
	}
	e.heavy = heavy[M]{
		possible: true, waiting: e.pool.NewBox(e.layout.Blocks(), false),
		copying:  e.newPhase((*worker[V, M]).copyLight, (*worker[V, M]).requestAllRows),
		pushing:  e.newPhase((*worker[V, M]).pushLight, (*worker[V, M]).requestLight),
		offering: e.newPhase((*worker[V, M]).offerHeavy, (*worker[V, M]).requestWaiting),
		holding:  e.newPhase((*worker[V, M]).holdHeavy, func(w *worker[V, M], block int) int64 { return w.heavyOffers().Request(block) }),
	}
}

// putOff reports whether this superstep's broadcasts can wait for their heavy arcs. If
// they cannot join those that are waiting, it first lets those go.
func (e *engine[V, M]) putOff(arcs int64) bool {
	h, improving := &e.heavy, e.combiner.Improving
	if !h.possible {
		return false
	}
	sides, least := uint32(e.Graph.Sides()), improving.Worst
	can := arcs > 0 && !e.routing.pulling && e.inFlight == 0 && (h.rounds > 0 || arcs > e.Graph.Arcs/512 && e.Graph.Short())
	for _, c := range e.routing.active {
		can = can && c.Weighted()
	}
	if !can {
		e.catchUp()
		return false
	}
	for _, c := range e.routing.active {
		c.made.EachBin(func(_ int, broadcasts []kernel.Message[M]) { least = improving.Least(broadcasts, least) })
	}
	tickets := int64(math.MaxUint32) / int64(e.Graph.Vertices)
	if h.rounds == 0 || !improving.AtLeast(least, h.floor) || int64(h.rounds+sides) > tickets {
		if e.catchUp(); int64(sides) > tickets || !e.setHorizon(least) {
			return false
		}
	}
	e.copyLight()
	h.rounds += sides
	return true
}

// setHorizon starts from a floor, and reports whether any offer could be put off.
func (e *engine[V, M]) setHorizon(floor M) bool {
	h, improving := &e.heavy, e.combiner.Improving
	if h.limit == 0 {
		h.limit = e.Graph.LightLimit(paging.Room() / 3)
	}
	h.floor, h.horizon = floor, improving.Add(floor, h.limit)
	if !improving.AtLeast(improving.Worst, h.horizon) || improving.AtLeast(h.horizon, improving.Worst) {
		return false // not a finite number
	}
	h.bucket = e.bucketOf(h.horizon)
	return h.bucket > e.Bucket
}

// copyLight makes the copies that this superstep needs.
func (e *engine[V, M]) copyLight() {
	for _, c := range e.routing.active {
		if h := &e.heavy; h.light[c.Side()] == nil {
			h.side, h.light[c.Side()] = c.Side(), csr.NewLight(e.Graph, h.limit, e.Scratch, e.Workers)
			e.agenda.addAll(e.layout.Blocks())
			e.inParallel(e.Graph.Arcs, h.copying)
			h.light[c.Side()].Finish()
		}
	}
}

func (w *worker[V, M]) requestAllRows(block int) int64 {
	return w.Graph.Rows(w.heavy.side).Request(block, nil, csr.Weighted)
}

func (w *worker[V, M]) copyLight(block int) {
	h := &w.heavy
	w.reader.Each(w.Graph.Rows(h.side).Tiles(block), nil, true, func(t *csr.Tile) { h.light[h.side].Add(w.index, block, t) })
}

func (w *worker[V, M]) requestLight(block int) int64 {
	bytes := w.requestBroadcasts(block)
	for _, c := range w.routing.active {
		bytes += w.heavy.light[c.Side()].Request(block)
	}
	return bytes
}

// pushLight is push for the offers below the horizon.
func (w *worker[V, M]) pushLight(block int) {
	h, improving := &w.heavy, w.combiner.Improving
	for _, c := range w.routing.active {
		senders := w.gather(c.made, block)
		if len(senders) == 0 {
			continue
		}
		w.pushTo, w.amend = c.pushed.Lane(w.index), func(offers []kernel.Message[M]) []kernel.Message[M] { return improving.Below(offers, h.horizon) }
		w.selection.Reset(w.layout.Starts[block])
		w.selectSenders(senders)
		h.light[c.Side()].Each(w.index, block, &w.selection, func(t *csr.Tile) { improving.Relax(&w.pushing, t, senders, w.best, true) })
		w.pushing.Flush()
		for i := range senders {
			senders[i].To = h.rounds - uint32(w.Graph.Sides()) + uint32(c.Side())
		}
		h.waiting.Lane(w.index).Append(block, senders)
	}
}

// heavyOffers is a box that is empty whenever the engine catches up.
func (e *engine[V, M]) heavyOffers() *box[M] { return e.channels[core.ChannelOf(csr.Out, true)].pushed }

// catchUp makes the offers that were put off, and holds those that win.
func (e *engine[V, M]) catchUp() {
	h, offers := &e.heavy, e.heavyOffers()
	if h.rounds == 0 {
		return
	}
	h.waiting.Settle()
	h.waiting.MarkUsed(e.agenda.marks)
	e.inParallel(parallelWork, h.offering)
	h.waiting.Clear()
	offers.Settle()
	offers.MarkUsed(e.agenda.marks)
	e.inParallel(parallelWork, h.holding)
	offers.Clear()
	h.rounds = 0
}

func (w *worker[V, M]) requestWaiting(block int) int64 {
	bytes := w.heavy.waiting.Request(block)
	for side, light := range w.heavy.light {
		if light != nil {
			bytes += w.requestRows(w.heavy.waiting, block, csr.Side(side), true)
		}
	}
	return bytes
}

func (w *worker[V, M]) offerHeavy(block int) {
	senders, ticket := w.gather(w.heavy.waiting, block), uint32(0)
	w.pushTo, w.amend = w.heavyOffers().Lane(w.index), func(offers []kernel.Message[M]) []kernel.Message[M] {
		for i := range offers {
			offers[i].From += ticket
		}
		return offers
	}
	for side, light := range w.heavy.light {
		if light == nil {
			continue
		}
		w.eachTile(csr.Side(side), block, senders, true, func(t *csr.Tile) {
			for rest, n := senders, 0; len(rest) > 0; rest, n = rest[n:], 0 {
				round := rest[0].To
				for n < len(rest) && rest[n].To == round {
					n++
				}
				if ticket = round * uint32(w.Graph.Vertices); int(round)%w.Graph.Sides() == side {
					w.combiner.Improving.Relax(&w.pushing, t, rest[:n], w.best, true)
					w.pushing.Flush()
				}
			}
		})
	}
}

func (w *worker[V, M]) holdHeavy(block int) {
	w.inbox.First, w.stream = w.layout.Starts[block], 0
	w.heavyOffers().Each(w.index, block, w.fold)
	w.emptyInbox(0, func(winners []kernel.Message[M]) {
		for _, m := range winners {
			if !w.states.retired.Has(m.To) && !w.hold(m.To, m.From%uint32(w.Graph.Vertices), m.Value) {
				check(errors.New("the program says that its buckets ascend, but a greater message has a lower one"))
			}
		}
	})
}
