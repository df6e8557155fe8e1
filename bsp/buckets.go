package bsp

import (
	"math"
	"math/bits"
	"slices"

	"github.com/pregel-go/pregel/internal/base/codec"
	"github.com/pregel-go/pregel/internal/base/parallel"
	"github.com/pregel-go/pregel/internal/engine/exchange"
	"github.com/pregel-go/pregel/internal/engine/kernel"
	"github.com/pregel-go/pregel/internal/storage/shuffle"
)

// buckets holds the messages of a prioritized program that are not yet due.
//
// A held message of an improving combiner keeps its sender. Any other has the
// superstep in which it was held in the sender's place, so that delivery in
// order of sender releases it in an order that does not depend on the workers.
type buckets[M any] struct {
	pool    *shuffle.Pool[M]
	holders []holder[M] // by worker
}

// A holder is the messages that one worker has held, with a bin for each bucket.
type holder[M any] struct {
	later  []waiting[M] // for holdSome
	lane   *shuffle.Lane[M]
	bins   map[int]int
	recent [256]struct{ bucket, binPlusOne int } // of bins, by the bucket's low bits
	heap   []int                                 // of the buckets, least first
	spare  []int                                 // bins
	counts []int64                               // by bin
	_      parallel.Pad
}

type waiting[M any] struct {
	message kernel.Message[M]
	bucket  int
}

// init returns the memory that it has set aside.
func (b *buckets[M]) init(c shuffle.Config, workers int) int64 {
	var err error
	b.pool, err = shuffle.NewPool[M](c)
	check(err)
	box := b.pool.NewBox(0, false)
	b.holders = make([]holder[M], workers)
	for i := range b.holders {
		h := &b.holders[i]
		h.lane, h.bins, h.counts = box.Lane(i), map[int]int{}, parallel.Apart[int64]()
	}
	return c.Memory
}

// lowest returns the lowest bucket that holds anything.
func (b *buckets[M]) lowest() (bucket int, found bool) {
	bucket = math.MaxInt
	for i := range b.holders {
		if heap := b.holders[i].heap; len(heap) > 0 {
			bucket, found = min(bucket, heap[0]), true
		}
	}
	return bucket, found
}

func (h *holder[M]) add(bucket int, m kernel.Message[M]) {
	recent := &h.recent[uint8(bucket)]
	if recent.binPlusOne == 0 || recent.bucket != bucket {
		recent.bucket, recent.binPlusOne = bucket, h.binFor(bucket)+1
	}
	h.counts[recent.binPlusOne-1]++
	h.lane.Put(recent.binPlusOne-1, m)
}

func (h *holder[M]) binFor(bucket int) int {
	bin, found := h.bins[bucket]
	if found {
		return bin
	}
	if last := len(h.spare) - 1; last >= 0 {
		bin, h.spare = h.spare[last], h.spare[:last]
	} else {
		bin, h.counts = len(h.counts), append(h.counts, 0)
	}
	h.bins[bucket] = bin
	h.heap = append(h.heap, bucket)
	for i := len(h.heap) - 1; h.heap[i] < h.heap[(i-1)/2]; i = (i - 1) / 2 {
		h.heap[i], h.heap[(i-1)/2] = h.heap[(i-1)/2], h.heap[i]
	}
	return bin
}

// dropLowest forgets the holder's lowest bucket.
func (h *holder[M]) dropLowest() {
	bucket, last := h.heap[0], len(h.heap)-1
	bin := h.bins[bucket]
	h.lane.Empty(bin)
	delete(h.bins, bucket)
	h.spare, h.counts[bin], h.recent[uint8(bucket)].binPlusOne = append(h.spare, bin), 0, 0

	h.heap[0], h.heap = h.heap[last], h.heap[:last]
	for i, child := 0, 1; child < last; i, child = child, 2*child+1 {
		if child+1 < last && h.heap[child+1] < h.heap[child] {
			child++
		}
		if h.heap[i] <= h.heap[child] {
			break
		}
		h.heap[i], h.heap[child] = h.heap[child], h.heap[i]
	}
}

// each shows all that is held to visit, bucket by bucket for each holder.
func (b *buckets[M]) each(visit func(bucket int, messages []kernel.Message[M])) {
	for i := range b.holders {
		h := &b.holders[i]
		for _, bucket := range slices.Sorted(slices.Values(h.heap)) {
			h.lane.Each(0, h.bins[bucket], func(messages []kernel.Message[M]) { visit(bucket, messages) })
		}
	}
}

// hold keeps a message back if its bucket is not yet open, and reports whether it did.
func (w *worker[V, M]) hold(to, from uint32, m M) bool {
	bucket := w.bucketOf(m)
	if bucket <= w.Bucket {
		return false
	}
	w.buckets.holders[w.index].add(bucket, kernel.Message[M]{Value: m, To: to, From: from})
	return true
}

// holdSome takes the messages that are not yet due out of a list. Which they are is
// a coin toss, so it sorts them into two lists without a branch.
func (w *worker[V, M]) holdSome(messages []kernel.Message[M]) []kernel.Message[M] {
	h, open := &w.buckets.holders[w.index], w.Bucket
	h.later = codec.Resize(h.later, len(messages))
	later, due, held := h.later, 0, 0
	for _, m := range messages {
		bucket, waits := w.bucketOf(m.Value), 0
		if bucket > open {
			waits = 1
		}
		messages[due], later[held].message, later[held].bucket = m, m, bucket
		due, held = due+1-waits, held+waits
	}
	for _, l := range later[:held] {
		if w.best == nil {
			l.message.From = uint32(w.Superstep)
		}
		if !w.states.retired.Has(l.message.To) {
			h.add(l.bucket, l.message)
		}
	}
	return messages[:due]
}

// holdCombined takes the messages that are not yet due out of the inbox.
func (w *worker[V, M]) holdCombined() {
	in := &w.inbox
	for words := in.Words; words != 0; words &= words - 1 {
		k := bits.TrailingZeros64(words) % 64
		due := in.Has[k] &^ w.states.retired[in.First/64+uint32(k)]
		for rest := due; rest != 0; rest &= rest - 1 {
			i, from := 64*k+bits.TrailingZeros64(rest), uint32(w.Superstep)
			if w.best != nil {
				from = in.Origins[i].Sender()
			}
			if w.hold(in.First+uint32(i), from, in.Messages[i]) {
				due &^= rest & -rest
			}
		}
		if in.Has[k] = due; due == 0 {
			in.Words &^= 1 << k
		}
	}
}

// openBucket makes the lowest bucket the mail, if there is one and no vertex has
// been computed without it. It reports whether it did.
func (e *engine[V, M]) openBucket() bool {
	if e.bucketOf == nil {
		return false
	}
	b := &e.buckets
	bucket, found := b.lowest()
	busy := e.step.Active > 0
	if !busy && e.heavy.rounds > 0 && bucket >= e.heavy.bucket {
		e.catchUp()
		bucket, found = b.lowest()
	}
	if e.cluster != nil {
		type standing struct {
			bucket      int
			found, busy bool
		}
		for _, s := range exchange.Gather(e.cluster, exchange.Vote, standing{bucket, found, busy}) {
			bucket, found, busy = min(bucket, s.bucket), found || s.found, busy || s.busy
		}
	}
	if busy || !found {
		return false
	}
	e.Bucket, e.releasing = bucket, true
	for i := range b.holders {
		if bin, found := b.holders[i].bins[bucket]; found {
			e.inFlight += b.holders[i].counts[bin]
		}
	}
	if e.inFlight > e.sparse.limit {
		e.leaveSparse()
	}
	e.sparse.disordered = e.best == nil // or no vertex has more than one
	e.forEachWorker(e.inFlight, e.tasks.release)
	for i := range b.holders {
		if h := &b.holders[i]; len(h.heap) > 0 && h.heap[0] == bucket {
			h.dropLowest()
		}
	}
	e.mail.Settle()
	return true
}

// release mails what one holder has for the open bucket.
func (e *engine[V, M]) release(worker, holder int) {
	if e.sparse.on {
		e.workers[holder].releaseSparsely()
		return
	}
	e.workers[holder].eachReleased(worker, func(messages []kernel.Message[M]) { e.mail.Lane(worker).Post(messages, e.layout.BlockOf) })
}

// eachReleased shows a reader what the worker holds for the open bucket.
func (w *worker[V, M]) eachReleased(reader int, visit func([]kernel.Message[M])) {
	h := &w.buckets.holders[w.index]
	if bin, found := h.bins[w.Bucket]; found {
		h.lane.Request(bin)
		h.lane.Each(reader, bin, func(messages []kernel.Message[M]) {
			if improving := w.combiner.Improving; improving != nil {
				messages = improving.Current(messages, w.best)
			}
			visit(messages)
		})
	}
}
