package paging

import "slices"

// A Buffer reads pages for one goroutine that streams through them. When the page cache is short, the Buffer copies
// pages, which is several times faster than mapping a page only to unmap it again. A nil Buffer never copies.
type Buffer struct {
	page       *Page
	copies     bool
	first, end int    // the cells last copied
	data       []byte // as long as the page, with the copied cells in their places
}

// Need returns a page of which only the bytes from lo up to hi may be relied on, as [Page.Need] does. All the bytes
// that have been needed of one page stay valid until another page is needed.
func (b *Buffer) Need(p *Page, lo, hi int) []byte {
	if b != nil && b.page != p {
		b.page = p
		b.first = 0
		b.end = 0
		b.copies = !p.whole.Load() && p.divisible()
		if b.copies {
			b.data = slices.Grow(b.data[:0], p.Len())[:p.Len()]
		}
	}
	if b == nil || !b.copies {
		return p.Need(lo, hi)
	}
	if first, end := p.cellsOf(lo, hi); lo < hi && (first < b.first || end > b.end) {
		b.first, b.end = first, p.reach(first, end, first == b.end)
		b.copy()
	}
	return b.data
}

func (b *Buffer) copy() {
	p := b.page
	r := p.rangeOf(b.first, b.end)
	lo, hi := r.Lo-p.start, r.Hi-p.start
	p.log.requested.add(b.first, b.end)
	// The file may have been replaced since it was mapped, so a failure is not yet damage.
	if _, err := p.log.Copy(b.data[lo:hi], r.Lo); err != nil || !p.matches(b.data, b.first, b.end) {
		copy(b.data[lo:hi], p.Need(lo, hi)[lo:hi])
	}
}
