// Package stash keeps data from one phase of building a graph for a later phase, in memory or in scratch space.
package stash

import (
	"errors"
	"sync"

	"github.com/pregel-go/pregel/internal/base/fault"
	"github.com/pregel-go/pregel/internal/base/mem"
	"github.com/pregel-go/pregel/internal/base/paging"
	"github.com/pregel-go/pregel/internal/storage/paged"
	"github.com/pregel-go/pregel/spill"
)

// A Stash keeps strings of bytes in memory as far as its room goes, and then in scratch space. It is safe for
// concurrent use, except for Flush and Close.
type Stash struct {
	scratch *spill.Scratch
	account *spill.Account
	arena   mem.Arena

	mu         sync.Mutex
	room, used int64
	slab       []byte
	packers    []*spill.Packer // the packers that no goroutine is using
}

// An Item locates one string of bytes in a Stash.
type Item struct {
	data   []byte       // the bytes, if they are in memory
	extent spill.Extent // where the bytes are otherwise
}

// InMemory reports whether the item is in memory, and not in scratch space.
func (it Item) InMemory() bool { return it.data != nil }

// Extent returns where the item lies in scratch space, or the zero Extent if the item is in memory.
func (it Item) Extent() spill.Extent { return it.extent }

// New returns an empty stash that takes at most room bytes of memory. It must be closed.
func New(budget *spill.Budget, scratch *spill.Scratch, room int64) *Stash {
	return &Stash{scratch: scratch, account: budget.NewAccount(), room: room, arena: mem.Arena{Keep: Reusable(budget)}}
}

// Charge charges the budget for the caller's own records of the items, until the stash is closed.
func (s *Stash) Charge(bytes int64) { s.account.Charge(bytes) }

// Reusable returns how much freed memory a build hands on to its own later phases and to the first run. A small
// budget hands on nothing.
func Reusable(budget *spill.Budget) int64 {
	if budget.Limit() < 2<<30 {
		return 0
	}
	return budget.Limit() / 16
}

// Put copies data into the stash. The item can be read after the next Flush.
func (s *Stash) Put(data []byte) (it Item, err error) {
	it.data = s.reserve(len(data))
	if it.data != nil {
		copy(it.data, data)
		return it, nil
	}
	packer := s.takePacker()
	it.extent, err = packer.Add(data)
	s.mu.Lock()
	defer s.mu.Unlock()
	s.packers = append(s.packers, packer)
	return it, err
}

// Keep is like Put, but throws a failure as a fault.
func (s *Stash) Keep(data []byte) Item {
	it, err := s.Put(data)
	fault.Check(err)
	return it
}

// reserve returns memory for an item, or nil once the room is used.
func (s *Stash) reserve(size int) []byte {
	s.mu.Lock()
	defer s.mu.Unlock()
	if len(s.slab) < size {
		slab := max(size, int(min(s.used, 8<<20, s.room-s.used)))
		cost := mem.Cost[byte](slab)
		if s.used+cost > s.room {
			return nil
		}
		s.slab = mem.Typed[byte](s.arena.MakeSlab(mem.TypeFor[byte](), size, slab))
		cost = mem.Cost[byte](len(s.slab))
		s.used += cost
		s.account.Charge(cost)
	}
	data := s.slab[:size]
	s.slab = s.slab[min(len(s.slab), (size+7)&^7):]
	return data
}

func (s *Stash) takePacker() (p *spill.Packer) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if last := len(s.packers) - 1; last >= 0 {
		p, s.packers = s.packers[last], s.packers[:last]
		return p
	}
	return s.scratch.NewPacker()
}

// Flush writes out the items that have been put, so that they can be read.
func (s *Stash) Flush() (err error) {
	for _, p := range s.packers {
		err = errors.Join(err, p.Flush())
	}
	s.packers = nil
	return err
}

// Request starts to read an item, and returns how many bytes that takes from the disk.
func (s *Stash) Request(it Item) int64 {
	s.scratch.Prefetch(it.extent)
	return int64(it.extent.Len())
}

// Read returns the bytes of an item. An item in scratch space is loaded into *buffer, and a failure is thrown.
func (s *Stash) Read(it Item, buffer *[]byte) []byte {
	if it.data != nil {
		return it.data
	}
	var err error
	*buffer, err = s.scratch.Load(it.extent, *buffer)
	fault.Check(err)
	return *buffer
}

// Take reads an item for the last time, and frees it.
func (s *Stash) Take(it Item, buffer *[]byte) []byte {
	defer s.Free(it)
	return s.Read(it, buffer)
}

// Free gives up the scratch space of an item. An item in memory stays until the stash is closed.
func (s *Stash) Free(it Item) { s.scratch.Free(it.extent) }

// Close frees the memory of every item.
func (s *Stash) Close() {
	s.slab, s.room = nil, 0
	s.arena.Free()
	s.account.Close()
}

// A Tape is an array in a stash that is written once, and then read once in pages of [paged.ArrayPage] entries.
type Tape[T uint64 | byte] struct {
	stash *Stash
	page  []T
	pages []Item
}

// NewTape returns an empty tape that keeps its pages in s.
func NewTape[T uint64 | byte](s *Stash) Tape[T] { return Tape[T]{stash: s} }

// Add appends entries to the tape.
func (t *Tape[T]) Add(entries ...T) {
	for len(entries) > 0 {
		n := min(len(entries), paged.ArrayPage-len(t.page))
		t.page, entries = append(t.page, entries[:n]...), entries[n:]
		if len(t.page) == paged.ArrayPage {
			t.pages = append(t.pages, t.stash.Keep(mem.Bytes(t.page)))
			t.page = t.page[:0]
		}
	}
}

// Drain passes the pages to visit in order, and frees them. The tape cannot be used again.
func (t *Tape[T]) Drain(visit func(serial int, page []T)) {
	fault.Check(t.stash.Flush())
	var window paging.Window
	var buffer []byte
	for i, page := range t.pages {
		window.Advance(i, len(t.pages), func(i int) int64 { return t.stash.Request(t.pages[i]) })
		visit(i, mem.View[T](t.stash.Take(page, &buffer)))
	}
	if len(t.page) > 0 {
		visit(len(t.pages), t.page)
	}
	*t = Tape[T]{}
}
