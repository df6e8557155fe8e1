// Package shuffle sorts records into bins, in parallel and in bounded memory.
//
// It is the one mechanism under message delivery, priority buckets and graph
// construction. Each worker writes to a lane of its own, so nothing is locked;
// a lane that outgrows its share of memory moves to scratch space; and a reader
// sees a bin's records from all lanes without knowing where they were kept.
//
// Records with pointers are sealed when they leave the heap: see envelope.go. They
// then stay on shelves in memory for as long as there is room: see shelf.go.
package shuffle

import (
	"sync/atomic"

	"github.com/pregel-go/pregel/internal/base/codec"
	"github.com/pregel-go/pregel/internal/base/mem"
	"github.com/pregel-go/pregel/internal/base/parallel"
	"github.com/pregel-go/pregel/spill"
)

// largestSlab is large enough that, after a build, a run can cut its arrays out of one.
const largestSlab = 64 << 20

// A Pool lends memory to boxes, in chunks of one size that are used again and again.
type Pool struct {
	kind    Kind
	scratch *spill.Scratch
	account *spill.Account
	arena   mem.Arena
	chunk   int  // records in a chunk
	page    int  // bytes in a page
	stride  int  // words in a record, if records are narrowed
	quick   bool // The records have pointers, and are quick to seal.
	stocks  []stock

	_ parallel.Pad
	// If the records have pointers, lent is what all stocks have lent, together with their shelves.
	lent atomic.Int64
	_    parallel.Pad
}

// A stock is one worker's part of a pool.
type stock struct {
	limit, lent int64 // bytes
	free        []Records
	slab        Records // memory that has not yet been cut into chunks
	slabSize    int
	slabBytes   int64 // the size of all slabs so far
	packer      *spill.Packer
	encoded     []byte
	stored      []byte       // a piece on its way to or from scratch space
	buffers     []*buffer    // buffers for reading spilled pieces
	coder       *codec.Coder // nil if the records are flat
	sealing     buffer       // for the records that are being sealed
	shelves     [][]byte     // the shelves that no lane is using
	merge       merger
	_           parallel.Pad
}

// Config sizes a pool.
type Config struct {
	Budget   *spill.Budget
	Scratch  *spill.Scratch
	Workers  int
	Bins     int   // the bins of the largest box
	Memory   int64 // bytes for all workers together
	MaxChunk int   // the most bytes in a chunk
	Keep     int64 // freed bytes that may be kept for reuse, as in mem.Arena
}

// NewPool returns a pool that holds no memory until it is used.
func NewPool(kind Kind, c Config) *Pool {
	// The other three eighths are for the overdraft of lanes, their index of spilled pieces, and the unused end of a
	// slab.
	limit := c.Memory / int64(c.Workers) * 5 / 8
	if !kind.Flat() {
		limit /= 2 // all of it is on the heap
	}
	// Every bin ends in a part-filled chunk; together they should waste little.
	chunkBytes := min(max(int(limit/int64(4*c.Bins+1)), 128), c.MaxChunk)
	p := &Pool{
		kind: kind, scratch: c.Scratch, account: c.Budget.NewAccount(), page: c.Budget.PageSize(),
		// An odd length keeps the chunks' starts from sharing cache sets.
		chunk:  chunkBytes/kind.Type.Size | 1,
		stocks: make([]stock, c.Workers),
	}
	if size := kind.Type.Size; kind.Flat() && size <= widestNarrowed {
		p.stride = size / 4
	}
	p.quick = !kind.Flat() && kind.Quick()
	p.arena.Keep = c.Keep
	for i := range p.stocks {
		p.stocks[i].limit = max(limit, int64(4*p.page))
		p.stocks[i].packer = c.Scratch.NewPacker()
		if !kind.Flat() {
			p.stocks[i].coder = kind.Values.NewCoder()
		}
	}
	return p
}

// Type returns the type of the pool's records.
func (p *Pool) Type() *mem.Type { return p.kind.Type }

// Close frees the memory of every box that the pool serves.
func (p *Pool) Close() {
	for i := range p.stocks {
		p.arena.Untouched(p.stocks[i].slab)
	}
	p.stocks = nil
	p.arena.Free()
	p.account.Close()
}

func (p *Pool) chunkBytes() int64 { return int64(p.chunk * p.kind.Type.Size) }

func (p *Pool) take(s *stock) Records {
	if last := len(s.free) - 1; last >= 0 {
		chunk := s.free[last]
		s.free = s.free[:last]
		return chunk
	}
	if s.slab.Len() < p.chunk {
		// Slabs double, so that a small run stays small and a large one gets huge pages.
		s.slabSize = int(min(max(int64(2*s.slabSize), 16<<10), largestSlab, s.limit/8))
		s.slab = p.arena.MakeSlab(p.kind.Type, p.chunk, max(s.slabSize/p.kind.Type.Size, p.chunk))
		p.account.Charge(p.kind.Type.Cost(s.slab.Len()))
		s.slabBytes += int64(s.slab.Len() * p.kind.Type.Size)
	}
	chunk := s.slab.Range(0, p.chunk).Head(0)
	s.slab = s.slab.From(p.chunk)
	return chunk
}

func (p *Pool) give(s *stock, chunk Records) {
	if !p.kind.Flat() {
		chunk.Clear()
	}
	s.free = append(s.free, chunk.Head(0))
}
