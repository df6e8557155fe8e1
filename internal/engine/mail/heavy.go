package mail

import (
	"math"

	"github.com/pregel-go/pregel/internal/base/fault"
	"github.com/pregel-go/pregel/internal/base/paging"
	"github.com/pregel-go/pregel/internal/engine/kernel"
	"github.com/pregel-go/pregel/internal/engine/schedule"
	"github.com/pregel-go/pregel/internal/storage/csr"
	"github.com/pregel-go/pregel/internal/storage/shuffle"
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
type heavy struct {
	*common
	router *router
	dense  *dense
	floats floats // nil unless offers may be put off
	limit  float64
	light  [2]*csr.Light // by side, once made

	waiting        *shuffle.Box // broadcasts, with their round in To
	offers         *shuffle.Box // borrowed, as it is empty whenever they are made
	rounds         uint32       // one for each side and superstep that is waiting
	floor, horizon float64
	bucket         int // the horizon's

	pushing schedule.Phase
}

func (h *heavy) init(r *router, d *dense) {
	k, g := r.Kernel, r.Run.Graph
	if !r.MayDefer || k.Improving == nil || !k.Prioritized || r.Cluster != nil || !g.Stored() || g.Weights.Kind == csr.Unit {
		return
	}
	*h = heavy{
		common: r.common, router: r, dense: d, floats: floatsOf(k.Type), pushing: schedule.Phase{Run: h.pushLight, Request: h.requestLight},
		waiting: r.pool.NewBox(g.Blocks, false), offers: r.pushed[kernel.ChannelOf(csr.Out, kernel.Plus)],
	}
}

// pending reports whether any offers have been put off.
func (h *heavy) pending() bool { return h.rounds > 0 }

// putOff reports whether this superstep's broadcasts can wait for their heavy arcs. If
// they cannot join those that are waiting, it first lets those go.
func (h *heavy) putOff(arcs int64) bool {
	if h.floats == nil {
		return false
	}
	g, active := h.Run.Graph, h.router.active
	can := arcs > 0 && !h.router.pulling && h.inFlight == 0 && (h.pending() || arcs > g.Arcs/512 && g.Short())
	for _, c := range active {
		can = can && c.Weighing() == kernel.Plus
	}
	if !can {
		h.catchUp()
		return false
	}
	sides, least := uint32(g.Sides()), math.Inf(1)
	for _, c := range active {
		h.made[c].EachBin(func(_ int, broadcasts kernel.Messages) { least = h.floats.least(broadcasts, least) })
	}
	tickets := int64(math.MaxUint32) / int64(g.Vertices)
	if !h.pending() || least < h.floor || math.IsNaN(least) || int64(h.rounds+sides) > tickets {
		h.catchUp()
		if int64(sides) > tickets || !h.setHorizon(least) {
			return false
		}
	}
	for _, c := range active {
		if h.light[c.Side()] == nil {
			h.copyLight(c.Side())
		}
	}
	h.rounds += sides
	return true
}

// setHorizon starts from a floor, and reports whether any offer could be put off.
func (h *heavy) setHorizon(floor float64) bool {
	if h.limit == 0 {
		h.limit = h.Run.Graph.LightLimit(paging.Room() / 3)
	}
	horizon, value := h.floats.plus(floor, h.limit)
	h.floor, h.horizon = floor, horizon
	if math.IsNaN(horizon) || math.IsInf(horizon, 1) {
		return false
	}
	h.bucket = h.Kernel.Bucket(value)
	return h.bucket > h.Run.Bucket
}

func (h *heavy) copyLight(side csr.Side) {
	g := h.Run.Graph
	light, rows := csr.NewLight(g, h.limit, h.Run.Scratch, h.Run.Workers), g.Rows(side)
	h.Schedule.AllDue()
	h.Schedule.EachBlock(g.Arcs, schedule.Phase{
		Run: func(worker, block int) {
			h.router.pushers[worker].reader.Each(rows.Tiles(block), nil, true, func(t *csr.Tile) { light.Add(worker, block, t) })
		},
		Request: func(_, block int) int64 { return rows.Request(block, nil, csr.Weighted) },
	})
	light.Finish()
	h.light[side] = light
}

func (h *heavy) requestLight(worker, block int) int64 {
	bytes := h.router.requestBroadcasts(worker, block)
	for _, c := range h.router.active {
		bytes += h.light[c.Side()].Request(block)
	}
	return bytes
}

// pushLight is [router.push] for the offers below the horizon.
func (h *heavy) pushLight(worker, block int) {
	p := h.router.pushers[worker]
	for _, c := range h.router.active {
		senders := p.gather(h.made[c], block)
		if senders.Len() == 0 {
			continue
		}
		p.aim(h.router.pushed[c], func(offers kernel.Messages) kernel.Messages { return h.floats.below(offers, h.horizon) })
		h.light[c.Side()].Each(worker, block, p.selectSenders(block, senders), func(t *csr.Tile) { p.spread(t, senders, kernel.Plus) })
		p.out.Flush()
		for rounds, i := shuffle.To(senders), 0; i < rounds.Len(); i++ {
			*rounds.At(i) = h.rounds - uint32(h.Run.Graph.Sides()) + uint32(c.Side())
		}
		h.waiting.Lane(worker).Append(block, senders)
	}
}

// catchUp makes the offers that were put off, and holds those that win.
func (h *heavy) catchUp() {
	if !h.pending() {
		return
	}
	h.useUp(h.waiting, schedule.Phase{Run: h.offer, Request: h.requestWaiting})
	h.useUp(h.offers, schedule.Phase{Run: h.hold, Request: func(_, block int) int64 { return h.offers.Request(block) }})
	h.rounds = 0
}

func (h *heavy) useUp(box *shuffle.Box, p schedule.Phase) {
	box.Settle()
	box.MarkUsed(h.Schedule.Due)
	h.Schedule.EachBlock(schedule.ParallelWork, p)
	box.Clear()
}

func (h *heavy) requestWaiting(worker, block int) int64 {
	bytes := h.waiting.Request(block)
	for side, light := range h.light {
		if light != nil {
			bytes += h.router.pushers[worker].requestRows(h.waiting, block, csr.Side(side), true)
		}
	}
	return bytes
}

func (h *heavy) offer(worker, block int) {
	p, g, ticket := h.router.pushers[worker], h.Run.Graph, uint32(0)
	senders := p.gather(h.waiting, block)
	p.aim(h.offers, func(offers kernel.Messages) kernel.Messages {
		for from, i := shuffle.From(offers), 0; i < from.Len(); i++ {
			*from.At(i) += ticket
		}
		return offers
	})
	for side, light := range h.light {
		if light == nil {
			continue
		}
		p.eachTile(csr.Side(side), block, senders, true, func(t *csr.Tile) {
			for rounds, lo, hi := shuffle.To(senders), 0, 0; lo < rounds.Len(); lo = hi {
				round := *rounds.At(lo)
				for hi < rounds.Len() && *rounds.At(hi) == round {
					hi++
				}
				ticket = round * uint32(g.Vertices)
				if int(round)%g.Sides() == side {
					p.spread(t, senders.Range(lo, hi), kernel.Plus)
					p.out.Flush()
				}
			}
		})
	}
}

func (h *heavy) hold(worker, block int) {
	r, winners := h.dense.receivers[worker], &h.ports[worker].batch
	r.enter(block)
	r.stream = 0
	for r.foldBin(h.offers); r.nextCalls(winners, false); {
		for _, call := range winners.Calls {
			*winners.Senders.At(int(call.At)) %= uint32(h.Run.Graph.Vertices)
		}
		h.buckets.HoldBack(worker, winners)
		if len(winners.Calls) > 0 {
			fault.Throwf("the program says that its buckets ascend, but a greater message has a lower one")
		}
	}
}
