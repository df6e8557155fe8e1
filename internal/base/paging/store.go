package paging

import (
	"cmp"
	"encoding/json"
	"fmt"
	"slices"
	"sort"
	"sync/atomic"

	"github.com/pregel-go/pregel/internal/base/bitset"
	"github.com/pregel-go/pregel/internal/base/fault"
	"github.com/pregel-go/pregel/internal/base/mem"
)

// A Store is an index of where the pages of a finished store lie in its value logs. Once the logs have been added and
// sorted, it is safe for concurrent use.
type Store struct {
	Dir     string
	Version int
	Summary json.RawMessage
	Bytes   int64 // the total size of the logs
	// Starved makes the store behave as if there were no page cache, for tests.
	Starved bool
	// Remove, if set, deletes the store when it is closed.
	Remove func() error

	logs   []*log
	pages  []numbered
	closed atomic.Bool
}

type numbered struct {
	number, version uint64
	page            *Page
}

// A log is one file of pages.
type log struct {
	*File
	store              *Store
	sums               *Page // the checksums of the log's cells; nil if it has none
	requested, checked cells
}

// A Location is where a page lies in a value log.
type Location struct {
	Number, Version    uint64 // of several pages with one number, the latest counts
	Entry, Start, Size int    // Entry is the start of Badger's header
	Sums               bool   // the page holds the checksums of the cells before it
}

// AddLog maps a value log and adds its pages.
func (s *Store) AddLog(path string, locations []Location) error {
	file, err := Map(path)
	if err != nil {
		return err
	}
	l, count := &log{File: file, store: s}, 0
	s.logs, s.Bytes = append(s.logs, l), s.Bytes+int64(len(l.Data))
	stored.Add(int64(len(l.Data)))
	sort.Slice(locations, func(i, j int) bool { return locations[i].Entry < locations[j].Entry })
	pages := make([]Page, len(locations))
	for i, at := range locations {
		misplacedSums := at.Sums && (at.Size != 4*count || i < len(locations)-1)
		if at.Size <= 0 || at.Start+at.Size+4 > len(l.Data) || misplacedSums {
			return fmt.Errorf("%s is %w: it does not match its index", path, ErrDamaged)
		}
		p := &pages[i]
		p.log = l
		p.number = at.Number
		p.entry = at.Entry
		p.start = at.Start
		p.cell = count
		p.usage.page = p
		p.data = l.Data[at.Start:][:at.Size:at.Size]
		_, count = p.cellsOf(0, at.Size)
		if at.Sums {
			l.sums = p
		} else {
			s.pages = append(s.pages, numbered{at.Number, at.Version, p})
		}
	}
	l.requested = make(cells, bitset.Words(count))
	l.checked = make(cells, bitset.Words(count))
	return nil
}

// AddEmpty adds a page of no bytes.
func (s *Store) AddEmpty(number, version uint64) {
	s.pages = append(s.pages, numbered{number, version, NewPage(nil)})
}

// Sort orders the pages by number. It must be called after the last page is added, and before any is read.
func (s *Store) Sort() {
	slices.SortFunc(s.pages, func(a, b numbered) int {
		return cmp.Or(cmp.Compare(a.number, b.number), cmp.Compare(b.version, a.version))
	})
}

// IndexCost returns the memory that the index takes.
func (s *Store) IndexCost() int64 {
	return mem.HeapCost(int64(len(s.pages)*(mem.SizeOf[Page]()+mem.SizeOf[numbered]())) + s.Bytes/cellSize/4)
}

// Checksums returns the pages that hold the checksums of the cells of all other pages.
func (s *Store) Checksums() (pages []*Page) {
	for _, l := range s.logs {
		if l.sums != nil {
			pages = append(pages, l.sums)
		}
	}
	return pages
}

// Short reports whether the page cache cannot hold the store beside the other open stores and scratch space.
func (s *Store) Short() bool { return s.Starved || Short() }

func (s *Store) find(number uint64) int {
	if s.closed.Load() {
		fault.Throwf("%s is read after being closed", s.Dir)
	}
	i, found := slices.BinarySearchFunc(s.pages, number, func(p numbered, n uint64) int {
		return cmp.Compare(p.number, n)
	})
	if !found {
		fault.Throwf("%s is %w: page %#x is missing", s.Dir, ErrDamaged, number)
	}
	return i
}

// Page returns the page that has a number, without reading it. It throws if there is no such page.
func (s *Store) Page(number uint64) *Page { return s.pages[s.find(number)].page }

// Next returns a page as [Store.Page] does, for a reader that goes through consecutive numbers. It also requests some
// of the pages that follow.
func (s *Store) Next(number uint64) *Page {
	const ahead = 4 << 20
	at, bytes := s.find(number), 0
	for i, next := range s.pages[at:min(at+64, len(s.pages))] {
		p := next.page
		bytes += p.Len()
		if next.number != number+uint64(i) || i > 1 && bytes > ahead {
			break
		}
		if p.log != nil && !p.log.requested.has(p.cell) {
			p.Request(0, p.Len())
		}
	}
	return s.pages[at].page
}

// Close unmaps the store, and deletes it if it is temporary.
func (s *Store) Close() error {
	if s.closed.Swap(true) {
		return nil
	}
	keeping.Lock()
	for _, p := range s.pages {
		kept.forget(&p.page.usage)
		p.page.letGo()
	}
	keeping.Unlock()
	for _, l := range s.logs {
		l.Close()
		if l.sums != nil {
			l.sums.letGo()
		}
	}
	stored.Add(-s.Bytes)
	if s.Remove == nil {
		return nil
	}
	return s.Remove()
}

func (p *Page) letGo() {
	if p.held.Load() {
		held.Add(-int64(len(p.data)))
	}
}
