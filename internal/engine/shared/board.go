package shared

import (
	"encoding/binary"
	"math/bits"

	"github.com/pregel-go/pregel/internal/base/bitset"
	"github.com/pregel-go/pregel/internal/base/codec"
	"github.com/pregel-go/pregel/internal/base/mem"
	"github.com/pregel-go/pregel/internal/base/paging"
	"github.com/pregel-go/pregel/internal/base/parallel"
	"github.com/pregel-go/pregel/internal/engine/checkpoint"
	"github.com/pregel-go/pregel/internal/engine/core"
	"github.com/pregel-go/pregel/internal/engine/env"
	"github.com/pregel-go/pregel/internal/engine/schedule"
)

// A Board is one value per vertex that every vertex can read.
type Board struct {
	Posted  env.Array
	run     *env.Run
	codec   codec.Codec
	pending env.Array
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
		w, posted, pending := &b.workers[worker], mem.Typed[T](b.Posted.Slice), mem.Typed[T](b.pending.Slice)
		var ahead paging.Window
		for i, word := range w.list {
			if b.Posted.Paged() > 0 && i%wordsAtOnce == 0 {
				b.readAhead(&ahead, w.list, i)
			}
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
	(*mem.Ref[T](&b.pending.Slice))[c.ID] = value
}

// wordsAtOnce is how many of the changed words are applied between two looks ahead.
const wordsAtOnce = 16

// readAhead requests the blocks of the changed words that come after word i of a list.
func (b *Board) readAhead(ahead *paging.Window, words []uint32, i int) {
	blockOf := b.run.Graph.Layout.BlockOf
	ahead.Advance(i/wordsAtOnce, (len(words)+wordsAtOnce-1)/wordsAtOnce, func(group int) (bytes int64) {
		for j := group * wordsAtOnce; j < min(len(words), (group+1)*wordsAtOnce); j++ {
			if block := blockOf[words[j]]; j == 0 || block != blockOf[words[j-1]] {
				bytes += b.request(int(block))
			}
		}
		return bytes
	})
}

// Cost returns the memory that the board must have.
func (b *Board) Cost() int64 {
	bytes := b.run.BitmapCost()
	if !b.codec.Flat() {
		bytes += b.bothArrays()
	}
	return bytes
}

func (b *Board) arrayCost() int64 {
	if !b.codec.Flat() {
		return 0
	}
	return b.bothArrays()
}

func (b *Board) bothArrays() int64 {
	return b.run.Cost(b.codec.Type, nil) + b.run.Cost(b.codec.Type, b.run.Owned)
}

func (b *Board) request(block int) int64 { return b.Posted.Request(block) + b.pending.Request(block) }

// Reserve takes the memory that Cost has named, and a share of the board's arrays.
func (b *Board) Reserve(share env.Share) {
	r := b.run
	b.Posted, b.pending = r.NewArray(b.codec.Type, share), r.NewDirtyArray(b.codec.Type, r.Owned, share)
	b.changed, b.workers = r.NewBitmap(env.Whole), make([]changedWords, r.Workers)
	for i := range b.workers {
		b.workers[i].list = parallel.Apart[uint32]()
	}
}

// Allow takes nothing, as Reserve has taken all that the board needs.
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
		if work > len(b.changed)/8 {
			b.pending.Discard()
		}
	}
}

// Save implements [checkpoint.Part].
func (b *Board) Save(w *checkpoint.Writer) { w.PutByVertex(b.Posted.Slice, 1) }

// Load implements [checkpoint.Part].
func (b *Board) Load(r *checkpoint.Reader) { r.FillByVertex(b.Posted.Slice, 1, nil) }

func (b *Board) wipe(visited *bitset.Paged) {
	b.run.Arena.Wipe(b.Posted.Slice, mem.Slice{}, visited.Ranges(64))
	b.run.Arena.Wipe(mem.SliceOf(b.changed), mem.Slice{}, visited.Ranges(1))
}

// Release forgets the memory, which is about to be freed.
func (b *Board) Release() { *b = Board{} }
