package paging

import (
	"encoding/binary"
	"hash/crc32"
	"math/bits"
	"sync/atomic"

	"github.com/pregel-go/pregel/internal/base/bitset"
)

// A cell is the part of a page that lies in one 4 KiB block of its file. A cell is the least that a disk reads, and has
// a checksum of its own so that no more need be read.
const cellSize = 4 << 10

var castagnoli = crc32.MakeTable(crc32.Castagnoli)

// Checksum returns the CRC-32C of some bytes.
func Checksum(data []byte) uint32 { return crc32.Checksum(data, castagnoli) }

// AppendSums appends to sums the checksum of each cell of a page, given the offset in its file at which the page
// starts.
func AppendSums(sums []byte, start int, page []byte) []byte {
	for len(page) > 0 {
		n := min(len(page), cellSize-start%cellSize)
		sums = binary.LittleEndian.AppendUint32(sums, Checksum(page[:n]))
		start, page = start+n, page[n:]
	}
	return sums
}

// cells is a set of the cells of a log, for any number of goroutines.
type cells []atomic.Uint64

// mask returns the word of cell lo, and its bits for the cells from there up to hi.
func (c cells) mask(lo, hi int) (*atomic.Uint64, uint64) {
	return &c[lo/64], bitset.Below(min(hi-lo, 64)) << (lo % 64)
}

func (c cells) has(cell int) bool { return c[cell/64].Load()>>(cell%64)&1 != 0 }

func (c cells) count(lo, hi int) (n int) {
	for ; lo < hi; lo = lo&^63 + 64 {
		word, mask := c.mask(lo, hi)
		n += bits.OnesCount64(word.Load() & mask)
	}
	return n
}

func (c cells) hasAll(lo, hi int) bool { return c.count(lo, hi) == hi-lo }

func (c cells) add(lo, hi int) {
	for ; lo < hi; lo = lo&^63 + 64 {
		word, mask := c.mask(lo, hi)
		word.Or(mask)
	}
}

func (c cells) remove(lo, hi int) {
	for ; lo < hi; lo = lo&^63 + 64 {
		word, mask := c.mask(lo, hi)
		word.And(^mask)
	}
}
