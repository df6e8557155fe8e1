package spill

import (
	"errors"
	"hash/crc32"
	"path/filepath"
	"slices"
	"strconv"
	"sync"
)

// rotateAfter is the least garbage, in pages, that is worth a new generation.
const rotateAfter = 512

var castagnoli = crc32.MakeTable(crc32.Castagnoli)

// Scratch holds short-lived data on disk. It touches the disk only once
// something is written, and is safe for concurrent use.
//
// Badger does not give value-log space back by itself, so pages are written to
// generations, each a database that is dropped whole when its last page is
// freed. A new one begins when the newest is mostly garbage, and the survivors
// of all but the two newest are moved along. Disk use therefore stays within a
// small multiple of the live data, however long a run goes on.
type Scratch struct {
	budget *Budget

	turnover    sync.RWMutex // held to read or write pages; exclusively to change generations
	dir         *tempDir
	generations []*generation // oldest first
	opened      int

	mu     sync.Mutex // guards the rest, and the generations' counts
	table  []pageState
	unused []uint32 // free numbers in table
}

type generation struct {
	*pages
	live, garbage int64
}

type pageState struct {
	home    *generation
	size    int32
	extents int32 // not yet freed
}

// An Extent locates bytes in a Scratch. The zero Extent locates nothing.
type Extent struct {
	page, offset, size, checksum uint32
}

// Len returns the number of bytes located.
func (e Extent) Len() int { return int(e.size) }

// NewScratch returns empty scratch space, which the caller must close.
func (b *Budget) NewScratch() *Scratch { return &Scratch{budget: b} }

// Read checks the bytes of a flushed extent and passes them to use, which must
// not change them. They stay valid until the next write to s, or its closing.
func (s *Scratch) Read(e Extent, use func(data []byte)) error {
	if e.size == 0 {
		use(nil)
		return nil
	}
	s.turnover.RLock()
	defer s.turnover.RUnlock()
	s.mu.Lock()
	home := s.table[e.page].home
	s.mu.Unlock()
	return home.view(uint64(e.page), func(page []byte) bool {
		if int(e.offset+e.size) > len(page) {
			return false
		}
		data := page[e.offset : e.offset+e.size]
		if crc32.Checksum(data, castagnoli) != e.checksum {
			return false
		}
		use(data)
		return true
	})
}

// Free gives up a flushed extent.
func (s *Scratch) Free(e Extent) {
	if e.size == 0 {
		return
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	page := &s.table[e.page]
	if page.extents--; page.extents == 0 {
		page.home.live -= int64(page.size)
		page.home.garbage += int64(page.size)
		*page = pageState{}
		s.unused = append(s.unused, e.page)
	}
}

// Close removes everything from the disk.
func (s *Scratch) Close() error {
	s.turnover.Lock()
	defer s.turnover.Unlock()
	var err error
	for _, g := range s.generations {
		err = errors.Join(err, g.drop())
	}
	if s.dir != nil {
		err = errors.Join(err, s.dir.remove())
	}
	s.generations, s.dir = nil, nil
	return err
}

func (s *Scratch) newPage() uint32 {
	s.mu.Lock()
	defer s.mu.Unlock()
	if last := len(s.unused) - 1; last >= 0 {
		number := s.unused[last]
		s.unused = s.unused[:last]
		return number
	}
	s.table = append(s.table, pageState{})
	return uint32(len(s.table) - 1)
}

func (s *Scratch) write(number uint32, data []byte, extents int) error {
	s.turnover.RLock()
	if s.turnoverDue() {
		s.turnover.RUnlock()
		if err := s.turnOver(); err != nil {
			return err
		}
		s.turnover.RLock()
	}
	defer s.turnover.RUnlock()
	newest := s.generations[len(s.generations)-1]
	if err := newest.put(uint64(number), data); err != nil {
		return err
	}
	s.budget.spilled.Add(int64(len(data)))
	s.mu.Lock()
	defer s.mu.Unlock()
	s.table[number] = pageState{newest, int32(len(data)), int32(extents)}
	newest.live += int64(len(data))
	return nil
}

func (s *Scratch) turnoverDue() bool {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.newestSpent() || s.generations[0].live == 0 && len(s.generations) > 1
}

func (s *Scratch) newestSpent() bool {
	if len(s.generations) == 0 {
		return true
	}
	newest := s.generations[len(s.generations)-1]
	return newest.garbage > max(newest.live, rotateAfter*int64(s.budget.PageSize()))
}

func (s *Scratch) turnOver() error {
	s.turnover.Lock()
	defer s.turnover.Unlock()
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.newestSpent() {
		if err := s.beginGeneration(); err != nil {
			return err
		}
	}
	for len(s.generations) > 2 || len(s.generations) == 2 && s.generations[0].live == 0 {
		oldest := s.generations[0]
		if err := s.evacuate(oldest, s.generations[len(s.generations)-1]); err != nil {
			return err
		}
		s.generations = slices.Delete(s.generations, 0, 1)
		if err := oldest.drop(); err != nil {
			return err
		}
	}
	return nil
}

func (s *Scratch) beginGeneration() (err error) {
	if s.dir == nil {
		if s.dir, err = newTempDir(s.budget.dir); err != nil {
			return err
		}
	}
	s.opened++
	p, err := openPages(filepath.Join(s.dir.path, strconv.Itoa(s.opened)), false)
	if err == nil {
		s.generations = append(s.generations, &generation{pages: p})
	}
	return err
}

func (s *Scratch) evacuate(from, to *generation) error {
	for number := range s.table {
		page := &s.table[number]
		if page.home != from {
			continue
		}
		var putErr error
		err := from.view(uint64(number), func(data []byte) bool {
			putErr = to.put(uint64(number), data)
			return true
		})
		if err = errors.Join(err, putErr); err != nil {
			return err
		}
		page.home = to
		to.live += int64(page.size)
	}
	return nil
}
