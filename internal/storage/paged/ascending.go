package paged

import (
	"encoding/binary"
	"math"

	"github.com/pregel-go/pregel/internal/base/bitpack"
	"github.com/pregel-go/pregel/internal/base/fault"
	"github.com/pregel-go/pregel/internal/base/mem"
	"github.com/pregel-go/pregel/internal/base/paging"
	"github.com/pregel-go/pregel/spill"
)

// An Ascending is a read-only array of ascending numbers, in pages of [ArrayPage] entries. In a store, a page keeps
// only how far each entry lies above a straight line, so ids with few gaps between them take less than a byte each.
type Ascending []ascendingPage

// Entry i of a page is base + i*step, plus number i of packed.
type ascendingPage struct {
	base, step uint64
	width      uint
	packed     []byte
}

// ascendingHeader is the bytes of a stored page's base, step and width.
const ascendingHeader = 3 * 8

// At returns entry i.
func (a Ascending) At(i uint64) uint64 {
	page, place := &a[i/ArrayPage], i%ArrayPage
	return page.base + place*page.step + bitpack.At(page.packed, place, page.width)
}

// NewAscending returns an array in memory, whose pages are to be set by [Ascending.Fill].
func NewAscending(entries int) (a Ascending) {
	for _, page := range ArrayOf(mem.Long[uint64](entries)) {
		a = append(a, ascendingPage{width: 64, packed: mem.Bytes(page)})
	}
	return a
}

// Fill sets one page of an array from [NewAscending].
func (a Ascending) Fill(serial int, entries []uint64) { copy(a[serial].packed, mem.Bytes(entries)) }

// PackAscending returns the page in which a store keeps some ascending entries. There must be at least one.
func PackAscending(entries []uint64) []byte {
	base, step := entries[0], uint64(math.MaxUint64)
	for i, entry := range entries[1:] {
		step = min(step, entry-entries[i])
	}
	above := make([]uint64, len(entries))
	for i, entry := range entries {
		above[i] = entry - base - uint64(i)*step
	}
	width := bitpack.Width(above[len(above)-1])
	page := make([]byte, 0, ascendingHeader+bitpack.Size(len(above), width))
	for _, field := range []uint64{base, step, uint64(width)} {
		page = binary.LittleEndian.AppendUint64(page, field)
	}
	return bitpack.Append(page, above, width)
}

// LoadAscending is [LoadArray] for an Ascending. If its pages are not packed, they hold the entries as they are.
func LoadAscending(s *paging.Store, series Series, entries int64, packed bool) (a Ascending) {
	for serial := 0; entries > 0; serial++ {
		n := int(min(entries, ArrayPage))
		entries -= int64(n)
		number := ArrayPageNumber(series, serial)
		page, ok := ascendingPage{width: 64, packed: s.Next(number).Hold()}, true
		if packed {
			page, ok = decodeAscending(page.packed, n)
		}
		if !ok {
			fault.Throwf("%s is %w: page %#x is not a list of numbers", s.Dir, spill.ErrDamaged, number)
		}
		a = append(a, page)
	}
	return a
}

func decodeAscending(data []byte, entries int) (page ascendingPage, ok bool) {
	if len(data) < ascendingHeader {
		return page, false
	}
	field := func(i int) uint64 { return binary.LittleEndian.Uint64(data[8*i:]) }
	page = ascendingPage{base: field(0), step: field(1), width: uint(field(2)), packed: data[ascendingHeader:]}
	return page, bitpack.Valid(field(2)) && len(page.packed) == bitpack.Size(entries, page.width)
}
