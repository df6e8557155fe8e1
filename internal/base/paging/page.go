package paging

import (
	"encoding/binary"
	"fmt"
	"sync"
	"sync/atomic"

	"github.com/pregel-go/pregel/internal/base/disk"
	"github.com/pregel-go/pregel/internal/base/fault"
)

// A Page is one value in a store. Any part of a page can be read alone, and is checked on first use; damage is thrown
// as a fault. The bytes that its methods return are valid until the store is closed. A Page is safe for concurrent use.
type Page struct {
	whole atomic.Bool // the whole page has been checked
	held  atomic.Bool
	data  []byte

	log          *log // nil for an empty page
	number       uint64
	entry, start int // where Badger's header and the page begin in the log
	cell         int // the page's first cell, among the cells of the log
	usage        usage[*Page]
}

// NewPage returns a page of bytes that are in memory, and belong to no store.
func NewPage(data []byte) *Page {
	p := &Page{data: data}
	p.whole.Store(true)
	return p
}

// Len returns the size of the page.
func (p *Page) Len() int { return len(p.data) }

// Need returns the page, of which only the bytes from lo up to hi may be relied on.
func (p *Page) Need(lo, hi int) []byte {
	if !p.whole.Load() {
		p.need(lo, hi)
	}
	return p.data
}

// Whole checks the whole page, and returns it.
func (p *Page) Whole() []byte { return p.Need(0, len(p.data)) }

// Hold checks and returns the whole page, and marks it as in constant use, so that it is never released.
func (p *Page) Hold() []byte {
	if p.log != nil && !p.held.Load() && !p.held.Swap(true) {
		held.Add(int64(len(p.data)))
	}
	return p.Whole()
}

// cellsOf returns the cells that hold some bytes.
func (p *Page) cellsOf(lo, hi int) (first, end int) {
	skew := p.start % cellSize
	return p.cell + (skew+lo)/cellSize, p.cell + (skew+hi-1)/cellSize + 1
}

// rangeOf returns where some cells lie in the log.
func (p *Page) rangeOf(first, end int) disk.Range {
	base := p.start&^(cellSize-1) - p.cell*cellSize
	return disk.Range{Lo: max(p.start, base+first*cellSize), Hi: min(p.start+len(p.data), base+end*cellSize)}
}

// entryRange returns where the page lies with Badger's header and checksum.
func (p *Page) entryRange() disk.Range { return disk.Range{Lo: p.entry, Hi: p.start + len(p.data) + 4} }

// divisible reports whether reading a part of the page is possible, and worth it. With room in the cache, one large
// read serves all the small reads that would follow.
func (p *Page) divisible() bool { return p.log != nil && p.log.sums != nil && p.log.store.Short() }

func (p *Page) need(lo, hi int) {
	if lo >= hi {
		return
	}
	l := p.log
	first, end := p.cellsOf(lo, hi)
	if l.checked.hasAll(first, end) {
		return
	}
	if hi-lo == len(p.data) || !p.divisible() {
		p.Check()
		return
	}
	end = p.reach(first, end, first > p.cell && l.checked.has(first-1))
	l.Fetch(p.rangeOf(first, end))
	if !p.matches(p.data, first, end) {
		p.fail()
	}
	l.checked.add(first, end)
}

// reach returns the cell up to which to read when the cells from first up to end are needed. The read goes on through
// the cells that have been requested, or to the end of the page for a caller that is scanning without requests.
func (p *Page) reach(first, end int, scanning bool) int {
	_, last := p.cellsOf(0, len(p.data))
	if scanning && !p.log.requested.hasAll(first, end) {
		return last
	}
	for end < last && p.log.requested.has(end) {
		end++
	}
	return end
}

// matches reports whether some cells of a copy of the page have their checksums.
func (p *Page) matches(page []byte, first, end int) bool {
	sums := p.log.sums.Hold()
	for cell := first; cell < end; cell++ {
		r := p.rangeOf(cell, cell+1)
		if Checksum(page[r.Lo-p.start:r.Hi-p.start]) != binary.LittleEndian.Uint32(sums[4*cell:]) {
			return false
		}
	}
	return true
}

// Check reads the whole page, and compares it with Badger's checksum, which also covers the page's key.
func (p *Page) Check() {
	if p.log == nil {
		return
	}
	if !p.log.requested.has(p.cell) {
		p.log.Request(p.entryRange()) // Fetch cannot tell what is cached of another user's file
	}
	entry := p.log.Fetch(p.entryRange())
	if body := entry[:len(entry)-4]; Checksum(body) != binary.BigEndian.Uint32(entry[len(body):]) {
		p.fail()
	}
	p.log.checked.add(p.cellsOf(0, len(p.data)))
	p.whole.Store(true)
}

func (p *Page) fail() {
	fault.Check(fmt.Errorf("%s is %w: page %#x fails its checksum", p.log.Path, ErrDamaged, p.number))
}

// Wanting reports whether [Page.Request] could have any effect. The page may be nil.
func (p *Page) Wanting() bool {
	return p != nil && p.log != nil && (!p.whole.Load() || p.log.store.Short())
}

// Request starts to read the bytes from lo up to hi, and does not wait.
func (p *Page) Request(lo, hi int) {
	if lo >= hi {
		return
	}
	l := p.log
	first, end := p.cellsOf(0, len(p.data))
	r := p.entryRange()
	if hi-lo < len(p.data) && p.divisible() {
		first, end = p.cellsOf(lo, hi)
		r = p.rangeOf(first, end)
	}
	// When the cache is short, the kernel may have taken back what was read before.
	if l.store.Short() || !p.whole.Load() && !l.requested.hasAll(first, end) {
		l.requested.add(first, end)
		l.Request(r)
	}
}

var (
	keeping sync.Mutex
	kept    keeper[*Page]
)

// Release says that the page has been used, and will not be used again for a while. If the page cache is short, the
// page is evicted unless it is among the pages most worth keeping.
func (p *Page) Release() {
	if p.log == nil || p.held.Load() || !p.log.store.Short() {
		return
	}
	first, end := p.cellsOf(0, len(p.data))
	cached := max(p.log.checked.count(first, end), p.log.requested.count(first, end))
	if cached == 0 {
		return
	}
	limit := quota()
	if p.log.store.Starved {
		limit = 0
	}
	keeping.Lock()
	defer keeping.Unlock() // so that no store is closed meanwhile
	for _, victim := range kept.release(&p.usage, int64(cached)*cellSize, limit) {
		victim.evict()
	}
}

func (p *Page) evict() {
	first, end := p.cellsOf(0, len(p.data))
	p.whole.Store(false)
	p.log.checked.remove(first, end)
	p.log.requested.remove(first, end)
	p.log.Evict(p.entryRange())
}
