// Package heavy lets a search by weight get by with few passes over a store that the page cache cannot hold.
// Each superstep of such a search wants a few rows from nearly every page, so it puts off the heavy arcs.
//
// A broadcast of at least some floor, along an arc of at least some limit, makes an offer of at least their sum,
// the horizon. No such offer is due before the horizon's bucket opens. Until then, supersteps read only a copy of
// the lighter arcs, which is small enough to stay cached, and make only the offers below the horizon. Then one pass
// over the store makes the other offers, for all the broadcasts since the last pass.
//
// The result is the same to the last bit. An offer below the horizon never ties with one that was put off. Those
// that were put off carry a ticket in place of their sender, which orders them by superstep, side and sender, just
// as they would have been ordered.
package heavy

import (
	"math"

	"github.com/pregel-go/pregel/internal/base/fault"
	"github.com/pregel-go/pregel/internal/base/paging"
	"github.com/pregel-go/pregel/internal/engine/activity"
	"github.com/pregel-go/pregel/internal/engine/buckets"
	"github.com/pregel-go/pregel/internal/engine/env"
	"github.com/pregel-go/pregel/internal/engine/kernel"
	"github.com/pregel-go/pregel/internal/engine/mail/best"
	"github.com/pregel-go/pregel/internal/engine/mail/boxes"
	"github.com/pregel-go/pregel/internal/engine/mail/inbox"
	"github.com/pregel-go/pregel/internal/engine/mail/push"
	"github.com/pregel-go/pregel/internal/engine/schedule"
	"github.com/pregel-go/pregel/internal/storage/csr"
	"github.com/pregel-go/pregel/internal/storage/shuffle"
)

// Config is what a backlog is given. None of it changes during a run.
type Config struct {
	Run      *env.Run
	Kernel   *kernel.Kernel
	Schedule *schedule.Schedule
	Vertices *activity.Activity
	Boxes    *boxes.Boxes
	// Buckets receives the offers that win when they are made at last.
	Buckets *buckets.Queue
	// Best has each vertex's best message so far.
	Best *best.Array
}

// A Backlog is the broadcasts that have yet to go along their heavy arcs.
type Backlog struct {
	config  Config
	records records
	workers []worker      // nil until a broadcast is first put off
	limit   float64       // the weight from which an arc is heavy
	light   [2]*csr.Light // the lighter arcs of each side, once they have been copied

	waiting *shuffle.Box // waiting records, in the bins of their senders
	offers  *shuffle.Box // offer records, in the bins of their receivers; it is empty but during a pass
	rounds  uint32       // one round for each side and each superstep that is waiting

	floor, horizon float64
	bucket         int // the horizon's bucket
}

type worker struct {
	spreader *push.Spreader
	inbox    *inbox.Inbox
}

// Applies reports whether a run could put off its heavy arcs, if its buckets ascend with its messages.
func Applies(r *env.Run, k *kernel.Kernel) bool {
	searches := k.Improving != nil && k.Prioritized && recordsOf(k.Type) != nil
	return searches && r.Alone() && r.Graph.Stored() && r.Graph.Weights.Kind != csr.Unit
}

// New returns an empty backlog. [Backlog.PushLight] may be called only if [Applies] holds.
func New(c Config) *Backlog { return &Backlog{config: c, records: recordsOf(c.Kernel.Type)} }

// start takes the memory that a backlog needs once it is used.
func (b *Backlog) start() {
	c, g := &b.config, b.config.Run.Graph
	c.Run.Account.Charge(2 * shuffle.IndexCost(g.Blocks, c.Run.Workers))
	c.Run.Account.Charge(int64(c.Run.Workers) * inbox.Cost(&g.Layout, c.Kernel))
	b.waiting, b.offers = c.Boxes.NewOutbound(), c.Boxes.NewInbound()
	b.limit = g.LightLimit(paging.Room() / 3)
	for i := range c.Run.Workers {
		b.workers = append(b.workers, worker{
			spreader: push.NewSpreader(g, c.Kernel, c.Vertices.Retired, c.Best, i),
			inbox:    inbox.New(&g.Layout, c.Kernel, c.Vertices, c.Best, i),
		})
	}
}

// Pending reports whether any broadcast is waiting.
func (b *Backlog) Pending() bool { return b.rounds > 0 }

// DueBy reports whether an offer that has been put off could belong in a bucket or in a lower one.
func (b *Backlog) DueBy(bucket int) bool { return b.Pending() && bucket >= b.bucket }

// PushLight pushes the superstep's broadcasts along their light arcs, and keeps them for their heavy arcs. All must
// add the weights. It reports false, with the backlog empty and the broadcasts untouched, if nothing could wait.
func (b *Backlog) PushLight() (pushed bool) {
	if b.workers == nil {
		b.start()
	}
	if !b.admit() {
		return false
	}
	for _, c := range b.config.Boxes.Active {
		if b.light[c.Side()] == nil {
			b.copyLight(c.Side())
		}
	}
	b.config.Boxes.Route(schedule.Phase{Run: b.pushLight, Request: b.requestLight})
	b.rounds += uint32(b.config.Run.Graph.Sides())
	return true
}

// admit reports whether the superstep's broadcasts can wait. If they cannot join the broadcasts that are waiting,
// it first lets those go, and sets a new horizon.
func (b *Backlog) admit() bool {
	g, least := b.config.Run.Graph, math.Inf(1)
	for _, c := range b.config.Boxes.Active {
		b.config.Boxes.Broadcasts[c].EachBin(func(_ int, broadcasts kernel.Messages) {
			least = b.records.least(broadcasts, least)
		})
	}
	mostRounds := int64(math.MaxUint32) / int64(g.Vertices) // More would not fit in a ticket.
	if b.Pending() && least >= b.floor && int64(b.rounds)+int64(g.Sides()) <= mostRounds {
		return true
	}
	b.CatchUp()
	return int64(g.Sides()) <= mostRounds && b.setHorizon(least)
}

// setHorizon starts from a new floor, and reports whether any offer could then be put off.
func (b *Backlog) setHorizon(floor float64) bool {
	horizon, value := b.records.plus(floor, b.limit)
	b.floor, b.horizon = floor, horizon
	if math.IsNaN(horizon) || math.IsInf(horizon, 1) {
		return false
	}
	b.bucket = b.config.Kernel.Bucket(value)
	return b.bucket > b.config.Run.Bucket
}

func (b *Backlog) copyLight(side csr.Side) {
	r := b.config.Run
	light, rows := csr.NewLight(r.Graph, b.limit, r.Scratch, r.Workers), r.Graph.Rows(side)
	readers := make([]csr.Reader, r.Workers)
	for i := range readers {
		readers[i] = csr.NewStreamReader()
	}
	b.config.Schedule.AllDue()
	b.config.Schedule.EachBlock(r.Graph.Arcs, schedule.Phase{
		Run: func(worker, block int) {
			readers[worker].Each(rows.Tiles(block), nil, true, func(t *csr.Tile) { light.Add(worker, block, t) })
		},
		Request: func(_, block int) int64 { return rows.Request(block, nil, csr.Weighted) },
	})
	light.Finish()
	b.light[side] = light
}

func (b *Backlog) requestLight(worker, block int) int64 {
	bytes := b.config.Boxes.RequestBroadcasts(worker, block)
	for _, c := range b.config.Boxes.Active {
		bytes += b.light[c.Side()].Request(block)
	}
	return bytes
}

// pushLight makes the offers of one block that are below the horizon, and keeps the block's broadcasts.
func (b *Backlog) pushLight(worker, block int) {
	s, inFlight := b.workers[worker].spreader, b.config.Boxes
	for _, c := range inFlight.Active {
		senders := s.Gather(inFlight.Broadcasts[c], block)
		if senders.Len() == 0 {
			continue
		}
		s.Aim(inFlight.Pushed[c], func(made kernel.Messages) kernel.Messages {
			return b.records.keepBelow(made, b.horizon)
		})
		b.light[c.Side()].Each(worker, block, s.Select(block, senders), func(t *csr.Tile) {
			s.Spread(t, senders, kernel.Plus)
		})
		s.Flush()
		b.records.putOff(senders, b.rounds+uint32(c.Side()))
		b.waiting.Lane(worker).Append(block, senders)
	}
}

// CatchUp makes the offers that have been put off, in one pass over the store. Those that win go to their buckets.
func (b *Backlog) CatchUp() {
	if !b.Pending() {
		return
	}
	requestOffers := func(_, block int) int64 { return b.offers.Request(block) + b.config.Best.Request(block) }
	b.useUp(b.waiting, schedule.Phase{Run: b.makeOffers, Request: b.requestWaiting})
	b.useUp(b.offers, schedule.Phase{Run: b.holdWinners, Request: requestOffers})
	b.rounds = 0
}

// useUp runs a phase on each block for which a box has records, and then empties the box.
func (b *Backlog) useUp(box *shuffle.Box, p schedule.Phase) {
	box.Settle()
	box.MarkUsed(b.config.Schedule.Due)
	b.config.Schedule.EachBlock(schedule.ParallelWork, p)
	box.Clear()
}

func (b *Backlog) requestWaiting(worker, block int) int64 {
	bytes := b.waiting.Request(block)
	for side, light := range b.light {
		if light != nil {
			bytes += b.workers[worker].spreader.RequestRows(b.waiting, block, csr.Side(side), true)
		}
	}
	return bytes
}

// makeOffers sends the waiting broadcasts of one block along all their arcs.
func (b *Backlog) makeOffers(worker, block int) {
	s, g := b.workers[worker].spreader, b.config.Run.Graph
	senders := s.Gather(b.waiting, block)
	var firstTicket uint32
	s.Aim(b.offers, func(made kernel.Messages) kernel.Messages {
		b.records.issueTickets(made, firstTicket)
		return made
	})
	for side, light := range b.light {
		if light == nil {
			continue
		}
		s.EachTile(csr.Side(side), block, senders, true, func(t *csr.Tile) {
			for rest := senders; rest.Len() > 0; {
				round, n := b.records.firstRound(rest)
				if int(round)%g.Sides() == side {
					firstTicket = round * uint32(g.Vertices)
					s.Spread(t, rest.Head(n), kernel.Plus)
					s.Flush()
				}
				rest = rest.From(n)
			}
		})
	}
}

// holdWinners finds the best offer to each vertex of a block, and holds it in its bucket under its true sender.
func (b *Backlog) holdWinners(worker, block int) {
	in, vertices := b.workers[worker].inbox, uint32(b.config.Run.Graph.Vertices)
	in.Enter(block)
	in.Fold(b.offers, 0)
	var winners kernel.Batch
	for in.Next(&winners) {
		for _, call := range winners.Calls {
			*winners.Senders.At(int(call.At)) %= vertices
		}
		b.config.Buckets.HoldBack(worker, &winners)
		if len(winners.Calls) > 0 {
			fault.Throwf("the program says that its buckets ascend, but a greater message has a lower one")
		}
	}
}
