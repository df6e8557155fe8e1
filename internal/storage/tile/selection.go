package tile

import (
	"iter"
	"math/bits"

	"github.com/pregel-go/pregel/internal/base/bitset"
	"github.com/pregel-go/pregel/internal/base/mem"
)

// A Selection is a set of vertices of one block. A nil *Selection stands for all vertices of the block.
type Selection struct {
	First uint32
	Words [MaxBlock / 64]uint64
}

// Reset empties the selection, and moves it to the block that starts at the vertex first.
func (s *Selection) Reset(first uint32) { *s = Selection{First: first} }

// Add selects a vertex.
func (s *Selection) Add(v uint32) { s.Words[(v-s.First)/64%64] |= 1 << (v % 64) }

// AddEach selects every vertex in a list.
func (s *Selection) AddEach(vertices mem.Field) {
	for i := range vertices.Len() {
		s.Add(*vertices.At(i))
	}
}

// AllBut selects the vertices of a block that are not in the set except, and reports whether there are any.
func (s *Selection) AllBut(layout *Layout, block int, except bitset.Set) (some bool) {
	s.Reset(layout.Starts[block])
	size := layout.Size(block)
	for i := range bitset.Words(size) {
		s.Words[i] = bitset.Below(min(64, size-64*i)) &^ except[int(s.First/64)+i]
		some = some || s.Words[i] != 0
	}
	return some
}

// Rows yields the selected vertices, counted from the first vertex of the block.
func (s *Selection) Rows() iter.Seq[uint32] { return bitset.Set(s.Words[:]).All() }

// Count returns the number of selected vertices, or MaxBlock for a nil selection.
func (s *Selection) Count() int {
	if s == nil {
		return MaxBlock
	}
	return bitset.Set(s.Words[:]).Count()
}

// eachRun visits the selected rows of a tile as runs from row lo up to row hi. A run continues over rows that are not
// selected if those rows have at most gap arcs together.
func (t *Tile) eachRun(s *Selection, gap uint32, visit func(lo, hi int)) {
	rows := t.Rows()
	if s == nil {
		visit(0, rows)
		return
	}
	lo, hi, skew := 0, 0, int(t.First-s.First)
	for word := skew / 64; 64*word < skew+rows; word++ {
		for rest := s.Words[word]; rest != 0; {
			low := bits.TrailingZeros64(rest)
			high := low + bits.TrailingZeros64(^(rest >> low))
			rest &^= bitset.Below(high)
			first, end := max(64*word+low-skew, 0), min(64*word+high-skew, rows)
			if first >= end {
				continue
			}
			if lo == hi || t.offset(first)-t.offset(hi) > gap {
				if lo < hi {
					visit(lo, hi)
				}
				lo = first
			}
			hi = end
		}
	}
	if lo < hi {
		visit(lo, hi)
	}
}
