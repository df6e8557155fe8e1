package labels

import (
	"cmp"
	"encoding/binary"
	"math"
	"slices"
	"strconv"

	"github.com/cespare/xxhash/v2"
)

// A Buffer holds the text of some labels until [Table.Intern] replaces them by handles. It is for one goroutine.
type Buffer struct {
	Text []byte

	hashes, sorted []uint64
	places         []*uint64 // where each id is kept, in the order of sorted
}

// Add copies a label, and returns an id that stands for the label until the buffer is interned.
func (l *Buffer) Add(label []byte) uint64 {
	l.Text = append(l.Text, label...)
	return uint64(len(l.Text))<<32 | uint64(len(label))
}

// AddNumber adds the decimal digits of a number as a label.
func (l *Buffer) AddNumber(id uint64) uint64 {
	var digits [20]byte
	return l.Add(strconv.AppendUint(digits[:0], id, 10))
}

// AddBigEndian adds the eight bytes of a number as a label. Such labels are sorted as their numbers are.
func (l *Buffer) AddBigEndian(id uint64) uint64 {
	l.Text = binary.BigEndian.AppendUint64(l.Text, id)
	return uint64(len(l.Text))<<32 | 8
}

func (l *Buffer) label(id uint64) []byte { return l.Text[id>>32-id&math.MaxUint32 : id>>32] }

// Intern replaces, in each list, the ids of a buffer's labels by handles, and empties the buffer. It goes shard by
// shard, and so takes each lock once. It is safe for concurrent use.
func (t *Table) Intern(l *Buffer, lists ...[]uint64) (err error) {
	var ends [labelShards + 1]int
	l.hashes = l.hashes[:0]
	for _, ids := range lists {
		for _, id := range ids {
			hash := xxhash.Sum64(l.label(id))
			l.hashes = append(l.hashes, hash)
			ends[hash%labelShards+1]++
		}
	}
	for shard := range labelShards {
		ends[shard+1] += ends[shard]
	}
	n, hashes := len(l.hashes), l.hashes
	l.sorted = slices.Grow(l.sorted[:0], n)[:n]
	l.places = slices.Grow(l.places[:0], n)[:n]
	for _, ids := range lists {
		for i := range ids {
			at := &ends[hashes[i]%labelShards]
			l.sorted[*at], l.places[*at] = hashes[i], &ids[i]
			*at++
		}
		hashes = hashes[len(ids):]
	}
	for shard, lo := 0, 0; shard < labelShards; shard, lo = shard+1, ends[shard] {
		if hi := ends[shard]; lo < hi {
			err = cmp.Or(err, t.internShard(shard, l, l.sorted[lo:hi], l.places[lo:hi]))
		}
	}
	l.Text = l.Text[:0]
	return err
}

func (t *Table) internShard(shard int, l *Buffer, hashes []uint64, ids []*uint64) (err error) {
	s := &t.shards[shard]
	s.mu.Lock()
	defer s.mu.Unlock()
	before := s.capacity()
	for i, id := range ids {
		if i%64 == 0 {
			s.prefetch(hashes[i:])
		}
		*id = (s.first+s.intern(l.label(*id), hashes[i]))*labelShards + uint64(shard)
		if s.size() > t.share {
			err = cmp.Or(t.dump(s), err)
		}
	}
	if grown := s.capacity() - before; grown != 0 {
		t.unpaid.Add(grown)
		t.used.Store(true)
	}
	return err
}
