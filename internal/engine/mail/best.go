package mail

import (
	"github.com/pregel-go/pregel/internal/base/bitset"
	"github.com/pregel-go/pregel/internal/base/mem"
	"github.com/pregel-go/pregel/internal/engine/buckets"
	"github.com/pregel-go/pregel/internal/engine/checkpoint"
	"github.com/pregel-go/pregel/internal/engine/env"
	"github.com/pregel-go/pregel/internal/engine/kernel"
	"github.com/pregel-go/pregel/internal/engine/schedule"
	"github.com/pregel-go/pregel/internal/storage/shuffle"
)

// best is the best message that each vertex has had so far, under an improving combiner. Under any other combiner it
// is empty. For a vertex of another rank, it has the least message that this rank has sent the vertex.
type best struct {
	run    *env.Run
	values mem.Slice
	worst  mem.Slice // the one value with which each entry starts
}

func bestCost(r *env.Run, k *kernel.Kernel) int64 {
	if k.Improving == nil {
		return 0
	}
	return r.Cost(k.Type, r.Near)
}

func newBest(r *env.Run, k *kernel.Kernel, s *schedule.Schedule) *best {
	b := &best{run: r}
	if k.Improving == nil {
		return b
	}
	b.worst = k.Improving.Worst
	if !r.Alone() {
		b.values = r.MakeDirty(k.Type, r.Near)
		for lo, hi := range r.Ranges(r.Near) {
			b.values.Range(lo, hi).Fill(b.worst)
		}
		return b
	}
	var filled bool
	b.values, filled = r.Arena.MakeFor(b.worst, r.Graph.Vertices)
	if !filled {
		s.AllDue()
		s.EachBlock(int64(r.Graph.Vertices), schedule.Phase{Run: func(_, block int) {
			r.Part(b.values, block, 1).Fill(b.worst)
		}})
	}
	return b
}

// Save implements [checkpoint.Part].
func (b *best) Save(w *checkpoint.Writer) { w.PutByVertex(b.values, 1) }

// Load implements [checkpoint.Part].
func (b *best) Load(r *checkpoint.Reader) { r.FillByVertex(b.values, 1, b.run.Owned) }

// wipe leaves the array as it was at the start, so that a later run need not fill it. A vertex has a best message
// only if it has been visited, or if that message is still held in a bucket.
func (b *best) wipe(visited *bitset.Paged, held *buckets.Queue) {
	if b.values.Len() == 0 {
		return
	}
	held.EachHeld(func(_ int, messages kernel.Messages) {
		receivers := shuffle.To(messages)
		for i := range receivers.Len() {
			b.values.From(int(*receivers.At(i))).Copy(b.worst)
		}
	})
	b.run.Arena.Wipe(b.values, b.worst, visited.Ranges(64))
}
