// Package buckets holds the messages of a prioritized program that are not yet due.
//
// A held message of an improving combiner keeps its sender. Any other has the
// superstep in which it was held in the sender's place, so that delivery in
// order of sender releases it in an order that does not depend on the workers.
package buckets

import (
	"math"
	"sort"

	"github.com/pregel-go/pregel/internal/base/parallel"
	"github.com/pregel-go/pregel/internal/engine/checkpoint"
	"github.com/pregel-go/pregel/internal/engine/env"
	"github.com/pregel-go/pregel/internal/engine/kernel"
	"github.com/pregel-go/pregel/internal/storage/shuffle"
)

// A Queue is the held messages of one rank. The run's field Bucket says which bucket is open.
type Queue struct {
	run    *env.Run
	kernel *kernel.Kernel

	pool    *shuffle.Pool
	holders []holder // one for each worker
}

// New returns an empty queue, which must be closed.
func New(r *env.Run, k *kernel.Kernel, memory shuffle.Config) *Queue {
	q := &Queue{run: r, kernel: k, pool: shuffle.NewPool(k.Kind, memory)}
	q.holders = make([]holder, r.Workers)
	box := q.pool.NewBox(0, false)
	for i := range q.holders {
		q.holders[i] = holder{
			later: k.Kind.Type.Empty(), lane: box.Lane(i), bins: map[int]int{}, counts: parallel.Apart[int64](),
		}
	}
	return q
}

// HoldBack takes the messages that are not yet due out of a batch.
func (q *Queue) HoldBack(worker int, b *kernel.Batch) {
	h := &q.holders[worker]
	if q.kernel.Combined() {
		q.holdSingles(h, b)
	} else {
		q.holdLists(h, b)
	}
}

func (q *Queue) holdSingles(h *holder, b *kernel.Batch) {
	if most := len(b.Calls); len(h.buckets) < most {
		h.later = h.later.Resize(most + most/4)
		h.buckets = make([]int, h.later.Len())
	}
	held := h.later.Head(q.kernel.HoldBack(b, q.run.Bucket, h.later, h.buckets))
	if held.Len() == 0 {
		return
	}
	from, senders, keep := shuffle.From(held), b.Senders, q.kernel.Improving != nil
	for i := range from.Len() {
		sender := from.At(i)
		if keep {
			*sender = *senders.At(int(*sender))
		} else {
			*sender = uint32(q.run.Superstep)
		}
	}
	h.add(held, h.buckets[:held.Len()])
}

// holdLists is holdSingles for a program without a combiner. It makes a call of each message, and then joins the calls
// that are left.
func (q *Queue) holdLists(h *holder, b *kernel.Batch) {
	singles := &h.singles
	singles.Calls, singles.Values = singles.Calls[:0], b.Values
	for _, call := range b.Calls {
		for i := range call.Count {
			single := kernel.Call{ID: call.ID, At: call.At + i, Count: 1, Vote: kernel.Halt}
			singles.Calls = append(singles.Calls, single)
		}
	}
	q.holdSingles(h, singles)
	due, calls := singles.Calls, b.Calls[:0]
	for _, call := range b.Calls {
		for call.Count = 0; len(due) > 0 && due[0].ID == call.ID; due, call.Count = due[1:], call.Count+1 {
			if to, from := int(call.At+call.Count), int(due[0].At); to < from {
				b.Values.From(to).Copy(b.Values.Range(from, from+1))
			}
		}
		if call.Count > 0 || call.Vote == kernel.StayAwake {
			calls = append(calls, call)
		}
	}
	b.Calls = calls
}

// Lowest returns the lowest bucket that holds anything, or else the greatest int. The queue may be nil.
func (q *Queue) Lowest() (bucket int, found bool) {
	bucket = math.MaxInt
	for i := 0; q != nil && i < len(q.holders); i++ {
		if heap := q.holders[i].heap; len(heap) > 0 {
			bucket, found = min(bucket, heap[0]), true
		}
	}
	return bucket, found
}

// Len returns the number of messages in the open bucket.
func (q *Queue) Len() (n int64) {
	for i := range q.holders {
		if bin, found := q.holders[i].bins[q.run.Bucket]; found {
			n += q.holders[i].counts[bin]
		}
	}
	return n
}

// Each shows to visit the messages that a worker holds in the open bucket. Visit may change them.
func (q *Queue) Each(worker int, visit func(kernel.Messages)) {
	h := &q.holders[worker]
	if bin, found := h.bins[q.run.Bucket]; found {
		h.lane.Request(bin)
		h.lane.Each(worker, bin, visit)
	}
}

// Drop empties the open bucket, which must be the lowest.
func (q *Queue) Drop() {
	for i := range q.holders {
		if h := &q.holders[i]; len(h.heap) > 0 && h.heap[0] == q.run.Bucket {
			h.dropLowest()
		}
	}
}

// EachHeld shows to visit all the messages that are held, with their buckets. The queue may be nil.
func (q *Queue) EachHeld(visit func(bucket int, messages kernel.Messages)) {
	for i := 0; q != nil && i < len(q.holders); i++ {
		h := &q.holders[i]
		sort.Ints(h.heap) // A sorted list is still a heap.
		for _, bucket := range h.heap {
			h.lane.Each(0, h.bins[bucket], func(messages kernel.Messages) { visit(bucket, messages) })
		}
	}
}

// Save implements [checkpoint.Part]. The queue may be nil.
func (q *Queue) Save(w *checkpoint.Writer) {
	w.Collect(func(put func([]byte)) {
		if q != nil {
			blobs := q.kernel.Kind.Blobs()
			q.EachHeld(func(bucket int, messages kernel.Messages) { put(blobs.Pack(bucket, messages)) })
		}
	})
}

// Load implements [checkpoint.Part]. It keeps the messages for this rank. The queue may be nil.
func (q *Queue) Load(r *checkpoint.Reader) {
	r.Each(func(blob []byte) {
		bucket, messages := q.kernel.Kind.Blobs().Unpack(blob)
		receivers := shuffle.To(messages)
		for i := range receivers.Len() {
			if q.run.Owns(q.run.Graph.Layout.Block(*receivers.At(i))) {
				q.holders[0].add(messages.Range(i, i+1), []int{bucket})
			}
		}
	})
}

// Close frees the memory. The queue may be nil.
func (q *Queue) Close() {
	if q != nil {
		q.pool.Close()
	}
}
