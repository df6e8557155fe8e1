package mail

import (
	"github.com/pregel-go/pregel/internal/base/parallel"
	"github.com/pregel-go/pregel/internal/engine/kernel"
	"github.com/pregel-go/pregel/internal/engine/schedule"
	"github.com/pregel-go/pregel/internal/storage/csr"
	"github.com/pregel-go/pregel/internal/storage/shuffle"
)

// A router takes the broadcasts of a dense superstep towards their receivers. It either
// pushes a message along each arc, or lays them out for the receivers to pull.
type router struct {
	*common
	pushed           [kernel.Channels]*shuffle.Box   // one record per arc, in the bin of the receiver's block
	senders, next    [kernel.Channels]kernel.Senders // being pulled, and being laid out for the superstep after
	pushers          []*pusher                       // by worker
	pushing, placing schedule.Phase

	relay *relay

	mayServeOnce bool // there is memory for that
	mayPull      bool // on every rank

	_                parallel.Pad
	active           []kernel.Channel // that have broadcasts in this superstep
	pulling          bool
	alike            bool                  // all broadcasts are equal, so that any one of them is their combination
	once             bool                  // pushers serve each vertex once
	early            [kernel.Channels]bool // the broadcasts go straight to next, and not to the box
	spare, spareNext int                   // for how many more of senders and of next there is room
}

// Costs in about nanoseconds, as measured on Kronecker and uniform graphs.
const (
	pushCost   = 4.0 // of an arc: binned, then delivered
	shipCost   = 8.0 // of a pushed arc on top, when it may have to cross to another rank
	probeCost  = 1.0 // of an arc read by a receiver
	vertexCost = 3.0 // of a receiver starting on its row
)

func (r *router) init() {
	for i := range r.pushed {
		r.pushed[i] = r.newInbound()
	}
	for worker := range r.Run.Workers {
		r.pushers = append(r.pushers, newPusher(r.common, worker))
	}
	if r.Cluster != nil {
		r.relay = newRelay(r)
	}
	r.active = parallel.Apart[kernel.Channel]()
	r.pushing = schedule.Phase{Run: r.push, Request: r.requestSenders}
	r.placing = schedule.Phase{Run: r.place, Request: r.requestBroadcasts}
}

// survey lists the active channels, and returns their arcs.
func (r *router) survey() (total int64) {
	r.active = r.active[:0]
	for c, arcs := range &r.arcs {
		if arcs > 0 {
			r.active, total = append(r.active, kernel.Channel(c)), total+arcs
		}
	}
	return total
}

// shouldPull weighs walking the senders' arcs against walking the receivers'.
func (r *router) shouldPull(arcs int64) bool {
	if r.Direction != Automatic {
		return r.Direction == Pull
	}
	live := r.activity.Live()
	probes := live.Arcs
	if r.Kernel.StopsEarly || r.alike {
		// A receiver stops at its first sender, and they hold this share of the arcs.
		probes = min(probes, float64(live.Vertices)*(probes/float64(arcs)+1))
	}
	pull := float64(len(r.active)) * (probes*probeCost + float64(live.Vertices)*vertexCost + float64(len(r.activity.Retired)))
	push := float64(arcs) * pushCost
	if r.Cluster != nil {
		push += float64(arcs) * shipCost
	}
	if pull >= push {
		return false
	}
	unplaced := 0
	for _, c := range r.active {
		if r.senders[c].Sent == nil {
			unplaced++
		}
		// Laid out for pulling, what messages point to could not stay on disk.
		if !r.Kernel.Type.Flat && r.made[c].Spilled() || !r.Run.Graph.WorthReading(c.Side().Opposite(), r.arcs[c]) {
			return false
		}
	}
	return unplaced <= r.spare && int64(unplaced)*r.sendersCost() <= r.Run.Budget.Available() // another run may have taken it
}

// route runs a phase on the blocks that have broadcast, which uses the broadcasts up.
func (r *router) route(arcs int64, p schedule.Phase) {
	for _, c := range r.active {
		r.made[c].MarkUsed(r.Schedule.Due)
	}
	r.Schedule.EachBlock(arcs, p)
	for _, c := range r.active {
		r.made[c].Clear()
		r.pushed[c].Settle()
		r.arcs[c] = 0
	}
	r.inFlight += arcs
}

// pushAll pushes the broadcasts, which have so many arcs.
func (r *router) pushAll(arcs int64) {
	r.once = r.mayServeOnce && (r.Kernel.StopsEarly || r.alike) && len(r.active) == 1 && !r.active[0].Weighted() &&
		arcs > int64(r.Run.Workers*len(r.activity.Retired))
	r.route(arcs, r.pushing)
	for _, p := range r.pushers {
		p.servedTo = 0
	}
}

// push turns one block's broadcasts into a message for each arc.
func (r *router) push(worker, block int) {
	p := r.pushers[worker]
	if r.once {
		p.serveOnce(block)
	}
	for _, c := range r.active {
		p.aim(r.pushed[c], nil)
		spread := func(senders kernel.Messages) {
			p.eachTile(c.Side(), block, senders, c.Weighted(), func(t *csr.Tile) { p.spread(t, senders, c.Weighing()) })
		}
		// A stored block is read once for all its senders, unless their messages may be of any size.
		if r.Kernel.Type.Flat && r.made[c].Holds(block) && csr.Stored(r.Run.Graph.Rows(c.Side()).Tiles(block)) {
			spread(p.gather(r.made[c], block))
		} else {
			r.made[c].Each(worker, block, spread)
		}
		p.out.Flush()
	}
}

// requestBroadcasts is the request of place.
func (r *router) requestBroadcasts(_, block int) (bytes int64) {
	for _, c := range r.active {
		bytes += r.made[c].Request(block)
	}
	return bytes
}

// requestSenders is the request of push.
func (r *router) requestSenders(worker, block int) int64 {
	bytes := r.requestBroadcasts(worker, block)
	for _, c := range r.active {
		if r.made[c].Holds(block) {
			bytes += r.pushers[worker].requestRows(r.made[c], block, c.Side(), c.Weighted())
		}
	}
	return bytes
}
