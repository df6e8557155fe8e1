// Package bitset has sets of small integers, with one bit for each.
package bitset

import (
	"iter"
	"math/bits"
)

// A Set holds member i in bit i%64 of word i/64. Goroutines that keep to
// different words need no lock.
type Set []uint64

// Words returns the length of a Set that can hold 0 to n-1.
func Words(n int) int { return (n + 63) / 64 }

// New returns an empty set that can hold 0 to n-1.
func New(n int) Set { return make(Set, Words(n)) }

// Has reports whether i is a member.
func (s Set) Has(i uint32) bool { return s[i/64]&(1<<(i%64)) != 0 }

// Bit returns 1 if i is a member and otherwise 0, for loops that must not branch.
func (s Set) Bit(i uint32) int { return int(s[i/64] >> (i % 64) & 1) }

// Add makes i a member.
func (s Set) Add(i uint32) { s[i/64] |= 1 << (i % 64) }

// AddRange adds every number from lo up to hi.
func (s Set) AddRange(lo, hi uint32) {
	for ; lo < hi; lo = lo&^63 + 64 {
		s[lo/64] |= Below(int(min(hi-lo, 64))) << (lo % 64)
	}
}

// Count returns the number of members.
func (s Set) Count() int {
	n := 0
	for _, word := range s {
		n += bits.OnesCount64(word)
	}
	return n
}

// All yields the members in ascending order.
func (s Set) All() iter.Seq[uint32] {
	return func(yield func(uint32) bool) {
		for i, word := range s {
			for ; word != 0; word &= word - 1 {
				if !yield(uint32(i*64 + bits.TrailingZeros64(word))) {
					return
				}
			}
		}
	}
}

// Below returns a word with its lowest n bits set; all of them if n >= 64.
func Below(n int) uint64 { return 1<<uint(n) - 1 }
