package build

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"runtime/debug"
	"slices"
	"strconv"
	"sync"
	"sync/atomic"

	"github.com/cespare/xxhash/v2"

	"github.com/pregel-go/pregel/internal/csr"
	"github.com/pregel-go/pregel/internal/fault"
	"github.com/pregel-go/pregel/internal/mem"
	"github.com/pregel-go/pregel/internal/parallel"
	"github.com/pregel-go/pregel/spill"
)

const labelShards = 256

// A labelTable gives each distinct label a handle: its number within its shard,
// times the number of shards, plus the shard. It holds no pointer per label, so
// it costs the collector nothing.
type labelTable struct {
	shards  []labelShard
	account *spill.Account
	limit   int64        // of the budget
	unpaid  atomic.Int64 // bytes not yet charged
}

type labelShard struct {
	mu    sync.Mutex
	slots []uint64 // open addressing: 32 bits of hash above the number plus one
	ends  []uint64 // of each label in text
	text  []byte
	_     parallel.Pad
}

func (t *labelTable) init(budget *spill.Budget) {
	t.shards, t.account, t.limit = make([]labelShard, labelShards), budget.NewAccount(), budget.Limit()
}

func (t *labelTable) free() {
	var bytes int64
	for i := range t.shards {
		bytes += t.shards[i].bytes()
	}
	t.shards = nil
	t.account.Close()
	if bytes > t.limit/32 {
		debug.FreeOSMemory() // the budget is about to give this room to arrays outside the heap
	}
}

func (t *labelTable) settleAccount() error {
	if owed := t.unpaid.Swap(0); owed > 0 {
		return t.account.Require(mem.HeapCost(owed), "holding the vertex labels read so far")
	}
	return nil
}

// Intern returns the handle of a label, for a labelled Batch.
func (in *Input) Intern(label []byte) uint64 {
	hash := xxhash.Sum64(label)
	s := &in.labels.shards[hash%labelShards]
	s.mu.Lock()
	before := s.bytes()
	number := s.intern(label, hash>>32)
	if grown := s.bytes() - before; grown != 0 {
		in.labels.unpaid.Add(grown)
	}
	s.mu.Unlock()
	return number*labelShards + hash%labelShards
}

// InternNumber is Intern for the decimal form of a number.
func (in *Input) InternNumber(id uint64) uint64 {
	var digits [20]byte
	return in.Intern(strconv.AppendUint(digits[:0], id, 10))
}

func (s *labelShard) bytes() int64 { return int64(8*cap(s.slots) + 8*cap(s.ends) + cap(s.text)) }

func (s *labelShard) label(number uint64) []byte {
	if number == 0 {
		return s.text[:s.ends[0]]
	}
	return s.text[s.ends[number-1]:s.ends[number]]
}

func (s *labelShard) intern(label []byte, hash uint64) (number uint64) {
	if 4*len(s.ends) >= 3*len(s.slots) {
		s.grow()
	}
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

func (s *labelShard) grow() {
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

func (t *labelTable) count() (labels int, text int64) {
	for i := range t.shards {
		labels, text = labels+len(t.shards[i].ends), text+int64(len(t.shards[i].text))
	}
	return labels, text
}

func (t *labelTable) label(handle uint64) []byte {
	return t.shards[handle%labelShards].label(handle / labelShards)
}

// rankLabels ranks a graph that has at least one label. Its numbers are then
// labels too, and all are in the order of their bytes.
func (b *builder) rankLabels() ranker {
	table := &b.in.labels
	b.eachID(func(ids []uint64, labelled bool) {
		for i := 0; !labelled && i < len(ids); i++ {
			b.in.InternNumber(ids[i])
		}
		fault.Check(table.settleAccount())
	})
	n, textBytes := table.count()
	b.setVertices(uint64(n))

	sorted := b.sortLabels(n)
	ends := reserve[uint64](b, &b.lasting, n)
	text := reserve[byte](b, &b.lasting, int(textBytes))[:0]
	ranks := make([][]uint32, labelShards)
	all := reserve[uint32](b, &b.ranking, n)
	for i := range ranks {
		ranks[i], all = all[:len(table.shards[i].ends)], all[len(table.shards[i].ends):]
	}
	for rank, key := range sorted {
		text = append(text, table.label(key.handle)...)
		ends[rank], ranks[key.handle%labelShards][key.handle/labelShards] = uint64(len(text)), uint32(rank)
	}
	b.names.Naming = csr.Naming{Kind: csr.Labels, TextBytes: textBytes}
	b.names.Numbers, b.names.Text = csr.ColumnOf(ends), csr.ColumnOf(text)

	return func(ids []uint64, labelled bool) {
		for i, handle := range ids {
			if !labelled {
				handle = b.in.InternNumber(handle)
			}
			ids[i] = uint64(ranks[handle%labelShards][handle/labelShards])
		}
	}
}

// A labelKey holds eight bytes of a label beside its handle, so that sorting
// compares numbers in cache instead of chasing labels.
type labelKey struct{ word, handle uint64 }

func (b *builder) sortLabels(n int) []labelKey {
	table := &b.in.labels
	keys := reserve[labelKey](b, &b.ranking, n)[:0]
	for i := range table.shards {
		for number := range table.shards[i].ends {
			keys = append(keys, labelKey{handle: uint64(number*labelShards + i)})
		}
	}
	b.sortFrom(keys, 0)
	return keys
}

// sortFrom sorts labels that agree in their first depth bytes.
func (b *builder) sortFrom(keys []labelKey, depth int) {
	table := &b.in.labels
	if len(keys) < 16 || depth > 256 {
		slices.SortFunc(keys, func(x, y labelKey) int { return bytes.Compare(table.label(x.handle), table.label(y.handle)) })
		return
	}
	b.checkContext()
	for i := range keys {
		var word [8]byte
		label := table.label(keys[i].handle)
		copy(word[:], label[min(depth, len(label)):])
		keys[i].word = binary.BigEndian.Uint64(word[:])
	}
	slices.SortFunc(keys, func(x, y labelKey) int { return cmp.Compare(x.word, y.word) })
	for lo, hi := 0, 0; lo < len(keys); lo = hi {
		for hi < len(keys) && keys[hi].word == keys[lo].word {
			hi++
		}
		if hi-lo > 1 {
			b.sortFrom(keys[lo:hi], depth+8)
		}
	}
}
