package values

import (
	"encoding/binary"

	"github.com/pregel-go/pregel/internal/base/mem"
	"github.com/pregel-go/pregel/internal/base/parallel"
	"github.com/pregel-go/pregel/internal/engine/kernel"
	"github.com/pregel-go/pregel/internal/storage/keysort"
)

// On a graph without locality, each superstep of a search writes a few values in every page. If the values are paged,
// all the pages would go to the disk and back each time. But a vertex that retires in its first call needs no old
// value, and nobody reads its new one before the run ends. So such values are logged, and put in the array in one pass.

// A finalLog is the values of retired vertices that are not yet in the array.
type finalLog struct {
	// The key of a record is a block. The record is some places in that block, as 16 bits each, and then their values.
	records *keysort.Sorter
	// inPlace says for each block whether a vertex has been computed there without retiring. In any other block, all
	// the vertices that can still be computed have the zero value.
	inPlace []bool
	workers []blankBlock
}

// A blankBlock is zero values, on which a worker computes a block that is not in place.
type blankBlock struct {
	values  mem.Slice
	open    bool
	places  []uint16 // the vertices that have been computed since the block was opened
	staying bool     // One of them has not retired.
	record  []byte
	_       parallel.Pad
}

// LogFinalValues has a paged store log the values of retired vertices, and returns how much of some memory that takes.
// All the values must still be zero, and no vertex may come back once it has retired.
func (s *Store) LogFinalValues(memory int64) (taken int64) {
	if !s.Paged() {
		return 0
	}
	s.final = &finalLog{
		records: keysort.New(s.run.Budget, s.run.Workers, memory),
		inPlace: make([]bool, len(s.blocks)), workers: make([]blankBlock, s.run.Workers),
	}
	for i := range s.final.workers {
		s.final.workers[i].values = s.codec.Type.Make(s.layout.Largest())
	}
	return memory
}

// isBlank reports whether a block is computed on a blank block. The log may be nil.
func (f *finalLog) isBlank(block int) bool { return f != nil && !f.inPlace[block] }

func (f *finalLog) open(worker, size int) mem.Slice {
	b := &f.workers[worker]
	b.open, b.staying, b.places = true, false, b.places[:0]
	return b.values.Head(size)
}

// Note is told of each batch of calls that a worker has made in its open block, which starts at the vertex first.
func (s *Store) Note(worker int, first uint32, calls []kernel.Call) {
	if s.final == nil || !s.final.workers[worker].open {
		return
	}
	b := &s.final.workers[worker]
	for i := range calls {
		b.places = append(b.places, uint16(calls[i].ID-first))
		b.staying = b.staying || calls[i].Vote != kernel.Retire
	}
}

// close takes the values out of a worker's blank block. They go to the log, or else to the block's part of the array.
func (f *finalLog) close(worker, block int, array mem.Slice) {
	b := &f.workers[worker]
	size, values := array.Type().Size, b.values.Bytes()
	b.open, b.record = false, append(b.record[:0], mem.Bytes(b.places)...)
	for _, place := range b.places {
		value := values[int(place)*size:][:size]
		b.record = append(b.record, value...)
		clear(value)
	}
	if b.staying {
		f.inPlace[block] = true
		applyRecord(array, b.record)
	} else {
		f.records.Lane(worker).Add(uint64(block), b.record)
	}
}

func applyRecord(block mem.Slice, record []byte) {
	size, to := block.Type().Size, block.Bytes()
	n := len(record) / (2 + size)
	for i := range n {
		place := int(binary.NativeEndian.Uint16(record[2*i:]))
		copy(to[place*size:], record[2*n+i*size:][:size])
	}
}

// endLog puts the logged values in the array, which all blocks are computed in from then on.
func (s *Store) endLog() {
	if s.final == nil {
		return
	}
	s.final.records.Settle()
	s.own.Scan(true)
	for block, record := range s.final.records.All() {
		applyRecord(s.blocks[block].ready, record)
	}
	s.final.free()
	s.final = nil
}

// free releases the log, which may be nil.
func (f *finalLog) free() {
	if f != nil {
		_ = f.records.Close() // A directory that cannot be removed is swept up by a later run.
	}
}
