// Package values holds a value for every vertex, in memory or in scratch space.
package values

import (
	"sync/atomic"

	"github.com/pregel-go/pregel/internal/base/bitset"
	"github.com/pregel-go/pregel/internal/base/codec"
	"github.com/pregel-go/pregel/internal/base/fault"
	"github.com/pregel-go/pregel/internal/base/mem"
	"github.com/pregel-go/pregel/internal/base/parallel"
	"github.com/pregel-go/pregel/internal/engine/env"
	"github.com/pregel-go/pregel/internal/storage/csr"
	"github.com/pregel-go/pregel/spill"
)

// A Store holds the value of every vertex. The first blocks, which in a skewed
// graph are the busiest, stay in memory as far as the allowance goes. The others
// are read from scratch space when they are computed, and written back.
type Store struct {
	layout    *csr.Layout
	codec     codec.Codec
	run       *env.Run
	Allowance int64
	flat      mem.Slice // all the resident blocks, if a value holds no pointers
	blocks    []blockValues
	weight    atomic.Int64 // the memory of the resident blocks, if a value holds pointers
	arena     mem.Arena
	account   *spill.Account
	scratch   *spill.Scratch
	workers   []buffers // one for each worker
}

type blockValues struct {
	resident mem.Slice
	extent   spill.Extent // zero as long as all the values are zero
	stored   []byte       // the bytes of the extent, once the run has ended
	patches  patches
	checked  bool // The extent's checksum has been verified.
	// What values point to is weighed again after every so many calls.
	weight    int64
	unweighed int
}

// buffers is where one worker puts a spilled block.
type buffers struct {
	values  mem.Slice
	encoded []byte
	starts  []uint32
	some    []uint16 // the places that have been opened alone
	whole   bool     // The whole block has been opened, as too many of its values were wanted.
	packer  *spill.Packer
	_       parallel.Pad
}

// New returns a store of zero values, which may take so much memory. It must be freed.
func New(r *env.Run, t *mem.Type, most int64) *Store {
	layout := &r.Graph.Layout
	s := &Store{
		run: r, layout: layout, codec: codec.For(t), account: r.Budget.NewAccount(), scratch: r.Scratch,
		blocks: make([]blockValues, layout.Blocks()), workers: make([]buffers, r.Workers), Allowance: most,
	}
	for i := range s.workers {
		s.workers[i].values, s.workers[i].packer = t.Empty(), r.Scratch.NewPacker()
	}
	var owned []int
	for b := range layout.Blocks() {
		if r.Owns(b) {
			owned = append(owned, b)
		}
	}
	resident, n := s.fitting(owned, most)
	reserve := patchReserve(t, len(owned)-len(resident), layout.Largest(), most)
	if reserve > 0 {
		resident, n = s.fitting(owned, most-reserve)
	}
	if !t.Flat {
		for _, b := range resident {
			s.blocks[b].resident = s.codec.Type.Make(layout.Size(b))
			s.weigh(&s.blocks[b])
		}
		return s
	}
	s.arena.Keep = r.Arena.Keep
	rest := s.arena.Make(t, n)
	if r.Owned == nil {
		s.flat = rest
	}
	s.Allowance = t.Cost(n) + s.makePatches(owned[len(resident):], reserve)
	s.account.Charge(s.Allowance)
	for _, b := range resident {
		s.blocks[b].resident, rest = rest.Head(layout.Size(b)), rest.From(layout.Size(b))
	}
	return s
}

// fitting returns as many of some blocks, from the first, as have room in so much memory, and how many values they
// have.
func (s *Store) fitting(blocks []int, most int64) (_ []int, values int) {
	for i, b := range blocks {
		if s.codec.Type.Cost(values+s.layout.Size(b)) > most {
			return blocks[:i], values
		}
		values += s.layout.Size(b)
	}
	return blocks, values
}

// Flat returns the values of the first vertices, as far as they are one array in memory.
func (s *Store) Flat() mem.Slice { return s.flat }

// Request starts to read a block, and returns how many bytes that takes from the disk.
func (s *Store) Request(block int) int64 {
	s.scratch.Prefetch(s.blocks[block].extent)
	return int64(s.blocks[block].extent.Len())
}

// Open returns a block's values, until the worker opens another.
func (s *Store) Open(worker, block int) mem.Slice {
	b := &s.blocks[block]
	if b.resident.Len() > 0 {
		return b.resident
	}
	w := &s.workers[worker]
	w.values = w.values.Resize(s.layout.Size(block))
	if b.extent.Len() == 0 {
		w.values.Clear()
	} else {
		var err error
		w.encoded, err = s.scratch.Load(b.extent, w.encoded)
		fault.Check(err)
		s.codec.Decode(w.values, w.encoded)
	}
	b.patches.apply(w.values)
	return w.values
}

// Close returns an open block to the store, given how many of its values may have changed. The block cannot be opened
// again before Flush.
func (s *Store) Close(worker, block int, values mem.Slice, changed int) {
	b, w := &s.blocks[block], &s.workers[worker]
	w.whole = false
	if len(w.some) > 0 {
		w.patch(b)
		return
	}
	if changed == 0 || b.resident.Len() > 0 && (s.codec.Flat() || s.stillFits(b, changed)) {
		return
	}
	s.scratch.Free(b.extent)
	b.patches.places, b.checked = b.patches.places[:0], false
	var err error
	b.extent, err = w.packer.Add(s.encode(w, values))
	fault.Check(err)
}

// stillFits reports whether a block may stay in memory now that its values may
// point to more. If not, it is no longer resident.
func (s *Store) stillFits(b *blockValues, changed int) bool {
	b.unweighed += changed
	if b.unweighed < b.resident.Len()/8 || s.weigh(b) <= s.Allowance {
		return true
	}
	b.resident = mem.Slice{}
	s.weigh(b)
	return false
}

// weigh brings the memory that is charged for a block up to date, and returns the memory of all resident blocks.
func (s *Store) weigh(b *blockValues) int64 {
	weight := mem.HeapCost(int64(b.resident.Len()*s.codec.Type.Size) + s.codec.Indirect(b.resident))
	change := weight - b.weight
	b.weight, b.unweighed = weight, 0
	s.account.Charge(change)
	return s.weight.Add(change)
}

// encode returns a block's values as bytes. If their sizes vary, the bytes end with the offset of each value, so that
// one can be read alone.
func (s *Store) encode(w *buffers, values mem.Slice) []byte {
	if s.codec.Flat() {
		return values.Bytes()
	}
	w.encoded, w.starts = w.encoded[:0], w.starts[:0]
	for i := range values.Len() {
		w.starts = append(w.starts, uint32(len(w.encoded)))
		w.encoded = s.codec.Append(w.encoded, values.Range(i, i+1))
	}
	w.encoded = append(w.encoded, mem.Bytes(w.starts)...)
	return w.encoded
}

// Flush ends a phase in which blocks were closed.
func (s *Store) Flush() {
	for i := range s.workers {
		fault.Check(s.workers[i].packer.Flush())
	}
}

// Wipe leaves the array zero, so that another run need not clear it. Only the given vertices may have been written.
func (s *Store) Wipe(written *bitset.Paged) {
	s.arena.Wipe(s.flat, mem.Slice{}, written.Ranges(64))
}

// Free releases the memory.
func (s *Store) Free() {
	s.flat, s.blocks = mem.Slice{}, nil
	s.arena.Free()
	s.account.Close()
}
