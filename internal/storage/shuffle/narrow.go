package shuffle

import (
	"encoding/binary"
	"math/bits"
	"slices"
)

// Most bits of the records in a piece are the same in all records: the high bits of both vertices, and the low bits of
// a weight that is a small whole number. So flat records are spilled as columns of 32-bit words, each with only the
// bytes in which it varies. A column is its constant bits, its shift and its width, and then its entries.

// widestNarrowed is the size of a record up to which narrowing saves more than it costs.
const widestNarrowed = 32

const columnHeader = 6

// narrow appends records of stride words each to b, as narrowed columns.
func narrow(b []byte, words []uint32, stride int) []byte {
	at := len(b)
	b = slices.Grow(b, 4*len(words)+columnHeader*stride+4)
	b = b[:cap(b)]
	for column := range stride {
		first, varying := words[column], uint32(0)
		for i := column; i < len(words); i += stride {
			varying |= words[i] ^ first
		}
		shift := bits.TrailingZeros32(varying) % 32
		width := (bits.Len32(varying>>shift) + 7) / 8
		binary.LittleEndian.PutUint32(b[at:], first&^varying)
		b[at+4] = byte(shift)
		b[at+5] = byte(width)
		at += columnHeader
		for i := column; width > 0 && i < len(words); i, at = i+stride, at+width {
			binary.LittleEndian.PutUint32(b[at:at+4], words[i]>>(shift&31))
		}
	}
	return b[:at+4] // so that the last entry too can be read as a word
}

// widen is the inverse of narrow.
func widen(words []uint32, stride int, b []byte) {
	at := 0
	for column := range stride {
		constant, shift, width := binary.LittleEndian.Uint32(b[at:]), b[at+4], int(b[at+5])
		mask := uint32(uint64(1)<<(8*width) - 1)
		at += columnHeader
		for i := column; i < len(words); i, at = i+stride, at+width {
			words[i] = binary.LittleEndian.Uint32(b[at:at+4])&mask<<(shift&31) | constant
		}
	}
}
