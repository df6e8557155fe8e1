package sparse

import (
	"math"
	"math/bits"
	"slices"

	"github.com/pregel-go/pregel/internal/base/bitset"
	"github.com/pregel-go/pregel/internal/base/mem"
	"github.com/pregel-go/pregel/internal/base/parallel"
	"github.com/pregel-go/pregel/internal/engine/kernel"
	"github.com/pregel-go/pregel/internal/engine/mail/boxes"
	"github.com/pregel-go/pregel/internal/storage/shuffle"
)

// A sweeper is one worker's lists, with which it sweeps its region in each sparse superstep.
type sweeper struct {
	_        parallel.Pad
	delivery *Delivery
	kernel   *kernel.Kernel
	port     *boxes.Port
	worker   int

	sent   kernel.Messages // the direct messages that the worker's vertices have sent
	near   streams         // the messages for the worker's own region
	due    kernel.Messages // the messages that are being delivered
	values mem.Slice       // the values of those messages
	awake  []uint32
	calls  []kernel.Call
	fresh  bool // The port's batch has not been handed out.
	split  kernel.Split
	sorter kernel.Sorter

	// Other workers read the fields below.
	_    [64]byte
	load load
	far  [2]streams // the messages for any region; one list is being read while the other is written
	_    parallel.Pad
}

// streams is a list of messages in order of stream, and the place where each stream ends.
type streams struct {
	messages kernel.Messages
	ends     [kernel.Streams]int32
	_        [4]byte // This fills the cache line.
}

func (s *streams) bounds(stream int) (lo, hi int) {
	if stream == 0 {
		return 0, int(s.ends[0])
	}
	return int(s.ends[stream-1]), int(s.ends[stream])
}

func (s *streams) clear() {
	if s.messages.Len() > 0 {
		*s = streams{messages: s.messages.Head(0)}
	}
}

func newSweeper(d *Delivery, worker int) *sweeper {
	k := d.config.Kernel
	none := k.Kind.Type.Empty()
	return &sweeper{
		delivery: d, kernel: k, port: d.config.Boxes.Ports[worker], worker: worker,
		split: kernel.Split{Worker: worker}, sorter: k.NewSorter(), values: k.Type.Empty(), sent: none, due: none,
		near: streams{messages: none}, far: [2]streams{{messages: none}, {messages: none}},
	}
}

// forgetSent drops the broadcasts and the direct messages that the worker's vertices have sent.
func (w *sweeper) forgetSent() {
	for i := range w.port.Outbox.Broadcasts {
		if broadcasts := &w.port.Outbox.Broadcasts[i]; broadcasts.Len() > 0 {
			*broadcasts = broadcasts.Head(0)
		}
	}
	if w.sent.Len() > 0 {
		w.sent = w.sent.Head(0)
	}
}

// open makes the region's batch.
func (w *sweeper) open() {
	bounds := w.delivery.regions.bounds
	first, end := bounds[w.worker], bounds[w.worker+1]
	due := w.gatherDue(first, end-first)
	w.values = w.values.Resize(due.Len())
	w.kernel.Unwrap(w.values, due)
	w.listCalls(due, w.gatherAwake(first, end), w.delivery.config.Vertices.Retired)
	b := &w.port.Batch
	b.Calls, b.Values, b.Senders = w.calls, w.values, shuffle.From(due)
	w.fresh = true
	w.forgetSent()
}

// gatherDue returns the region's messages in order of receiver, and combined if there is a combiner.
func (w *sweeper) gatherDue(first, size uint32) kernel.Messages {
	d, k := w.delivery, w.kernel
	hasFar := func(other *sweeper) bool { return other.far[d.turn].messages.Len() > 0 }
	if d.disordered || slices.ContainsFunc(d.sweepers, hasFar) {
		w.merge(first, size)
	} else {
		w.due, w.near.messages = w.near.messages, w.due.Head(0)
	}
	w.due = w.sorter.ByReceiver(w.due, first, size)
	switch {
	case !k.Combined():
		return w.due
	case k.Improving != nil && !d.released:
		d.config.Best.PrepareEach(shuffle.To(w.due))
		return k.Improving.Reduce(w.due, d.config.Best.Slice)
	}
	return k.Reduce(w.due)
}

// merge joins the near list with what the far lists have for the region. The regions ascend,
// so taking each stream region by region keeps the order of the senders.
func (w *sweeper) merge(first, size uint32) {
	d, k := w.delivery, w.kernel
	w.due = w.due.Head(0)
	for stream := range kernel.Streams {
		start := w.due.Len()
		for _, other := range d.sweepers {
			if other == w {
				if lo, hi := w.near.bounds(stream); lo < hi {
					w.due = w.due.Append(w.near.messages.Range(lo, hi))
				}
			}
			if far := &other.far[d.turn&1]; far.messages.Len() > 0 {
				if lo, hi := far.bounds(stream); lo < hi {
					k.Divide(far.messages.Range(lo, hi), first, size, &w.due, nil)
				}
			}
		}
		if d.disordered && w.due.Len() > start {
			w.sorter.BySender(w.due.From(start))
		}
	}
}

// gatherAwake takes the region's awake vertices.
func (w *sweeper) gatherAwake(first, end uint32) []uint32 {
	if !w.delivery.anyAwake {
		return nil
	}
	c, awake := &w.delivery.config, w.awake[:0]
	for block := range c.Vertices.AwakeBlocks().All() {
		start := c.Run.Graph.Layout.Starts[block]
		if start < first || start >= end {
			continue
		}
		for words := c.Vertices.TakeWords(int(block)); words != 0; words &= words - 1 {
			word := start/64 + uint32(bits.TrailingZeros64(words))
			for rest := c.Vertices.Take(word); rest != 0; rest &= rest - 1 {
				awake = append(awake, 64*word+uint32(bits.TrailingZeros64(rest)))
			}
		}
	}
	w.awake = awake
	return awake
}

// listCalls makes a call for each receiver of some messages and for each awake vertex. Both lists ascend.
// Retired vertices get no call.
func (w *sweeper) listCalls(due kernel.Messages, awake []uint32, retired bitset.Set) {
	receivers := shuffle.To(due)
	calls, n := slices.Grow(w.calls[:0], due.Len()+len(awake))[:due.Len()+len(awake)], 0
	if len(awake) == 0 && w.kernel.Combined() { // This is the usual case, and it needs no branch.
		for i := range receivers.Len() {
			id, call := *receivers.At(i), &calls[n]
			call.ID, call.At, call.Count, call.Vote = id, uint32(i), 1, kernel.Halt
			n += 1 - retired.Bit(id)
		}
		w.calls = calls[:n]
		return
	}
	for i := 0; i < due.Len() || len(awake) > 0; {
		call := &calls[n]
		*call = (kernel.Call{ID: math.MaxUint32, At: uint32(i), Vote: kernel.Halt})
		if i < due.Len() {
			call.ID = *receivers.At(i)
		}
		if len(awake) > 0 && awake[0] <= call.ID {
			call.ID, call.Vote = awake[0], kernel.StayAwake
			awake = awake[1:]
		}
		for ; i < due.Len() && *receivers.At(i) == call.ID; i++ {
			call.Count++
		}
		n += 1 - retired.Bit(call.ID)
	}
	w.calls = calls[:n]
}

// scatter counts the arcs of what the worker's vertices have sent. If the arcs are few enough for the next superstep
// to be sparse, it also makes their messages, in the near list and in the far list of the given turn.
func (w *sweeper) scatter(turn uint8) {
	far, split := &w.far[turn], &w.split
	split.Near, split.Far = w.near.messages.Head(0), far.messages.Head(0)
	split.First, split.Size = w.delivery.regions.lasting(w.worker)
	var farEnds [kernel.Streams]int32
	room := w.delivery.config.Limit
	for c := range w.port.Outbox.Broadcasts {
		if broadcasts := &w.port.Outbox.Broadcasts[c]; broadcasts.Len() > 0 {
			room -= w.scatterChannel(kernel.Channel(c), *broadcasts, room)
		}
		w.near.ends[c], farEnds[c] = int32(split.Near.Len()), int32(split.Far.Len())
	}
	if w.sent.Len() > 0 {
		w.kernel.Divide(w.sent, split.First, split.Size, &split.Near, &split.Far)
	}
	w.near.ends[kernel.DirectStream], farEnds[kernel.DirectStream] = int32(split.Near.Len()), int32(split.Far.Len())
	w.near.messages = split.Near
	if split.Far.Len()+far.messages.Len() > 0 { // A needless write would take the line from the others' caches.
		far.messages, far.ends = split.Far, farEnds
	}
}

// scatterChannel returns how many arcs some broadcasts have. It makes their messages if there is room for so many.
func (w *sweeper) scatterChannel(c kernel.Channel, broadcasts kernel.Messages, room int64) int64 {
	config, k, split := &w.delivery.config, w.kernel, &w.split
	g, senders := config.Run.Graph, shuffle.From(broadcasts)
	var arcs int
	if view := w.delivery.tiles.View(c.Side(), c.Weighted()); view != nil {
		arcs = split.FindStored(senders, g.Rows(c.Side()), &g.Layout, view)
	} else {
		arcs = split.Find(senders, g.Rows(c.Side()).Resident(), &g.Layout)
	}
	w.port.Tally.CountBroadcasts(k, c, broadcasts, arcs)
	if int64(arcs) > room {
		return int64(arcs)
	}
	split.Read(senders, c.Weighted(), g.Short())
	if k.Improving != nil && c.Weighing() != kernel.Times {
		if !config.Best.InMemory() {
			split.EachBlock(&g.Layout, config.Best.Prepare)
		}
		k.Improving.Scatter(split, broadcasts, config.Best.Slice, c.Weighted())
	} else {
		k.Scatter(split, broadcasts, config.Vertices.Retired, c.Weighing())
	}
	return int64(arcs)
}
