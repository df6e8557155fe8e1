package column

import (
	"encoding/binary"
	"math"
	"slices"
	"sync"

	"github.com/pregel-go/pregel/internal/base/mem"
	"github.com/pregel-go/pregel/internal/base/paging"
)

// An Array holds the entries of one column: an entry for each vertex in the engine's order, or for each arc of one side
// in the order of the rows. It is safe for concurrent use. Damage to a store is thrown as a fault.
type Array struct {
	*Layout
	Entries    uint64
	Dictionary []string
	Resident   [][]byte       // the pages, if they are in memory
	Stored     []*paging.Page // the pages, if they are in a store
}

// Pages returns how many pages the given number of entries take.
func (l *Layout) Pages(entries uint64) int {
	if l.Kind == Missing {
		return 0
	}
	return int((entries + 1<<l.Shift - 1) >> l.Shift)
}

// need returns the bytes from lo up to hi of a page. The buffer may be nil.
func (a *Array) need(buffer *paging.Buffer, page uint64, lo, hi int) []byte {
	if a.Stored == nil {
		return a.Resident[page][lo:hi]
	}
	return buffer.Need(a.Stored[page], lo, hi)[lo:hi]
}

// numbers returns the bytes of up to n entries from the entry at on, as far as they lie in one page.
func (a *Array) numbers(buffer *paging.Buffer, at uint64, n int) (raw []byte, entries int) {
	i, size := int(at&(1<<a.Shift-1)), a.Width*a.Length
	n = min(n, 1<<a.Shift-i)
	return a.need(buffer, at>>a.Shift, i*size, (i+n)*size), n
}

// word returns number i of some bytes, as it is stored.
func (l *Layout) word(raw []byte, i int) uint64 {
	switch l.Width {
	case 1:
		return uint64(raw[i])
	case 2:
		return uint64(binary.LittleEndian.Uint16(raw[2*i:]))
	case 4:
		return uint64(binary.LittleEndian.Uint32(raw[4*i:]))
	}
	return binary.LittleEndian.Uint64(raw[8*i:])
}

func (l *Layout) floatOf(word uint64) float64 {
	if l.Width == 4 {
		return float64(math.Float32frombits(uint32(word)))
	}
	return math.Float64frombits(word)
}

// text returns an entry of text without a dictionary.
func (a *Array) text(buffer *paging.Buffer, at uint64) []byte {
	i := int(at & (1<<a.Shift - 1))
	ends := a.need(buffer, at>>a.Shift, 4*i, 4*i+8)
	return a.need(buffer, at>>a.Shift, int(binary.LittleEndian.Uint32(ends)), int(binary.LittleEndian.Uint32(ends[4:])))
}

// UnpackText is the inverse of [PackText].
func UnpackText(page []byte, entries int) []string {
	all, text := make([]string, entries), string(page)
	for i := range all {
		all[i] = text[binary.LittleEndian.Uint32(page[4*i:]):binary.LittleEndian.Uint32(page[4*i+4:])]
	}
	return all
}

// Has reports whether an entry has a value. An entry past the end has none.
func (a *Array) Has(at uint64) bool {
	switch {
	case a.Kind == Missing || at >= a.Entries:
		return false
	case !a.Gaps:
		return true
	case a.Width == 0:
		return len(a.text(nil, at)) > 0
	}
	raw, _ := a.numbers(nil, at, 1)
	for i := range a.Length {
		if a.word(raw, i) != a.absent() {
			return true
		}
	}
	return false
}

// Read sets c to the value of an entry. The cell's text must be neither changed nor kept.
func (a *Array) Read(c *Cell, at uint64) {
	c.Kind, c.Text = Missing, nil
	if !a.Has(at) {
		return
	}
	c.Kind = a.Kind
	if a.Width == 0 {
		c.Text = a.text(nil, at)
		return
	}
	raw, _ := a.numbers(nil, at, 1)
	c.Int = a.Base + int64(a.word(raw, 0))
	switch a.Kind {
	case Float:
		c.Float = a.floatOf(a.word(raw, 0))
	case Time:
		t := a.time(c.Int)
		c.Int, c.Nanos = t.Unix(), int64(t.Nanosecond())
	case Text:
		c.Text = mem.StringBytes(a.Dictionary[c.Int])
	case Vector:
		c.Vector = slices.Grow(c.Vector[:0], a.Length)[:a.Length]
		floats(c.Vector, raw, a.Layout)
	default:
	}
}

// Request starts to read the entries from lo up to hi from the disk, and returns about how many bytes it has requested.
func (a *Array) Request(lo, hi uint64) (bytes int64) {
	for lo < hi && a.Stored != nil && bytes < paging.WindowBytes {
		page, i, size := a.Stored[lo>>a.Shift], int(lo&(1<<a.Shift-1)), a.Width*a.Length
		n := int(min(hi-lo, uint64(1<<a.Shift-i)))
		start, end := i*size, (i+n)*size
		if size == 0 {
			end = page.Len()
		}
		lo += uint64(n)
		if page.Wanting() {
			page.Request(start, end)
			bytes += int64(end - start)
		}
	}
	return bytes
}

// Release says that the pages which end among the entries from lo up to hi will not be read again for a while.
func (a *Array) Release(lo, hi uint64) {
	for page := lo >> a.Shift; a.Stored != nil && page < hi>>a.Shift; page++ {
		a.Stored[page].Release()
	}
}

// A heap makes copies that a program may keep, many to an allocation.
type heap struct{ free []byte }

var heaps = sync.Pool{New: func() any { return new(heap) }}

// allocate returns zero bytes that are aligned for any number.
func allocate(size int) (b []byte) {
	h, _ := heaps.Get().(*heap)
	defer heaps.Put(h)
	if len(h.free) < size {
		h.free = make([]byte, max(32<<10, (size+7)&^7))
	}
	b, h.free = h.free[:size:size], h.free[(size+7)&^7:]
	return b
}
