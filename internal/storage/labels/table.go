// Package labels gives ordinals to the text labels of a graph that is being built, in parallel and in bounded memory.
//
// While the edges are read, a [Table] replaces each label by a number, its handle. Then [Table.Sort] and
// [Sorted.Merge] put the distinct labels in the order of their bytes, and [Ordinals] turns handles into ordinals.
package labels

import (
	"bytes"
	"encoding/binary"
	"sync"
	"sync/atomic"

	"github.com/pregel-go/pregel/internal/base/mem"
	"github.com/pregel-go/pregel/internal/base/parallel"
	"github.com/pregel-go/pregel/internal/storage/stash"
	"github.com/pregel-go/pregel/spill"
)

const labelShards = 256

// A Table gives each label a handle: a number within its shard, times the number of shards, plus the shard. A shard
// that outgrows its share of memory moves its labels to scratch space, and starts afresh with the next number. So one
// label may get several handles, which all translate to the same ordinal.
type Table struct {
	budget  *spill.Budget
	scratch *spill.Scratch
	shards  []labelShard
	share   int // the bytes of memory that each shard may take
	dumps   *stash.Stash
	account *spill.Account
	unpaid  atomic.Int64 // bytes not yet charged
	used    atomic.Bool
}

type labelShard struct {
	mu sync.Mutex
	labelSet
	first uint64 // number of the first label in the set
	dumps []dump
	_     parallel.Pad
}

// A dump holds the labels of a shard that had the numbers from first on: their text, and then their lengths as varints.
// Once the shard has been sorted, the dump holds the number of each label among the shard's distinct labels.
// If the ordinals do not fit in memory, the dump at last holds the ordinal of each label.
type dump struct {
	stash.Item
	first       uint64
	count, text int
}

// NewTable returns an empty table, which must be closed or freed.
func NewTable(budget *spill.Budget, scratch *spill.Scratch) *Table {
	// The shards take two fifths of the budget, as they are on the heap and in slices that may be a quarter empty.
	share := min(max(budget.Available()/6/labelShards, int64(budget.PageSize()/32)), 32<<20)
	return &Table{
		budget: budget, scratch: scratch, account: budget.NewAccount(),
		shards: make([]labelShard, labelShards), share: int(share), dumps: stash.New(budget, scratch, 0),
	}
}

// Used reports whether any label has been interned.
func (t *Table) Used() bool { return t.used.Load() }

// Flush writes out the labels that have been moved to scratch space. It must be called before Sort.
func (t *Table) Flush() error { return t.dumps.Flush() }

// Close frees the table's memory and its part of the scratch space.
func (t *Table) Close() {
	for i := range t.shards {
		for _, d := range t.shards[i].dumps {
			t.dumps.Free(d.Item)
		}
	}
	t.Free()
}

// Free frees only the table's memory, for a caller that is about to close the whole scratch space.
func (t *Table) Free() {
	t.shards = nil
	t.account.Close()
}

// SettleAccount charges the budget for the memory by which the table has grown since the last call.
func (t *Table) SettleAccount() { t.account.Charge(mem.HeapCost(t.unpaid.Swap(0))) }

func (t *Table) dump(s *labelShard) (err error) {
	d := dump{first: s.first, count: len(s.ends), text: len(s.text)}
	for number := range s.ends {
		s.text = binary.AppendUvarint(s.text, uint64(len(s.label(uint64(number)))))
	}
	d.Item, err = t.dumps.Put(s.text)
	s.dumps, s.first = append(s.dumps, d), s.first+uint64(d.count)
	s.reset()
	t.unpaid.Add(int64(mem.SizeOf[dump]()))
	return err
}

// each passes the labels of a dump to visit, given the dump's bytes.
func (d *dump) each(data []byte, visit func(label []byte)) {
	for text, lengths := data[:d.text], data[d.text:]; len(lengths) > 0; {
		length, width := binary.Uvarint(lengths)
		visit(text[:length])
		text, lengths = text[length:], lengths[width:]
	}
}

// A labelSet numbers distinct labels from 0. It holds no pointer per label, so it
// costs the collector nothing.
type labelSet struct {
	slots []uint64 // open addressing: 32 bits of hash above the number plus one
	ends  []uint64 // the end of each label in text
	text  []byte
}

// size returns the bytes that the labels take, with the slots that they need.
func (s *labelSet) size() int { return 24*len(s.ends) + len(s.text) }

func (s *labelSet) capacity() int64 { return int64(8*cap(s.slots) + 8*cap(s.ends) + cap(s.text)) }

func (s *labelSet) reset() {
	clear(s.slots)
	s.ends, s.text = s.ends[:0], s.text[:0]
}

func (s *labelSet) label(number uint64) []byte {
	if number == 0 {
		return s.text[:s.ends[0]]
	}
	return s.text[s.ends[number-1]:s.ends[number]]
}

func (s *labelSet) intern(label []byte, hash uint64) (number uint64) {
	if 4*len(s.ends) >= 3*len(s.slots) {
		s.grow()
	}
	hash >>= 32 // the low bits chose the shard
	mask := uint64(len(s.slots) - 1)
	i := hash & mask
	for ; s.slots[i] != 0; i = (i + 1) & mask {
		number := uint64(uint32(s.slots[i])) - 1
		if s.slots[i]>>32 == hash && bytes.Equal(s.label(number), label) {
			return number
		}
	}
	s.text = append(s.text, label...)
	s.ends = append(s.ends, uint64(len(s.text)))
	s.slots[i] = hash<<32 | uint64(len(s.ends))
	return uint64(len(s.ends) - 1)
}

// prefetch asks for the memory that intern will read for some hashes. For one label, each read needs the read before it
// and would miss the cache, but the misses of many labels can overlap.
func (s *labelSet) prefetch(hashes []uint64) {
	var buffer [64]uint32
	at, found := buffer[:min(len(hashes), len(buffer))], 0
	if len(s.slots) == 0 {
		return
	}
	for i := range at {
		at[i] = uint32(hashes[i]>>32) & uint32(len(s.slots)-1)
	}
	mem.Prefetch(s.slots, at)
	for i, slot := range at {
		for s.slots[slot] != 0 && s.slots[slot]>>32 != hashes[i]>>32 {
			slot = (slot + 1) & uint32(len(s.slots)-1)
		}
		if number := uint32(s.slots[slot]); number > 1 {
			at[found] = number - 2 // the label before, whose end is this label's start
			found++
		}
	}
	mem.Prefetch(s.ends, at[:found])
	for i, before := range at[:found] {
		at[i] = uint32(s.ends[before])
	}
	mem.Prefetch(s.text, at[:found])
}

func (s *labelSet) grow() {
	slots := make([]uint64, max(8, 2*len(s.slots)))
	mask := uint64(len(slots) - 1)
	for _, slot := range s.slots {
		if slot != 0 {
			i := slot >> 32 & mask
			for slots[i] != 0 {
				i = (i + 1) & mask
			}
			slots[i] = slot
		}
	}
	s.slots = slots
}
