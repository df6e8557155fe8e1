package bsp

import (
	"math/bits"
	"slices"

	"github.com/pregel-go/pregel/internal/base/bitset"
	"github.com/pregel-go/pregel/internal/base/codec"
	"github.com/pregel-go/pregel/internal/base/mem"
	"github.com/pregel-go/pregel/internal/engine/kernel"
	"github.com/pregel-go/pregel/internal/storage/shuffle"
)

// lists gives each vertex of a block its messages as a slice, for a program
// without a combiner. Binned messages are sorted by counting, for as many
// vertices at a time as memory allows; pulled ones are collected for one.
type lists[M any] struct {
	memory int64
	codec  codec.Codec[kernel.Message[M]]
	spans  []span // by vertex of the block
	marked []uint32
	sorted []M
	end    uint32 // of the vertices whose messages are in sorted
	joined []M    // pulled messages, followed by binned ones
}

// A span counts a vertex's messages, and then locates them in sorted.
type span struct {
	count, next int
	bytes       int64
}

func newLists[M any](size int, memory int64, least int) *lists[M] {
	c, err := codec.For[kernel.Message[M]]()
	check(err)
	// The slice is on the heap, and may have been outgrown once.
	return &lists[M]{memory: max(memory/3, int64(least)), codec: c, spans: make([]span, size)}
}

// eachBin visits the boxes that hold messages for this superstep, in order.
func (w *worker[V, M]) eachBin(visit func(*shuffle.Box[M])) {
	for _, c := range w.routing.active {
		if !w.routing.pulling {
			visit(c.pushed)
		}
	}
	visit(w.mail)
}

// countLists marks the vertices of a block that may have messages.
func (w *worker[V, M]) countLists(block int) {
	l, in := w.lists, &w.inbox
	for _, i := range l.marked {
		l.spans[i] = span{}
	}
	l.marked, l.end = l.marked[:0], in.First
	w.eachBin(func(box *shuffle.Box[M]) {
		box.Each(w.index, block, func(messages []kernel.Message[M]) {
			for i := range messages {
				s := &l.spans[messages[i].To-in.First]
				if s.count++; s.count == 1 {
					in.Mark(messages[i].To)
				}
				if !l.codec.Flat() {
					s.bytes += l.codec.Indirect(messages[i : i+1])
				}
			}
		})
	})
	for words := in.Words; words != 0; words &= words - 1 {
		k := bits.TrailingZeros64(words)
		for rest := in.Has[k]; rest != 0; rest &= rest - 1 {
			l.marked = append(l.marked, uint32(64*k+bits.TrailingZeros64(rest)))
		}
	}
	if w.routing.pulling && slices.ContainsFunc(w.routing.active, func(c *channel[M]) bool { return w.receives(block, c) }) {
		size := w.layout.Size(block)
		in.Words = bitset.Below(bitset.Words(size))
		for k := range bitset.Words(size) {
			in.Has[k] = bitset.Below(min(64, size-64*k))
		}
	}
}

// listFor returns the messages of a vertex. Calls must come in ascending order.
func (w *worker[V, M]) listFor(v uint32) (messages []M) {
	l := w.lists
	if s := &l.spans[v-w.inbox.First]; s.count > 0 {
		if v >= l.end {
			w.sortLists(v)
		}
		messages = l.sorted[s.next-s.count : s.next : s.next]
	}
	if w.routing.pulling {
		l.joined = l.joined[:0]
		for _, c := range w.routing.active {
			tiles := w.cursor.Tiles(c.Side().Opposite(), c.Weighted())
			for i := range tiles {
				l.joined = kernel.Collect(l.joined, &tiles[i], v, &c.senders)
			}
		}
		l.joined = append(l.joined, messages...)
		messages = slices.Clip(l.joined)
	}
	if w.bucketOf != nil && !w.releasing {
		return slices.DeleteFunc(messages, func(m M) bool { return w.hold(v, uint32(w.Superstep), m) })
	}
	return messages
}

// sortLists sorts the binned messages of from, and of as many vertices after it as fit.
func (w *worker[V, M]) sortLists(from uint32) {
	l, first := w.lists, w.inbox.First
	at, _ := slices.BinarySearch(l.marked, from-first)
	total, bytes := 0, int64(0)
	for _, i := range l.marked[at:] {
		s := &l.spans[i]
		if bytes += s.bytes + int64(s.count*mem.SizeOf[M]()); bytes > l.memory && total > 0 {
			break
		}
		s.next, total, l.end = total, total+s.count, first+i+1
	}
	if total > cap(l.sorted) && bytes > l.memory {
		// One vertex has more messages than the share for lists, and needs them all at once.
		trial := w.Budget.NewAccount()
		defer trial.Close()
		w.Account.SetBusy(false)
		check(trial.Await(w.team.ctx, int64(total*mem.SizeOf[M]()), "giving one vertex all its messages, which a combiner would avoid,"))
		w.Account.SetBusy(true)
	}
	l.sorted = codec.Resize(l.sorted, total)
	w.eachBin(func(box *shuffle.Box[M]) {
		box.EachInOrder(w.index, w.cursor.Block, func(messages []kernel.Message[M]) {
			for i := range messages {
				if to := messages[i].To; to-from < l.end-from {
					s := &l.spans[to-first]
					l.sorted[s.next] = messages[i].Value
					s.next++
				}
			}
		})
	})
}
