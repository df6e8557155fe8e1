package values

import (
	"slices"
	"sync/atomic"

	"github.com/pregel-go/pregel/internal/base/bitset"
	"github.com/pregel-go/pregel/internal/base/fault"
	"github.com/pregel-go/pregel/internal/base/mem"
	"github.com/pregel-go/pregel/internal/base/paging"
	"github.com/pregel-go/pregel/internal/engine/kernel"
	"github.com/pregel-go/pregel/spill"
)

// This file keeps values that hold pointers. A block is either ready, on the heap, or encoded, in segments.
//
// Scratch space is freed by whole pages, so the segments that a patch leaves alone keep the replaced ones on the disk.
// Therefore the blocks that have been patched are written whole again in turn, at half the pace of the patches.

type encodedState struct {
	scratch *spill.Scratch
	weight  atomic.Int64 // the memory of the blocks that are ready
	bytes   atomic.Int64 // the size of all the segments
	workers []openBlock
	queue   []*encodedBlock // the blocks that are to be written whole
	debt    int64           // how many bytes of those are due
}

type encodedBlock struct {
	segments segments // none as long as all the values are zero
	stored   [][]byte // the bytes of each segment, once the run has ended
	busy     bool     // Many segments were read last time, so all are read ahead.
	patched  bool     // Some segments have been replaced since the block was written whole.
	queued   bool
	// What the values of a ready block point to is weighed again after every so many calls.
	weight    int64
	unweighed int
}

// startEncoding makes the first blocks of this rank ready, as far as the allowance goes.
func (s *Store) startEncoding() {
	t := s.codec.Type
	s.encoded.scratch = s.run.Scratch
	s.encoded.workers = make([]openBlock, s.run.Workers)
	for i := range s.encoded.workers {
		s.encoded.workers[i] = openBlock{scratch: s.run.Scratch, packer: s.run.Scratch.NewPacker()}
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

// enter opens an encoded block for a worker.
func (s *Store) enter(worker int, b *encodedBlock, size int) *openBlock {
	o := &s.encoded.workers[worker]
	if o.coder == nil {
		most := s.layout.Largest()
		o.coder, o.values = s.codec.NewCoder(), s.codec.Type.Make(most)
		o.fetched, o.spans = bitset.New(most), make([]span, most)
	}
	o.enter(b, size)
	return o
}

// Fetch makes one value of a worker's open block valid, given its place in the block.
func (s *Store) Fetch(worker int, place uint32) {
	if o := s.opened(worker); o != nil {
		o.fetch(place)
	}
}

// FetchCalls is Fetch for the vertices of some calls, in the block that starts at the vertex first.
func (s *Store) FetchCalls(worker int, first uint32, calls []kernel.Call) {
	o := s.opened(worker)
	for i := 0; o != nil && i < len(calls); i++ {
		o.fetch(calls[i].ID - first)
	}
}

// opened returns a worker's open block, or nil unless that block is encoded.
func (s *Store) opened(worker int) *openBlock {
	if s.codec.Flat() || s.encoded.workers[worker].block == nil {
		return nil
	}
	return &s.encoded.workers[worker]
}

// encode closes a block that is encoded, or that has just ceased to be ready.
func (s *Store) encode(worker int, b *encodedBlock, values mem.Slice) {
	o := s.opened(worker)
	if o == nil {
		o = s.enter(worker, b, values.Len())
		o.fetched.AddRange(0, uint32(values.Len()))
	}
	replaced, changed := o.compare(values)
	b.busy = o.loads >= min(fewLoads, len(o.old))
	if !changed {
		return
	}
	whole := 2*replaced >= b.segments.bytes()
	s.write(o, whole)
	if !whole {
		o.garbage += replaced
	}
	if !whole && !b.queued {
		b.queued, o.patched = true, append(o.patched, b)
	}
}

// write writes the changed segments of an open block, or the whole block.
func (s *Store) write(o *openBlock, whole bool) {
	b, budget, entry := o.block, s.run.Budget, mem.HeapCost(int64(mem.SizeOf[segment]()))
	// Segments are small, unless the list of them would then take more than a small part of the budget.
	size := max(int64(budget.PageSize()/64), 64, s.encoded.bytes.Load()*entry/(budget.Limit()/64+1))
	made := o.write(whole, int(min(size, largestSegment)))
	s.encoded.bytes.Add(made.bytes() - b.segments.bytes())
	s.account.Charge(int64(len(made)-len(b.segments)) * entry)
	if len(made) == len(b.segments) {
		copy(b.segments, made)
	} else {
		b.segments = slices.Clone(made)
	}
	b.patched = !whole
}

// largestSegment bounds the bytes of a segment of several values.
const largestSegment = 8 << 20

// decodeOne returns the value at a place in an encoded block, after Freeze.
func (s *Store) decodeOne(block int, place uint32) mem.Slice {
	value, b := s.codec.Type.Make(1), &s.blocks[block]
	if len(b.segments) == 0 {
		return value
	}
	i := b.segments.find(place)
	if encoding := b.segments.encoding(i, b.stored[i], place); len(encoding) > 0 {
		s.codec.Decode(value, encoding)
	}
	return value
}

// Flush ends a phase in which blocks were closed.
func (s *Store) Flush() {
	e := &s.encoded
	for i := range e.workers {
		o := &e.workers[i]
		fault.Check(o.packer.Flush())
		e.queue, o.patched = append(e.queue, o.patched...), o.patched[:0]
		e.debt, o.garbage = e.debt+o.garbage/2, 0
	}
	if len(e.queue) > 0 {
		s.compact()
	}
}

// compact writes the blocks whole that are due.
func (s *Store) compact() {
	e := &s.encoded
	for ; len(e.queue) > 0 && e.queue[0].segments.bytes() <= e.debt; e.queue = e.queue[1:] {
		b := e.queue[0]
		b.queued = false
		if b.patched {
			e.debt -= b.segments.bytes()
			s.write(s.enter(0, b, int(b.segments[len(b.segments)-1].end)), true)
		}
	}
	if len(e.queue) == 0 {
		e.debt = 0
	}
	fault.Check(e.workers[0].packer.Flush())
}

// Freeze ends all writing, and reports whether any block is in the run's scratch space. Such blocks are verified and
// mapped now, so that reading a value cannot fail later.
func (s *Store) Freeze() (usesScratch bool) {
	s.endLog()
	s.Scan(true)
	s.encoded.workers, s.run = nil, nil
	var window paging.Window
	for i := range s.blocks {
		b := &s.blocks[i]
		if len(b.segments) == 0 {
			continue
		}
		window.Advance(i, len(s.blocks), s.requestAll)
		b.stored, usesScratch = make([][]byte, len(b.segments)), true
		for j, part := range b.segments {
			fault.Check(s.encoded.scratch.Read(part.extent, func(data []byte) { b.stored[j] = data }))
		}
	}
	return usesScratch
}
