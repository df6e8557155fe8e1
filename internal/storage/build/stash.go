package build

import (
	"errors"
	"sync"

	"github.com/pregel-go/pregel/internal/base/fault"
	"github.com/pregel-go/pregel/internal/base/mem"
	"github.com/pregel-go/pregel/internal/base/paging"
	"github.com/pregel-go/pregel/internal/storage/csr"
	"github.com/pregel-go/pregel/spill"
)

// A stash keeps strings of bytes for a later phase: in memory as far as its room goes,
// and then in scratch space. It is safe for concurrent use.
type stash struct {
	scratch *spill.Scratch
	account *spill.Account
	arena   mem.Arena

	mu         sync.Mutex
	room, used int64
	slab       []byte
	packers    []*spill.Packer // that nobody is using
}

// An item is one string in a stash.
type item struct {
	data   []byte       // if in memory
	extent spill.Extent // if not
}

func newStash(budget *spill.Budget, scratch *spill.Scratch, room int64) *stash {
	return &stash{scratch: scratch, account: budget.NewAccount(), room: room, arena: mem.Arena{Keep: keepOf(budget)}}
}

// keepOf returns how much freed memory a build hands on, to its own later phases and to the first run.
// A small budget has no use for that.
func keepOf(budget *spill.Budget) int64 {
	if budget.Limit() < 2<<30 {
		return 0
	}
	return budget.Limit() / 16
}

// put copies data. It can be read after the next flush.
func (s *stash) put(data []byte) (it item, err error) {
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

// keep is put for callers that throw their failures.
func (s *stash) keep(data []byte) item {
	it, err := s.put(data)
	fault.Check(err)
	return it
}

// reserve returns memory for an item, or nil once the room is used.
func (s *stash) reserve(size int) []byte {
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

func (s *stash) takePacker() (p *spill.Packer) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if last := len(s.packers) - 1; last >= 0 {
		p, s.packers = s.packers[last], s.packers[:last]
		return p
	}
	return s.scratch.NewPacker()
}

// flush ends a phase of putting.
func (s *stash) flush() (err error) {
	for _, p := range s.packers {
		err = errors.Join(err, p.Flush())
	}
	s.packers = nil
	return err
}

// request starts to read an item, and returns how much that takes from the disk.
func (s *stash) request(it item) int64 {
	s.scratch.Prefetch(it.extent)
	return int64(it.extent.Len())
}

// read returns an item, in *buffer unless it is in memory.
func (s *stash) read(it item, buffer *[]byte) []byte {
	if it.data != nil {
		return it.data
	}
	var err error
	*buffer, err = s.scratch.Load(it.extent, *buffer)
	fault.Check(err)
	return *buffer
}

// take is read for the last time.
func (s *stash) take(it item, buffer *[]byte) []byte {
	defer s.free(it)
	return s.read(it, buffer)
}

func (s *stash) free(it item) { s.scratch.Free(it.extent) }

// close frees the memory of every item.
func (s *stash) close() {
	s.slab, s.room = nil, 0
	s.arena.Free()
	s.account.Close()
}

// A tape is an array of names that is written once, and then read once.
type tape[T uint64 | byte] struct {
	stash *stash
	page  []T
	pages []item
}

func (t *tape[T]) add(entries ...T) {
	for len(entries) > 0 {
		n := min(len(entries), csr.ArrayPage-len(t.page))
		t.page, entries = append(t.page, entries[:n]...), entries[n:]
		if len(t.page) == csr.ArrayPage {
			t.pages, t.page = append(t.pages, t.stash.keep(mem.Bytes(t.page))), t.page[:0]
		}
	}
}

// drain shows the pages to visit, in order.
func (t *tape[T]) drain(visit func(serial int, page []T)) {
	fault.Check(t.stash.flush())
	var window paging.Window
	var buffer []byte
	for i, page := range t.pages {
		window.Advance(i, len(t.pages), func(i int) int64 { return t.stash.request(t.pages[i]) })
		visit(i, mem.View[T](t.stash.take(page, &buffer)))
	}
	if len(t.page) > 0 {
		visit(len(t.pages), t.page)
	}
	*t = tape[T]{}
}
