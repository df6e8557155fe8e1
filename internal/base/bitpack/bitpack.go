// Package bitpack keeps numbers at one width in bits, lowest bit first, so that any of them can be read alone.
package bitpack

import (
	"encoding/binary"
	"math/bits"
	"slices"
)

const (
	// Padding is how many bytes follow the last number, so that every number can be read as a whole word.
	Padding = 8
	// Group is how many numbers vector code unpacks at once. At any width they take a whole number of bytes.
	Group = 8
	// WidestVector is the width up to which any number lies within four bytes, as vector code needs.
	WidestVector = 25
)

// Width returns the width for numbers up to greatest. Up to 56 bits, any number lies within one word wherever it
// starts, so wider numbers are given whole words.
func Width(greatest uint64) uint {
	if width := uint(bits.Len64(greatest)); width <= 56 {
		return width
	}
	return 64
}

// Valid reports whether a width is one that [Width] can return.
func Valid(width uint64) bool { return width <= 56 || width == 64 }

// Size returns the bytes that n numbers take, with the padding.
func Size(n int, width uint) int { return (n*int(width)+7)/8 + Padding }

// Append appends some numbers and the padding to b. Each number must fit the width.
func Append[T uint32 | uint64](b []byte, numbers []T, width uint) []byte {
	at, end := len(b), len(b)+Size(len(numbers), width)
	b = slices.Grow(b, end-at)[:end]
	clear(b[end-Padding:])
	var word uint64
	var used uint // the bits of word that hold a part of the byte at b[at]
	for _, number := range numbers {
		word |= uint64(number) << used
		used += width
		binary.LittleEndian.PutUint64(b[at:], word)
		at += int(used / 8)
		word >>= used &^ 7
		used %= 8
	}
	return b
}

// At returns number i.
func At(packed []byte, i uint64, width uint) uint64 {
	bit := i * uint64(width)
	return binary.LittleEndian.Uint64(packed[bit/8:]) >> (bit % 8) & (1<<width - 1)
}

// Unpack fills out with the numbers from number first on. The width must be at most 32.
func Unpack(out []uint32, packed []byte, first int, width uint) {
	if len(out) >= 2*Group {
		done := -first & (Group - 1)
		unpackPortably(out[:done], packed, first, width)
		done += unpackGroups(out[done:], packed[(first+done)/Group*int(width):], width)
		out, first = out[done:], first+done
	}
	unpackPortably(out, packed, first, width)
}

func unpackPortably(out []uint32, packed []byte, first int, width uint) {
	mask, bit := uint32(uint64(1)<<width-1), uint(first)*width
	i := 0
	for ; width <= 28 && i+1 < len(out); i += 2 { // Two numbers lie within one word.
		word := binary.LittleEndian.Uint64(packed[bit/8:]) >> (bit % 8)
		out[i] = uint32(word) & mask
		out[i+1] = uint32(word>>(width&63)) & mask
		bit += 2 * width
	}
	for ; i < len(out); i++ {
		out[i] = uint32(binary.LittleEndian.Uint64(packed[bit/8:])>>(bit%8)) & mask
		bit += width
	}
}
