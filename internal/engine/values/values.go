// Package values holds a value for every vertex, in memory or in scratch space.
package values

import (
	"github.com/pregel-go/pregel/internal/base/bitset"
	"github.com/pregel-go/pregel/internal/base/codec"
	"github.com/pregel-go/pregel/internal/base/mem"
	"github.com/pregel-go/pregel/internal/engine/env"
	"github.com/pregel-go/pregel/internal/storage/csr"
	"github.com/pregel-go/pregel/spill"
)

// A Store holds the value of every vertex of one rank. The first blocks, which in a skewed graph are the busiest, stay
// in memory as far as the allowance goes.
//
// Values without pointers are one array, which is paged if it does not fit. A value with pointers must be on the heap
// while it is used, so it is decoded from scratch space whenever it is fetched, and encoded again when its block is
// closed.
type Store struct {
	// Allowance is the memory that the store may take.
	Allowance int64

	run     *env.Run
	layout  *csr.Layout
	codec   codec.Codec
	account *spill.Account
	blocks  []blockValues

	arena        mem.Arena
	own, foreign env.Array // the values without pointers of this rank's blocks, and those that Share has brought
	final        *finalLog // nil unless the values of retired vertices are being logged
	encoded      encodedState
}

type blockValues struct {
	// ready is the block's values, unless they are encoded or belong to another rank.
	ready mem.Slice
	encodedBlock
}

// Cost returns the memory that a store takes beside its allowance.
func Cost(r *env.Run) int64 { return mem.HeapCost(int64(r.Graph.Blocks * mem.SizeOf[blockValues]())) }

// New returns a store of zero values, which may take so much memory. It must be closed.
func New(r *env.Run, t *mem.Type, most int64) *Store {
	s := &Store{
		Allowance: most, run: r, layout: &r.Graph.Layout, codec: codec.For(t), account: r.Budget.NewAccount(),
		blocks: make([]blockValues, r.Graph.Blocks),
	}
	if !t.Flat {
		s.startEncoding()
		return s
	}
	s.arena.Keep = r.Arena.Keep
	s.own, s.Allowance = s.newArray(r.Owns, most)
	return s
}

// newArray makes one array for the values of some blocks, and returns it with the memory that it has charged.
func (s *Store) newArray(includes func(block int) bool, most int64) (a env.Array, charged int64) {
	t, starts := s.codec.Type, make([]uint32, 1, len(s.blocks)+1)
	for block := range s.blocks {
		starts = append(starts, starts[block])
		if includes(block) {
			starts[block+1] += uint32(s.layout.Size(block))
		}
	}
	n := int(starts[len(s.blocks)])
	charged = min(t.Cost(n), max(most, 0))
	if charged == t.Cost(n) {
		a.Slice = s.arena.Make(t, n)
	} else {
		a = s.run.NewPagedArray(t, starts, min(charged, int64(n*t.Size)))
	}
	s.account.Charge(charged)
	for block := range s.blocks {
		if includes(block) {
			s.blocks[block].ready = a.Range(int(starts[block]), int(starts[block+1]))
		}
	}
	return a, charged
}

// Flat returns the values of all the vertices if they are one array that may be used directly, and otherwise none.
func (s *Store) Flat() mem.Slice {
	if s.own.Len() < int(s.layout.Starts[len(s.blocks)]) || s.final != nil {
		return mem.Slice{}
	}
	return s.own.Slice
}

// Paged reports whether some values without pointers are not sure to be in memory.
func (s *Store) Paged() bool { return s.own.Paged()+s.foreign.Paged() > 0 }

// Request starts to read a block, and returns how many bytes that takes from the disk. It leaves an encoded block
// unread if only a few of its values were wanted last time.
func (s *Store) Request(block int) int64 {
	if b := &s.blocks[block]; len(b.segments) > 0 && !b.busy && b.stored == nil {
		return 0
	}
	return s.requestAll(block)
}

func (s *Store) requestAll(block int) int64 {
	if s.final.isBlank(block) {
		return 0
	} else if s.codec.Flat() {
		return s.own.Request(block) + s.foreign.Request(block)
	}
	return s.blocks[block].segments.request(s.encoded.scratch)
}

// Open returns a block's values, until the worker opens another.
func (s *Store) Open(worker, block int) mem.Slice {
	values := s.OpenLazily(worker, block)
	o := s.opened(worker)
	for place := 0; o != nil && place < values.Len(); place++ {
		o.fetch(uint32(place))
	}
	return values
}

// OpenLazily is Open for a worker who may want only some of the values. It must fetch each before using it.
func (s *Store) OpenLazily(worker, block int) mem.Slice {
	if o := s.opened(worker); o != nil {
		o.block = nil
	}
	if s.final.isBlank(block) {
		return s.final.open(worker, s.layout.Size(block))
	} else if ready := s.blocks[block].ready; ready.Len() > 0 {
		return ready
	}
	return s.enter(worker, &s.blocks[block].encodedBlock, s.layout.Size(block)).values
}

// Close returns an open block to the store, given how many of its values may have changed. The block cannot be opened
// again before Flush.
func (s *Store) Close(worker, block int, values mem.Slice, changed int) {
	b := &s.blocks[block]
	if s.final.isBlank(block) {
		s.final.close(worker, block, b.ready)
	} else if changed > 0 && !s.codec.Flat() && !s.staysReady(b, changed) {
		s.encode(worker, &b.encodedBlock, values)
	}
}

// Scan says whether a frozen store is about to be read from its first value to its last.
func (s *Store) Scan(on bool) { s.own.Scan(on) }

// At returns a slice that starts with the value of a vertex, after Freeze.
func (s *Store) At(id uint32) mem.Slice {
	block := s.layout.Block(id)
	b, i := &s.blocks[block], int(id-s.layout.Starts[block])
	if b.ready.Len() > 0 {
		return b.ready.From(i)
	}
	return s.decodeOne(block, uint32(i))
}

// Wipe leaves the array zero, so that another run need not clear it. Only the given vertices may have been written.
func (s *Store) Wipe(written *bitset.Paged) {
	s.arena.Wipe(s.own.Slice, mem.Slice{}, written.Ranges(64))
}

// Free releases the memory and the disk space.
func (s *Store) Free() {
	// A directory that cannot be removed is swept up by a later run.
	_, _ = s.own.Close(), s.foreign.Close()
	s.final.free()
	s.own, s.foreign, s.final, s.blocks = env.Array{}, env.Array{}, nil, nil
	s.arena.Free()
	s.account.Close()
}
