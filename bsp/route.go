package bsp

import (
	"github.com/pregel-go/pregel/internal/base/bitset"
	"github.com/pregel-go/pregel/internal/base/mem"
	"github.com/pregel-go/pregel/internal/engine/core"
	"github.com/pregel-go/pregel/internal/engine/kernel"
	"github.com/pregel-go/pregel/internal/storage/csr"
	"github.com/pregel-go/pregel/internal/storage/shuffle"
)

// A box holds messages in a bin for each block.
type box[M any] = shuffle.Box[M]

// A channel carries one kind of broadcast from a superstep to the next.
type channel[M any] struct {
	core.Channel
	made    *shuffle.Box[M] // one record per sender, in the bin of its block
	arcs    int64           // along which they go
	pushed  *shuffle.Box[M] // one record per arc, in the bin of the receiver's block
	senders kernel.Senders[M]
}

// routing is how this superstep's broadcasts travel.
type routing[M any] struct {
	active  []*channel[M]
	pulling bool
	alike   bool // all broadcasts are equal, so that any one of them is their combination
	spare   int  // how many more channels have room for their senders
}

// Costs in about nanoseconds, as measured on Kronecker and uniform graphs.
const (
	pushCost   = 4.0 // of an arc: binned, then delivered
	shipCost   = 8.0 // of a pushed arc on top, when it may have to cross to another rank
	probeCost  = 1.0 // of an arc read by a receiver
	vertexCost = 3.0 // of a receiver starting on its row
)

func sendersCost[M any](n int) int64 { return mem.Cost[M](n) + mem.Cost[uint64](bitset.Words(n)) }

// reserveForPulling decides how many channels may be pulled, given the most that
// they may cost, and returns what they do.
func (e *engine[V, M]) reserveForPulling(most int64) int64 {
	// Improving messages are nearly all dropped at the sender, at the price of a
	// probe. So pulling them never wins.
	if e.config.delivery == Push || e.combiner.Improving != nil {
		return 0
	}
	cost := sendersCost[M](e.Graph.Vertices) + 1
	e.routing.spare = int(min(most/cost, int64(e.Graph.Sides())))
	return int64(e.routing.spare) * cost
}

// route sends the last superstep's broadcasts on their way.
func (e *engine[V, M]) route() {
	r := &e.routing
	r.active, r.pulling = r.active[:0], false
	var arcs int64
	for i := range e.channels {
		if c := &e.channels[i]; c.arcs > 0 {
			r.active, arcs = append(r.active, c), arcs+c.arcs
		}
	}
	r.pulling = arcs > 0 && !e.cluster.Any(!e.shouldPull(arcs))
	if e.routeSparsely(arcs) {
		return
	}
	light := e.putOff(arcs)
	if arcs == 0 {
		return
	}
	for _, c := range r.active {
		c.made.MarkUsed(e.agenda.marks)
	}
	switch {
	case r.pulling:
		e.preparePull()
		e.inParallel(arcs, e.tasks.place)
		e.shareBroadcasts()
	case light:
		e.inParallel(arcs, e.heavy.pushing)
	default:
		e.inParallel(arcs, e.tasks.push)
	}
	for _, c := range r.active {
		c.made.Clear()
		c.pushed.Settle()
		c.arcs = 0
	}
	e.step.Pulled = r.pulling
	e.inFlight += arcs
}

// shouldPull weighs walking the senders' arcs against walking the receivers'.
func (e *engine[V, M]) shouldPull(arcs int64) bool {
	if e.Editor.Pending() {
		return false // the messages go along the edges as they were
	}
	if e.config.delivery != Automatic {
		return e.config.delivery == Pull
	}
	r, s := &e.routing, &e.states
	probes := max(s.liveArcs, 0)
	if e.combiner.StopsEarly || r.alike {
		// A receiver stops at its first sender, and they hold this share of the arcs.
		probes = min(probes, float64(s.liveVertices)*(probes/float64(arcs)+1))
	}
	pull := float64(len(r.active)) * (probes*probeCost + float64(max(s.liveVertices, 0))*vertexCost + float64(len(s.awake)))
	push := float64(arcs) * pushCost
	if e.cluster != nil {
		push += float64(arcs) * shipCost
	}
	if pull >= push {
		return false
	}
	unplaced := 0
	for _, c := range r.active {
		if c.senders.Values == nil {
			unplaced++
		}
		// Laid out for pulling, what messages point to could not stay on disk.
		if !e.flat && c.made.Spilled() || !e.Graph.WorthReading(c.Side().Opposite(), c.arcs) {
			return false
		}
	}
	return unplaced <= r.spare && int64(unplaced)*sendersCost[M](e.Graph.Vertices) <= e.Budget.Available() // another run may have taken it
}

func (e *engine[V, M]) preparePull() {
	r, n := &e.routing, e.Graph.Vertices
	for _, c := range r.active {
		s := &c.senders
		if s.Values == nil {
			if r.spare--; e.config.delivery == Pull {
				check(e.Account.Require(sendersCost[M](n), "pulling messages"))
			} else {
				e.Account.Charge(sendersCost[M](n))
			}
			*s = kernel.Senders[M]{
				Stream: int(c.Channel), Retired: e.states.retired,
				Values: mem.Make[M](&e.Arena, n), Sent: mem.Make[uint64](&e.Arena, bitset.Words(n)),
			}
			if c.Weighted() {
				s.Plus = e.workers[0].cursor.Plus
			}
		}
		clear(s.Sent)
		s.All = c.arcs == e.Graph.Arcs
		e.Graph.Rows(c.Side().Opposite()) // built here, if need be, rather than while workers wait
	}
}

// place lays out one block's broadcasts to be pulled.
func (w *worker[V, M]) place(block int) {
	for _, c := range w.routing.active {
		c.made.Each(w.index, block, c.senders.Place)
	}
}

// push turns one block's broadcasts into a message for each arc.
func (w *worker[V, M]) push(block int) {
	for _, c := range w.routing.active {
		w.pushTo, w.amend = c.pushed.Lane(w.index), nil
		spread := func(senders []kernel.Message[M]) {
			w.eachTile(c.Side(), block, senders, c.Weighted(), func(t *csr.Tile) {
				if improving := w.combiner.Improving; improving != nil {
					improving.Relax(&w.pushing, t, senders, w.best, c.Weighted())
				} else {
					kernel.Spread(&w.pushing, t, senders, w.states.retired, w.plusFor(c.Channel))
				}
			})
		}
		// A stored block is read once for all its senders, unless their messages may be of any size.
		if w.flat && c.made.Holds(block) && csr.Stored(w.Graph.Rows(c.Side()).Tiles(block)) {
			spread(w.gather(c.made, block))
		} else {
			c.made.Each(w.index, block, spread)
		}
		w.pushing.Flush()
	}
}

// gather returns the broadcasts in a bin.
func (w *worker[V, M]) gather(from *box[M], block int) []kernel.Message[M] {
	w.senders = w.senders[:0]
	from.Each(w.index, block, func(part []kernel.Message[M]) { w.senders = append(w.senders, part...) })
	return w.senders
}

// eachTile shows the tiles of a block, with the rows of some senders readable.
func (w *worker[V, M]) eachTile(side csr.Side, block int, senders []kernel.Message[M], weighted bool, visit func(*csr.Tile)) {
	if len(senders) == 0 {
		return
	}
	tiles := w.Graph.Rows(side).Tiles(block)
	if csr.Stored(tiles) {
		w.selection.Reset(w.layout.Starts[block])
		w.selectSenders(senders)
	}
	w.reader.Each(tiles, &w.selection, weighted, visit)
}

// plusFor returns how a channel adds weights, or nil if it does not.
func (w *worker[V, M]) plusFor(c core.Channel) kernel.Plus[M] {
	if c.Weighted() {
		return w.cursor.Plus
	}
	return nil
}
