package mail

import (
	"math"
	"math/bits"
	"slices"

	"github.com/pregel-go/pregel/internal/base/mem"
	"github.com/pregel-go/pregel/internal/base/parallel"
	"github.com/pregel-go/pregel/internal/engine/kernel"
	"github.com/pregel-go/pregel/internal/storage/shuffle"
)

// A sweeper is one region's part of a sparse superstep, and its lists.
type sweeper struct {
	_      parallel.Pad
	sparse *sparse
	kernel *kernel.Kernel
	port   *port
	worker int

	sent   kernel.Messages // direct messages
	near   streams         // for its own region
	due    kernel.Messages
	values mem.Slice // of those
	awake  []uint32
	calls  []kernel.Call
	fresh  bool // the port's batch has not been handed out
	split  kernel.Split
	sorter kernel.Sorter

	// Others read the rest.
	_    [64]byte
	load load
	far  [2]streams // for any region: one being read, and one being written
	_    parallel.Pad
}

// streams is messages in order of stream, and where each stream's end.
type streams struct {
	messages kernel.Messages
	ends     [kernel.Channels + 1]int32
	_        [4]byte // to fill a cache line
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

func newSweeper(s *sparse, worker int) *sweeper {
	k, none := s.Kernel, s.Kernel.Kind.Type.Empty()
	return &sweeper{
		sparse: s, kernel: k, port: s.ports[worker], worker: worker, sorter: k.NewSorter(), values: k.Type.Empty(),
		sent: none, due: none, near: streams{messages: none}, far: [2]streams{{messages: none}, {messages: none}},
	}
}

// wipe forgets what the worker's vertices have sent.
func (w *sweeper) wipe() {
	for i := range w.port.outbox.Broadcasts {
		if made := &w.port.outbox.Broadcasts[i]; made.Len() > 0 {
			*made = made.Head(0)
		}
	}
	if w.sent.Len() > 0 {
		w.sent = w.sent.Head(0)
	}
}

// open makes the region's batch.
func (w *sweeper) open() {
	first, end := w.sparse.regions.bounds[w.worker], w.sparse.regions.bounds[w.worker+1]
	due := w.gatherDue(first, end-first)
	w.values = w.values.Resize(due.Len())
	w.kernel.Unwrap(w.values, due)
	w.listCalls(due, w.gatherAwake(first, end))
	b := &w.port.batch
	b.Calls, b.Values, b.Senders, w.fresh = w.calls, w.values, shuffle.From(due), true
	w.wipe()
}

// gatherDue returns the region's messages by receiver, combined if they can be.
func (w *sweeper) gatherDue(first, size uint32) kernel.Messages {
	s, k := w.sparse, w.kernel
	if s.disordered || slices.ContainsFunc(s.sweepers, func(other *sweeper) bool { return other.far[s.turn].messages.Len() > 0 }) {
		w.merge(first, size)
	} else {
		w.due, w.near.messages = w.near.messages, w.due.Head(0)
	}
	w.due = w.sorter.ByReceiver(w.due, first, size)
	switch {
	case !k.Combined():
		return w.due
	case k.Improving != nil && !s.bucket:
		return k.Improving.Reduce(w.due, s.best)
	}
	return k.Reduce(w.due)
}

// merge joins the near list with what the far ones have for the region. Regions ascend,
// so taking each stream region by region keeps the order of senders.
func (w *sweeper) merge(first, size uint32) {
	s, k := w.sparse, w.kernel
	w.due = w.due.Head(0)
	for stream := range kernel.Channels + 1 {
		start := w.due.Len()
		for _, other := range s.sweepers {
			if other == w {
				if lo, hi := w.near.bounds(stream); lo < hi {
					w.due = w.due.Append(w.near.messages.Range(lo, hi))
				}
			}
			if far := &other.far[s.turn&1]; far.messages.Len() > 0 {
				if lo, hi := far.bounds(stream); lo < hi {
					k.Divide(far.messages.Range(lo, hi), first, size, &w.due, nil)
				}
			}
		}
		if s.disordered && w.due.Len() > start {
			w.sorter.BySender(w.due.From(start))
		}
	}
}

// gatherAwake takes the region's awake vertices.
func (w *sweeper) gatherAwake(first, end uint32) []uint32 {
	if !w.sparse.anyAwake {
		return nil
	}
	a, awake := w.sparse.activity, w.awake[:0]
	for block := range a.AwakeBlocks().All() {
		start := w.sparse.layout.Starts[block]
		if start < first || start >= end {
			continue
		}
		for words := a.TakeWords(int(block)); words != 0; words &= words - 1 {
			word := start/64 + uint32(bits.TrailingZeros64(words))
			for rest := a.Take(word); rest != 0; rest &= rest - 1 {
				awake = append(awake, 64*word+uint32(bits.TrailingZeros64(rest)))
			}
		}
	}
	w.awake = awake
	return awake
}

// listCalls merges the receivers of some messages with some awake vertices. Both ascend.
func (w *sweeper) listCalls(due kernel.Messages, awake []uint32) {
	receivers, retired := shuffle.To(due), w.sparse.activity.Retired
	calls, n := slices.Grow(w.calls[:0], due.Len()+len(awake))[:due.Len()+len(awake)], 0
	if len(awake) == 0 && w.kernel.Combined() { // the usual case, without a branch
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
			call.ID, call.Vote, awake = awake[0], kernel.StayAwake, awake[1:]
		}
		for ; i < due.Len() && *receivers.At(i) == call.ID; i++ {
			call.Count++
		}
		n += 1 - retired.Bit(call.ID)
	}
	w.calls = calls[:n]
}

// scatter counts the arcs of what the worker's vertices have sent. If they are few
// enough for the next superstep to be sparse, it makes their messages.
func (w *sweeper) scatter(turn uint8) {
	s, k, total := w.sparse, w.kernel, int64(0)
	far := &w.far[turn]
	split, ends := &w.split, [kernel.Channels + 1]int32{}
	split.Near, split.Far = w.near.messages.Head(0), far.messages.Head(0)
	split.First, split.Size = s.regions.lasting(w.worker)
	for i := range w.port.outbox.Broadcasts {
		if w.port.outbox.Broadcasts[i].Len() > 0 {
			c, made := kernel.Channel(i), w.port.outbox.Broadcasts[i]
			arcs := split.Find(shuffle.From(made), s.Run.Graph.Rows(c.Side()), s.layout)
			w.port.tally.count(k, c, made, arcs)
			total += int64(arcs)
			if total <= s.limit {
				split.Read(shuffle.From(made), c.Weighted(), s.Run.Graph.Short())
			}
			switch {
			case total > s.limit:
			case k.Improving != nil && c.Weighing() != kernel.Times:
				k.Improving.Scatter(split, made, s.best, c.Weighted())
			default:
				k.Scatter(split, made, s.activity.Retired, c.Weighing())
			}
		}
		w.near.ends[i], ends[i] = int32(split.Near.Len()), int32(split.Far.Len())
	}
	if w.sent.Len() > 0 {
		k.Divide(w.sent, split.First, split.Size, &split.Near, &split.Far)
	}
	w.near.ends[kernel.Channels], ends[kernel.Channels] = int32(split.Near.Len()), int32(split.Far.Len())
	// A write would take the line of far from the others' caches.
	w.near.messages = split.Near
	if split.Far.Len()+far.messages.Len() > 0 {
		far.messages, far.ends = split.Far, ends
	}
}
