package values

import (
	"encoding/binary"
	"sync/atomic"

	"github.com/pregel-go/pregel/internal/base/fault"
	"github.com/pregel-go/pregel/internal/base/mem"
	"github.com/pregel-go/pregel/internal/base/paging"
	"github.com/pregel-go/pregel/internal/base/parallel"
	"github.com/pregel-go/pregel/spill"
)

// This file keeps values that hold pointers. An encoded block is its values in a row, and then the offset of each,
// so that one value can be read alone.

type encodedState struct {
	scratch *spill.Scratch
	weight  atomic.Int64 // the memory of the blocks that are ready
	workers []buffers
}

type encodedBlock struct {
	extent spill.Extent // zero as long as all the values are zero
	stored []byte       // the bytes of the extent, once the run has ended
	// What the values of a ready block point to is weighed again after every so many calls.
	weight    int64
	unweighed int
}

// buffers is where one worker decodes and encodes a block.
type buffers struct {
	values  mem.Slice
	encoded []byte
	starts  []uint32
	packer  *spill.Packer
	_       parallel.Pad
}

// startEncoding makes the first blocks of this rank ready, as far as the allowance goes.
func (s *Store) startEncoding() {
	t := s.codec.Type
	s.encoded.scratch = s.run.Scratch
	s.encoded.workers = make([]buffers, s.run.Workers)
	for i := range s.encoded.workers {
		s.encoded.workers[i] = buffers{values: t.Empty(), packer: s.run.Scratch.NewPacker()}
	}
	for block := range s.blocks {
		if !s.run.Owns(block) {
			continue
		}
		if s.encoded.weight.Load()+t.Cost(s.layout.Size(block)) > s.Allowance {
			return
		}
		s.makeReady(block)
	}
}

func (s *Store) makeReady(block int) {
	s.blocks[block].ready = s.codec.Type.Make(s.layout.Size(block))
	s.weigh(&s.blocks[block])
}

// staysReady reports whether a block is ready, and may stay so now that its values may point to more.
func (s *Store) staysReady(b *blockValues, changed int) bool {
	if b.ready.Len() == 0 {
		return false
	}
	b.unweighed += changed
	if b.unweighed < b.ready.Len()/8 || s.weigh(b) <= s.Allowance {
		return true
	}
	b.ready = mem.Slice{}
	s.weigh(b)
	return false
}

// weigh brings the memory that is charged for a block up to date, and returns the memory of all ready blocks.
func (s *Store) weigh(b *blockValues) int64 {
	weight := mem.HeapCost(int64(b.ready.Len()*s.codec.Type.Size) + s.codec.Indirect(b.ready))
	change := weight - b.weight
	b.weight, b.unweighed = weight, 0
	s.account.Charge(change)
	return s.encoded.weight.Add(change)
}

func (s *Store) decode(worker, block int) mem.Slice {
	w, extent := &s.encoded.workers[worker], s.blocks[block].extent
	w.values = w.values.Resize(s.layout.Size(block))
	if extent.Len() == 0 {
		w.values.Clear()
		return w.values
	}
	var err error
	w.encoded, err = s.encoded.scratch.Load(extent, w.encoded)
	fault.Check(err)
	s.codec.Decode(w.values, w.encoded)
	return w.values
}

func (s *Store) encode(worker int, b *blockValues, values mem.Slice) {
	w := &s.encoded.workers[worker]
	w.encoded, w.starts = w.encoded[:0], w.starts[:0]
	for i := range values.Len() {
		w.starts = append(w.starts, uint32(len(w.encoded)))
		w.encoded = s.codec.Append(w.encoded, values.Range(i, i+1))
	}
	w.encoded = append(w.encoded, mem.Bytes(w.starts)...)
	s.encoded.scratch.Free(b.extent)
	var err error
	b.extent, err = w.packer.Add(w.encoded)
	fault.Check(err)
}

// decodeOne returns the value at a place in an encoded block, after Freeze.
func (s *Store) decodeOne(block, place int) mem.Slice {
	value, stored := s.codec.Type.Make(1), s.blocks[block].stored
	if stored != nil {
		start := binary.NativeEndian.Uint32(stored[len(stored)-4*(s.layout.Size(block)-place):])
		s.codec.Decode(value, stored[start:])
	}
	return value
}

// Flush ends a phase in which blocks were closed.
func (s *Store) Flush() {
	for i := range s.encoded.workers {
		fault.Check(s.encoded.workers[i].packer.Flush())
	}
}

// Freeze ends all writing, and reports whether any block is in the run's scratch space. Such blocks are verified and
// mapped now, so that reading a value cannot fail later.
func (s *Store) Freeze() (usesScratch bool) {
	s.endLog()
	s.Scan(true)
	s.encoded.workers, s.run = nil, nil
	var window paging.Window
	for i := range s.blocks {
		if b := &s.blocks[i]; b.extent.Len() > 0 {
			window.Advance(i, len(s.blocks), s.Request)
			fault.Check(s.encoded.scratch.Read(b.extent, func(data []byte) { b.stored = data }))
			usesScratch = true
		}
	}
	return usesScratch
}
