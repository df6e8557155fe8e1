package keysort

import (
	"bytes"
	"encoding/binary"
	"iter"

	"github.com/pregel-go/pregel/internal/base/fault"
	"github.com/pregel-go/pregel/internal/base/mem"
	"github.com/pregel-go/pregel/spill"
)

// A run is sorted records. Its level counts the merges that have made it.
type run struct {
	pieces []piece
	last   uint64 // the key of the last record
	level  int
}

// A piece is consecutive records of a run, in memory or in scratch space. Each record follows two varints: how far its
// key lies above the one before it in the piece, and its length.
type piece struct {
	data   []byte
	extent spill.Extent
}

// write makes a run of sorted records.
func (l *Lane) write(level int, records iter.Seq2[uint64, []byte]) run {
	s, r := l.sorter, run{level: level}
	var data []byte
	var last uint64
	written := 0
	for key, record := range records {
		if len(data) >= s.pieceBytes {
			r.pieces = append(r.pieces, l.keep(data))
			data, last = data[:0], 0
		}
		data = binary.AppendUvarint(data, key-last)
		data = append(binary.AppendUvarint(data, uint64(len(record))), record...)
		last, r.last = key, key
		written++
		if written == s.Keep {
			if l.Wants(key) {
				l.bound, l.bounded = key, true
			}
			break
		}
	}
	r.pieces = append(r.pieces, l.keep(data))
	fault.Check(l.packer.Flush())
	return r
}

// keep copies a piece to memory if the lane has room, and otherwise to scratch space.
func (l *Lane) keep(data []byte) piece {
	if size := int64(len(data)); l.resident+size <= l.sorter.residentBytes {
		l.resident += size
		l.sorter.account.Charge(mem.HeapCost(size))
		return piece{data: bytes.Clone(data)}
	}
	extent, err := l.packer.Add(data)
	fault.Check(err)
	return piece{extent: extent}
}

func (l *Lane) free(r run) {
	for _, p := range r.pieces {
		l.resident -= int64(len(p.data))
		l.sorter.account.Charge(-mem.HeapCost(int64(len(p.data))))
		l.sorter.scratch.Free(p.extent)
	}
}

// A cursor is a place in a run.
type cursor struct {
	key    uint64
	age    int // the run's place among those that are being merged
	record []byte
	rest   []byte // what follows the record in its piece
	pieces []piece
	buffer []byte
}

func (c *cursor) before(other *cursor) bool {
	return c.key < other.key || c.key == other.key && c.age < other.age
}

// advance moves to the next record, and reports whether there is one.
func (c *cursor) advance(scratch *spill.Scratch) bool {
	if len(c.rest) == 0 {
		if len(c.pieces) == 0 {
			return false
		}
		c.open(scratch)
	}
	step, first := binary.Uvarint(c.rest)
	length, second := binary.Uvarint(c.rest[first:])
	c.key += step
	c.record = c.rest[first+second:][:length]
	c.rest = c.rest[first+second+len(c.record):]
	return true
}

// open begins the next piece, and starts to read the piece after it.
func (c *cursor) open(scratch *spill.Scratch) {
	next := c.pieces[0]
	c.key, c.rest, c.pieces = 0, next.data, c.pieces[1:]
	if len(c.pieces) > 0 {
		scratch.Prefetch(c.pieces[0].extent)
	}
	if next.data == nil {
		var err error
		c.buffer, err = scratch.Load(next.extent, c.buffer)
		fault.Check(err)
		c.rest = c.buffer
	}
}

// merge yields the records of some runs in order. Of equal keys, that of the earlier run comes first.
func (s *Sorter) merge(runs []run) iter.Seq2[uint64, []byte] {
	return func(yield func(uint64, []byte) bool) {
		var heap []*cursor
		for age, r := range runs {
			if c := (&cursor{age: age, pieces: r.pieces}); c.advance(s.scratch) {
				heap = append(heap, c)
			}
		}
		for i := len(heap)/2 - 1; i >= 0; i-- {
			siftDown(heap, i)
		}
		for len(heap) > 0 && yield(heap[0].key, heap[0].record) {
			if !heap[0].advance(s.scratch) {
				last := len(heap) - 1
				heap[0], heap = heap[last], heap[:last]
			}
			siftDown(heap, 0)
		}
	}
}

func siftDown(heap []*cursor, at int) {
	for child := 2*at + 1; child < len(heap); at, child = child, 2*child+1 {
		if child+1 < len(heap) && heap[child+1].before(heap[child]) {
			child++
		}
		if heap[at].before(heap[child]) {
			return
		}
		heap[at], heap[child] = heap[child], heap[at]
	}
}
