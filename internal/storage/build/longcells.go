package build

import (
	"encoding/binary"
	"math/bits"

	"github.com/cespare/xxhash/v2"

	"github.com/pregel-go/pregel/internal/base/fault"
	"github.com/pregel-go/pregel/internal/base/mem"
	"github.com/pregel-go/pregel/internal/storage/column"
	"github.com/pregel-go/pregel/internal/storage/shuffle"
	"github.com/pregel-go/pregel/internal/storage/stash"
	"github.com/pregel-go/pregel/spill"
)

// A worker holds the entries of a whole range while it places a column, and a page of text has a fixed number of
// entries. Both are sized by the mean cell, and would be far too large where long cells lie together. So the long cells
// wait in scratch space while references to them are placed, and the pages are made smaller if any page would be too
// large.

// A reference is a mark, the hash of a cell, and its extent. No other entry begins with the mark.
const (
	referenceMark   = 0xff
	referencePrefix = 1 + 8
)

// largestPage is the most text that a page holds, unless it has just one cell.
const largestPage = 2 << 20

// longCells holds the cells of one column that are placed by reference.
type longCells struct {
	least int // the length from which a cell is long
	stash *stash.Stash
}

// chooseLongCells decides whether long cells are placed by reference, and from which length, for ranges of the given
// number of entries. It returns the most memory that the cells of one range take.
func (p *placer) chooseLongCells(size int) (bytes int64) {
	survey := &p.field.survey
	// A cell of an edge can be in a range twice, once for each end.
	if l := &p.field.layout; l.Kind == column.Vector {
		return min(int64(size), 2*survey.Cells()) * int64(l.Width*l.Length)
	}
	longest := survey.LongestCell()
	bytes = min(int64(size)*longest, 2*survey.Cells()*max(survey.MeanBytes()+1, min(longest, 64)))
	least := max(largestPage/2/int64(size), min(2*survey.MeanBytes(), 512), 64)
	if longest < least || mem.HeapCost(int64(p.workers)*bytes) <= p.budget.Available()/4 {
		return bytes
	}
	p.long = &longCells{int(least), stash.New(p.budget, p.in.scratch, 0)}
	return int64(size) * least
}

// textEntry returns the entry of a cell of text: the text itself, or a reference to it.
func (p *placer) textEntry(e *column.Encoder, c *column.Cell) string {
	text := e.Text(c)
	if p.long == nil || len(text) < p.long.least && (len(text) == 0 || text[0] != referenceMark) {
		return string(text)
	}
	extent := []spill.Extent{p.long.stash.Keep(text).Extent()}
	prefix := binary.LittleEndian.AppendUint64([]byte{referenceMark}, xxhash.Sum64(text))
	return string(append(prefix, mem.Bytes(extent)...))
}

// extentOf returns where the cell of an entry lies, if the entry is a reference. The receiver may be nil.
func (l *longCells) extentOf(entry string) (_ spill.Extent, isReference bool) {
	var extent [1]spill.Extent
	if l == nil || entry == "" || entry[0] != referenceMark {
		return extent[0], false
	}
	copy(mem.Bytes(extent[:]), entry[referencePrefix:])
	return extent[0], true
}

// sameText reports whether two entries of text stand for the same cell.
func (p *placer) sameText(a, b string) bool {
	_, first := p.long.extentOf(a)
	_, second := p.long.extentOf(b)
	return a == b || first && second && a[:referencePrefix] == b[:referencePrefix]
}

// packText appends the page of some entries, and forgets them.
func (p *placer) packText(page []byte, entries []string) []byte {
	for i, entry := range entries {
		if extent, isReference := p.long.extentOf(entry); isReference {
			text, err := p.in.scratch.Load(extent, nil)
			fault.Check(err)
			entries[i] = mem.String(text)
		}
	}
	defer clear(entries)
	return column.PackText(page, entries)
}

// fitPages halves the entries of a page of text until none is too large.
func (p *placer) fitPages(answers *shuffle.Box, size int) {
	layout := &p.field.layout
	if p.field.survey.LongestCell()<<layout.Shift <= largestPage {
		return
	}
	lengths, shifts := make([][]int64, p.workers), make([]int, p.sides*p.perSide)
	p.stream(len(shifts), answers.Request, func(worker, bin int) {
		if lengths[worker] == nil {
			lengths[worker] = make([]int64, 1<<bits.Len(uint(size-1)))
		}
		pages := lengths[worker]
		clear(pages)
		answers.Each(worker, bin, func(records shuffle.Records) {
			for _, r := range mem.Typed[shuffle.Record[string]](records) {
				length := len(r.Value)
				if extent, isReference := p.long.extentOf(r.Value); isReference {
					length = extent.Len()
				}
				pages[r.To] = max(pages[r.To], int64(length))
			}
		})
		shifts[bin] = widestPages(pages, layout.Shift)
	})
	for _, shift := range shifts {
		layout.Shift = min(layout.Shift, shift)
	}
}

// widestPages returns the greatest shift, up to a limit, at which no page of some cells is too large. It is given the
// lengths of the cells, whose number is a power of two, and it overwrites the lengths.
func widestPages(lengths []int64, limit int) int {
	for shift := 0; shift < limit && len(lengths) > 1; shift++ {
		for i := range len(lengths) / 2 {
			lengths[i] = lengths[2*i] + lengths[2*i+1]
			if lengths[i] > largestPage {
				return shift
			}
		}
		lengths = lengths[:len(lengths)/2]
	}
	return limit
}
