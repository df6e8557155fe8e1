package build

import (
	"bytes"
	"encoding/binary"
	"sync"
	"sync/atomic"

	"github.com/pregel-go/pregel/internal/base/mem"
	"github.com/pregel-go/pregel/internal/base/parallel"
	"github.com/pregel-go/pregel/spill"
)

const labelShards = 256

// A labelTable gives each label a handle: a number within its shard, times the number
// of shards, plus the shard. A shard that outgrows its share of memory moves its labels
// to scratch space, and starts afresh with the next number. So one label may get several
// handles, which [builder.rankLabels] brings together.
type labelTable struct {
	shards  []labelShard
	share   int // of each shard, in bytes
	dumps   *stash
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

// A dump is the labels that had the numbers from first on: their text, and then their
// lengths as varints. Once they are ranked, it is the number of each among the distinct ones.
type dump struct {
	item
	first       uint64
	count, text int
}

func (t *labelTable) init(budget *spill.Budget, scratch *spill.Scratch) {
	// Two fifths of the budget, on the heap and in slices that may be a quarter empty.
	share := min(max(budget.Available()/6/labelShards, int64(budget.PageSize()/32)), 32<<20)
	t.shards, t.share, t.account, t.dumps = make([]labelShard, labelShards), int(share), budget.NewAccount(), newStash(budget, scratch, 0)
}

func (t *labelTable) free() {
	t.shards = nil
	t.account.Close()
}

func (t *labelTable) settleAccount() { t.account.Charge(mem.HeapCost(t.unpaid.Swap(0))) }

func (t *labelTable) dump(s *labelShard) (err error) {
	d := dump{first: s.first, count: len(s.ends), text: len(s.text)}
	for number := range s.ends {
		s.text = binary.AppendUvarint(s.text, uint64(len(s.label(uint64(number)))))
	}
	d.item, err = t.dumps.put(s.text)
	s.dumps, s.first = append(s.dumps, d), s.first+uint64(d.count)
	s.reset()
	t.unpaid.Add(int64(mem.SizeOf[dump]()))
	return err
}

// each shows the labels of a dump, given its bytes.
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
	ends  []uint64 // of each label in text
	text  []byte
}

// size allows for the slots that so many labels need.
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
		if number := uint64(uint32(s.slots[i])) - 1; s.slots[i]>>32 == hash && bytes.Equal(s.label(number), label) {
			return number
		}
	}
	s.text = append(s.text, label...)
	s.ends = append(s.ends, uint64(len(s.text)))
	s.slots[i] = hash<<32 | uint64(len(s.ends))
	return uint64(len(s.ends) - 1)
}

// prefetch asks for what intern will read for some hashes. Each step needs the one before, and
// each would miss the cache, but those of many labels can do so at once.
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
			at[found] = number - 2 // whose end is its start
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
