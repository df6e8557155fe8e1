package bitset

import (
	"iter"
	"math/bits"
)

// PageBits is how many members a page of a [Paged] can have.
const PageBits = 64 * 64

// A Paged is an immutable set that takes memory only for the pages in which it has members.
type Paged struct {
	pages Set
	index []uint32     // the place in held of each page
	held  [][64]uint64 // the bits of the pages; the first is empty, and stands for every page without members
}

// NewPaged returns a copy of the set s, all of whose members must lie in the given pages.
func NewPaged(s, pages Set) *Paged {
	p := &Paged{pages: pages, index: make([]uint32, (len(s)+63)/64), held: make([][64]uint64, 1+pages.Count())}
	n := uint32(0)
	for page := range pages.All() {
		n++
		p.index[page] = n
		copy(p.held[n][:], s[64*page:])
	}
	return p
}

// Has reports whether i is a member.
func (p *Paged) Has(i uint32) bool { return p.held[p.index[i/PageBits]][i/64%64]>>(i%64)&1 != 0 }

// Words yields the words that are not zero, and their numbers, in ascending order.
func (p *Paged) Words() iter.Seq2[int, uint64] {
	return func(yield func(int, uint64) bool) {
		for page := range p.pages.All() {
			for i, word := range &p.held[p.index[page]] {
				if word != 0 && !yield(64*int(page)+i, word) {
					return
				}
			}
		}
	}
}

// Ranges yields ranges that cover the members, in an array that has each elements for every word of the set.
func (p *Paged) Ranges(each int) iter.Seq2[int, int] {
	return func(yield func(lo, hi int) bool) {
		for i := range p.Words() {
			if !yield(each*i, each*(i+1)) {
				return
			}
		}
	}
}

// All yields the members in ascending order.
func (p *Paged) All() iter.Seq[uint32] {
	return func(yield func(uint32) bool) {
		for i, word := range p.Words() {
			for ; word != 0; word &= word - 1 {
				if !yield(uint32(64*i + bits.TrailingZeros64(word))) {
					return
				}
			}
		}
	}
}

// Sparse reports whether at most one word in eight has members.
func (p *Paged) Sparse() bool {
	left := 64 * len(p.index) / 8
	for range p.Words() {
		left--
		if left < 0 {
			return false
		}
	}
	return true
}
