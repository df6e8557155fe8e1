package shared

import (
	"encoding/binary"
	"math/bits"

	"github.com/pregel-go/pregel/internal/base/bitset"
	"github.com/pregel-go/pregel/internal/base/codec"
	"github.com/pregel-go/pregel/internal/base/mem"
	"github.com/pregel-go/pregel/internal/base/parallel"
	"github.com/pregel-go/pregel/internal/engine/checkpoint"
	"github.com/pregel-go/pregel/internal/engine/core"
	"github.com/pregel-go/pregel/internal/engine/env"
	"github.com/pregel-go/pregel/internal/engine/schedule"
)

// A Board is one value per vertex that every vertex can read.
type Board struct {
	Posted  mem.Slice
	run     *env.Run
	codec   codec.Codec
	pending mem.Slice
	changed bitset.Set
	workers []changedWords
	apply   func(worker, _ int)
}

type changedWords struct {
	list []uint32
	_    parallel.Pad
}

// InitBoard adds a board to the state of a run.
func InitBoard[T any](b *Board, s *State) {
	b.init(s, mem.TypeFor[T](), func(worker, _ int) {
		w, posted, pending := &b.workers[worker], mem.Typed[T](b.Posted), mem.Typed[T](b.pending)
		for _, word := range w.list {
			for rest := b.changed[word]; rest != 0; rest &= rest - 1 {
				v := word*64 + uint32(bits.TrailingZeros64(rest))
				posted[v] = pending[v]
			}
			b.changed[word] = 0
		}
		w.list = w.list[:0]
	})
}

func (b *Board) init(s *State, t *mem.Type, apply func(worker, _ int)) {
	b.run, b.codec, b.apply = s.Run, codec.For(t), apply
	s.members = append(s.members, b)
}

// Post sets the entry of the vertex being computed, from the next superstep on.
func Post[T any](b *Board, c *core.Context, value T) {
	if b.run != c.Run {
		panic(ofAnotherRun)
	}
	word := &b.changed[c.ID/64]
	if *word == 0 {
		w := &b.workers[c.Worker]
		w.list = append(w.list, c.ID/64)
	}
	*word |= 1 << (c.ID % 64)
	(*mem.Ref[T](&b.pending))[c.ID] = value
}

// Cost returns the memory that the board takes.
func (b *Board) Cost() int64 {
	n := b.run.Graph.Vertices
	return b.codec.Type.Cost(n) + b.run.Cost(b.codec.Type, b.run.Owned) + mem.Cost[uint64](bitset.Words(n))
}

// Reserve takes the memory that Cost has named.
func (b *Board) Reserve() {
	r, n := b.run, b.run.Graph.Vertices
	b.Posted, b.pending = r.Arena.Make(b.codec.Type, n), r.MakeDirty(b.codec.Type, r.Owned)
	b.changed, b.workers = mem.Make[uint64](&r.Arena, bitset.Words(n)), make([]changedWords, r.Workers)
	for i := range b.workers {
		b.workers[i].list = parallel.Apart[uint32]()
	}
}

// Allow takes nothing, as a board is never spilled.
func (*Board) Allow(int64) int64 { return 0 }

// export passes each run of changed entries as its first vertex and its length, as varints, and its values.
func (b *Board) export(put func([]byte)) {
	var blob []byte
	for i := range b.workers {
		for _, word := range b.workers[i].list {
			for rest := b.changed[word]; rest != 0; {
				low := bits.TrailingZeros64(rest)
				first, length := 64*int(word)+low, bits.TrailingZeros64(^(rest >> low))
				blob = binary.AppendUvarint(binary.AppendUvarint(blob, uint64(first)), uint64(length))
				blob, rest = b.codec.Append(blob, b.pending.Range(first, first+length)), rest&^bitset.Below(low+length)
			}
			if len(blob) >= 64<<10 {
				put(blob)
				blob = blob[:0]
			}
		}
	}
	if len(blob) > 0 {
		put(blob)
	}
}

func (b *Board) adopt(blob []byte) {
	for len(blob) > 0 {
		first, one := binary.Uvarint(blob)
		length, two := binary.Uvarint(blob[one:])
		blob = b.codec.Decode(b.Posted.Range(int(first), int(first+length)), blob[one+two:])
	}
}

func (b *Board) commit(workers *schedule.Schedule) {
	work := 0
	for i := range b.workers {
		work += len(b.workers[i].list)
	}
	if work > 0 {
		workers.EachWorker(int64(work), b.apply)
	}
}

// Save implements [checkpoint.Part].
func (b *Board) Save(w *checkpoint.Writer) { w.PutByVertex(b.Posted, 1) }

// Load implements [checkpoint.Part].
func (b *Board) Load(r *checkpoint.Reader) { r.FillByVertex(b.Posted, 1, nil) }

func (b *Board) wipe(visited *bitset.Paged) {
	b.run.Arena.Wipe(b.Posted, mem.Slice{}, visited.Ranges(64))
	b.run.Arena.Wipe(mem.SliceOf(b.changed), mem.Slice{}, visited.Ranges(1))
}

// Release forgets the memory, which is about to be freed.
func (b *Board) Release() { *b = Board{} }
