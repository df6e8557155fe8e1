package mail

import (
	"slices"

	"github.com/pregel-go/pregel/internal/base/bitset"
	"github.com/pregel-go/pregel/internal/base/fault"
	"github.com/pregel-go/pregel/internal/base/mem"
	"github.com/pregel-go/pregel/internal/engine/exchange"
	"github.com/pregel-go/pregel/internal/engine/kernel"
	"github.com/pregel-go/pregel/internal/engine/schedule"
)

// This file lays broadcasts out by vertex, to be pulled.

func (r *router) sendersCost() int64 {
	return r.Run.Cost(r.Kernel.Type, r.Run.Near) + mem.Cost[uint64](bitset.Words(r.Run.Graph.Vertices))
}

// allow decides how many channels may be pulled, and whether pushers may note whom they have
// served. It is given the most that this may cost, and returns what it does.
func (r *router) allow(most int64) int64 {
	taken := r.allowOwn(most)
	r.mayPull = r.spare > 0 || r.Direction == Pull
	if r.Cluster != nil {
		r.mayPull, r.spareNext = !r.Cluster.Any(!r.mayPull), slices.Min(exchange.Gather(r.Cluster, exchange.Setup, r.spareNext))
	}
	return taken
}

func (r *router) allowOwn(most int64) int64 {
	// Improving messages are nearly all dropped at the sender, at the price of a
	// probe. So pulling them never wins.
	if r.Direction == Push || r.Kernel.Improving != nil {
		return 0
	}
	cost, sides := r.sendersCost()+1, int64(r.Run.Graph.Sides())
	mayOverlap := r.Cluster == nil || r.Run.Workers > 1 // a lone worker loses more by sharing its core with the relay than that saves
	r.spare = int(min(most/cost, sides))
	if most >= 8*sides*cost && r.Kernel.Type.Flat && mayOverlap {
		r.spareNext = r.spare
	}
	taken, served := int64(r.spare+r.spareNext)*cost, int64(r.Run.Workers)*r.servedCost()
	r.mayServeOnce = (r.Kernel.StopsEarly || r.Kernel.Alike != nil) && 8*served < most-taken
	if r.mayServeOnce {
		taken += served
	}
	return taken
}

// preparePull makes room for the broadcasts of the active channels, unless they are in place.
func (r *router) preparePull() {
	run := r.Run
	for _, c := range r.active {
		s, next := &r.senders[c], &r.next[c]
		switch {
		case r.early[c]:
			*s, *next = *next, *s
		case s.Sent != nil:
			clear(s.Sent)
		case r.Direction == Pull:
			fault.Check(run.Account.Require(r.sendersCost(), "pulling messages"))
			*s, r.spare = r.newSenders(c), r.spare-1
		default:
			run.Account.Charge(r.sendersCost())
			*s, r.spare = r.newSenders(c), r.spare-1
		}
		s.All = r.arcs[c] == run.Graph.Arcs
		run.Graph.Rows(c.Side().Opposite()) // built here, if need be, rather than while workers wait
	}
}

func (r *router) newSenders(c kernel.Channel) kernel.Senders {
	arena, n := &r.Run.Arena, r.Run.Graph.Vertices
	return kernel.Senders{
		Channel: c, Retired: r.activity.Retired, Values: r.Run.MakeDirty(r.Kernel.Type, r.Run.Near), Sent: mem.Make[uint64](arena, bitset.Words(n)),
	}
}

// place lays out one block's broadcasts to be pulled.
func (r *router) place(worker, block int) {
	for _, c := range r.active {
		if r.relay == nil || r.relay.early[c] {
			r.made[c].Each(worker, block, func(broadcasts kernel.Messages) { r.Kernel.Place(&r.senders[c], broadcasts) })
		} else if broadcasts := r.pushers[worker].gather(r.made[c], block); broadcasts.Len() > 0 {
			r.Kernel.Place(&r.senders[c], broadcasts)
			r.relay.send(worker, block, c, broadcasts)
		}
	}
}

// foresee has this superstep's broadcasts laid out while they are in the cache, on each channel
// where every vertex has just sent. They are likely to do so again.
func (r *router) foresee() {
	if r.relay != nil {
		r.relay.foresee()
		return
	}
	r.early = [kernel.Channels]bool{}
	for _, c := range r.active {
		switch next := &r.next[c]; {
		case !r.pulling || !r.senders[c].All:
		case next.Sent != nil:
			clear(next.Sent)
			r.early[c] = true
		case r.spareNext > 0 && r.sendersCost() <= r.Run.Budget.Available():
			r.Run.Account.Charge(r.sendersCost())
			*next, r.early[c], r.spareNext = r.newSenders(c), true, r.spareNext-1
		}
	}
}

// keep takes one block's broadcasts for the next superstep.
func (r *router) keep(worker, block int, c kernel.Channel, broadcasts kernel.Messages) {
	if r.early[c] {
		r.Kernel.Place(&r.next[c], broadcasts)
	} else {
		r.made[c].Lane(worker).Append(block, broadcasts)
	}
	if r.relay != nil && r.relay.early[c] {
		r.relay.send(worker, block, c, broadcasts)
	}
}

// recall moves the broadcasts that were laid out early to their boxes, as they will not be pulled after all.
func (r *router) recall() {
	r.relay.forget()
	for c, early := range &r.early {
		r.early[c] = false
		if !early || r.arcs[c] == 0 {
			continue
		}
		r.Schedule.AllDue()
		r.Schedule.EachBlock(int64(r.Run.Graph.Vertices), schedule.Phase{Run: func(worker, block int) {
			p := r.pushers[worker]
			p.senders = r.Kernel.Recall(p.senders.Resize(r.layout.Size(block)), &r.next[c], r.layout.Starts[block])
			r.made[c].Lane(worker).Append(block, p.senders)
		}})
		r.made[c].Settle()
	}
}
