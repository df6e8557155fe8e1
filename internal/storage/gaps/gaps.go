// Package gaps packs ascending rows of numbers by their differences.
//
// A row is groups of eight gaps, of which the last may have fewer. A group is one byte
// that gives a width, from 0 to 25 bits or else 32, and then its gaps at that width,
// lowest bit first, up to a whole byte. The first gap of a row is from its base, modulo
// 2^32. At up to 25 bits any gap lies within four bytes, so that one shuffle and one
// shift unpack a whole group.
package gaps

import (
	"encoding/binary"
	"math/bits"
	"slices"

	"github.com/pregel-go/pregel/internal/base/bitpack"
)

const (
	// Group is how many gaps share a width. Unpack may write up to Group numbers beyond its last row.
	Group = bitpack.Group
	// Padding is how many bytes must follow the last row, for Unpack to read beyond it.
	Padding = 40

	widest = bitpack.WidestVector
)

// Append appends a packed row to b.
func Append(b []byte, row []uint32, base uint32) []byte {
	at := len(b)
	b = slices.Grow(b, 4*len(row)+len(row)/Group+9)
	b = b[:cap(b)]
	var gaps [Group]uint32
	for ; len(row) > 0; row = row[min(Group, len(row)):] {
		group, all := gaps[:min(Group, len(row))], uint32(0)
		for i, number := range row[:len(group)] {
			group[i], base, all = number-base, number, all|(number-base)
		}
		width := uint(bits.Len32(all))
		if width > widest {
			width = 32
		}
		b[at] = byte(width)
		at++
		word, used := uint64(0), uint(0)
		for _, gap := range group {
			word, used = word|uint64(gap)<<(used&7), used+width
			binary.LittleEndian.PutUint64(b[at:], word)
			at += int(used / 8)
			word >>= used & 56
			used %= 8
		}
		at += int(used+7) / 8
	}
	return b[:at]
}

// Unpack unpacks consecutive rows from the start of packed, so that row i is
// out[offsets[i]-offsets[0]:offsets[i+1]-offsets[0]]. The base of row i is base+i*step. Unpack returns the number of
// bytes that the rows took, or -1 if the rows do not fit packed or out.
func Unpack(out, offsets []uint32, packed []byte, base, step uint32) int {
	if len(offsets) == 0 {
		return 0
	}
	return unpack(out, offsets, packed, base, step)
}

func unpackPortably(out, offsets []uint32, packed []byte, base, step uint32) int {
	at := 0
	for i, end := range offsets[1:] {
		lo, hi := offsets[i]-offsets[0], end-offsets[0]
		if lo > hi || uint64(hi)+Group > uint64(len(out)) {
			return -1
		}
		number := base + uint32(i)*step
		for row := out[lo:hi]; len(row) > 0; row = row[min(Group, len(row)):] {
			if at+Padding > len(packed) || packed[at] > widest && packed[at] != 32 {
				return -1
			}
			width, group, bit := uint(packed[at]), packed[at+1:at+Padding], uint(0)
			for j := range row[:min(Group, len(row))] {
				number += uint32(binary.LittleEndian.Uint64(group[bit/8:]) >> (bit % 8) & (1<<(width&63) - 1))
				row[j], bit = number, bit+width
			}
			at += 1 + int(bit+7)/8
		}
	}
	return at
}
