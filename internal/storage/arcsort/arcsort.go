// Package arcsort sorts the arcs in the bins of a shuffle, in a fixed amount of memory.
package arcsort

import (
	"cmp"
	"math"
	"math/bits"
	"slices"

	"github.com/pregel-go/pregel/internal/base/mem"
	"github.com/pregel-go/pregel/internal/base/parallel"
	"github.com/pregel-go/pregel/internal/storage/shuffle"
)

// An Arc is a record whose To is the vertex that owns the arc, whose From is the neighbour, and whose Value is the
// weight.
type Arc[W mem.Slot] = shuffle.Record[W]

// Records returns arcs as the untyped records of a pool, without copying.
func Records[W mem.Slot](pool *shuffle.Pool, arcs []Arc[W]) shuffle.Records {
	return mem.Untyped(pool.Type(), arcs)
}

// EachPart passes the arcs of a bin to visit, part by part, as [shuffle.Box.Each] does.
func EachPart[W mem.Slot](box *shuffle.Box, worker, bin int, visit func([]Arc[W])) {
	box.Each(worker, bin, func(part shuffle.Records) { visit(mem.Typed[Arc[W]](part)) })
}

// EndsKey returns a number that orders arcs by owner and then by neighbour.
func EndsKey[W mem.Slot](a *Arc[W]) uint64 { return uint64(a.To)<<32 | uint64(a.From) }

// weightKey orders weights as unsigned numbers.
func weightKey[W mem.Slot](a *Arc[W]) uint64 {
	key := math.Float64bits(mem.Load(&a.Value))
	return key ^ (uint64(int64(key)>>63) | 1<<63)
}

// RowKey returns the number of an arc's row in the input, or 0 if the edges have no columns.
func RowKey[W mem.Slot](a *Arc[W]) uint64 {
	if row := mem.TagOf(&a.Value); row != nil {
		return *row
	}
	return 0
}

// notAfter orders two arcs between the same ends.
func notAfter[W mem.Slot](a, b *Arc[W]) bool {
	x, y := mem.Load(&a.Value), mem.Load(&b.Value)
	return x < y || x == y && RowKey(a) <= RowKey(b)
}

// A Sorter sorts bins by owner, neighbour, weight and row, for one worker.
type Sorter[W mem.Slot] struct {
	checkCancelled func()
	worker         int
	pool           *shuffle.Pool
	arcs, temp     []Arc[W]
	counts         []uint32
	_              parallel.Pad
}

// New returns a worker's Sorter for the boxes of a pool. A bin that fits half of buffer is sorted there, and a larger
// bin is first split. Before each split the Sorter calls checkCancelled, which may throw a fault.
func New[W mem.Slot](pool *shuffle.Pool, worker int, buffer []Arc[W], checkCancelled func()) Sorter[W] {
	half := len(buffer) / 2
	return Sorter[W]{
		checkCancelled: checkCancelled, worker: worker, pool: pool, arcs: buffer[:half:half], temp: buffer[half:],
	}
}

// Drain empties a bin, and passes its arcs to emit in sorted order, in slices that emit may change.
func (s *Sorter[W]) Drain(box *shuffle.Box, bin int, emit func([]Arc[W])) {
	s.sort(box, bin, emit, func() { box.Recycle(s.worker, bin) })
}

// sort passes the arcs of a bin to emit in sorted order. It calls consumed as soon as it has no more need of the bin.
func (s *Sorter[W]) sort(box *shuffle.Box, bin int, emit func([]Arc[W]), consumed func()) {
	if n := box.Len(bin); n > int64(len(s.arcs)) {
		s.split(box, bin, emit, consumed)
	} else if n > 0 {
		arcs := s.arcs[:0]
		EachPart(box, s.worker, bin, func(part []Arc[W]) { arcs = append(arcs, part...) })
		consumed()
		s.sortInMemory(arcs)
		emit(arcs)
	}
}

// split deals a bin that is too large for the buffer into smaller bins by key, and sorts each of them.
func (s *Sorter[W]) split(box *shuffle.Box, bin int, emit func([]Arc[W]), consumed func()) {
	s.checkCancelled()
	for _, key := range []func(*Arc[W]) uint64{EndsKey[W], weightKey[W], RowKey[W]} {
		lo, hi := uint64(math.MaxUint64), uint64(0)
		EachPart(box, s.worker, bin, func(part []Arc[W]) {
			for i := range part {
				k := key(&part[i])
				lo, hi = min(lo, k), max(hi, k)
			}
		})
		if lo == hi {
			continue
		}
		fanOut := min(bits.Len64(uint64(box.Len(bin)/int64(len(s.arcs))))+2, 7)
		shift := max(0, bits.Len64(hi-lo)-fanOut)
		parts := s.pool.NewBox(1<<fanOut, false)
		lane := parts.Lane(s.worker)
		var bins [256]uint32
		EachPart(box, s.worker, bin, func(part []Arc[W]) {
			for len(part) > 0 {
				n := min(len(part), len(bins))
				for i := range n {
					bins[i] = uint32((key(&part[i]) - lo) >> shift)
				}
				lane.Deal(Records(s.pool, part[:n]), bins[:n], 1<<fanOut)
				part = part[n:]
			}
		})
		consumed()
		parts.Settle()
		for i := range 1 << fanOut {
			s.sort(parts, i, emit, func() { lane.Empty(i) })
		}
		return
	}
	EachPart(box, s.worker, bin, emit) // all the arcs are alike
	consumed()
}

// fewArcs is the number of arcs up to which insertion sort is used.
const fewArcs = 32

// sortInMemory sorts by the highest bits in which the ends differ, in two passes. That leaves few arcs tied, and each
// group of tied arcs is then sorted by itself.
func (s *Sorter[W]) sortInMemory(arcs []Arc[W]) {
	if len(arcs) <= fewArcs {
		insertionSort(arcs)
		return
	}
	k, differ := keyOf(arcs)
	if !differ {
		slices.SortFunc(arcs, func(a, b Arc[W]) int {
			return cmp.Or(cmp.Compare(mem.Load(&a.Value), mem.Load(&b.Value)), cmp.Compare(RowKey(&a), RowKey(&b)))
		})
		return
	}
	s.counts = slices.Grow(s.counts[:0], 2<<k.width)[:2<<k.width]
	radixSort(arcs, s.temp[:len(arcs)], s.counts, k)
	for lo := 0; lo < len(arcs); {
		hi, tied := lo+1, k.of(arcs[lo].To, arcs[lo].From)
		for hi < len(arcs) && k.of(arcs[hi].To, arcs[hi].From) == tied {
			hi++
		}
		if hi-lo > 1 {
			s.sortInMemory(arcs[lo:hi])
		}
		lo = hi
	}
}

func insertionSort[W mem.Slot](arcs []Arc[W]) {
	for i := 1; i < len(arcs); i++ {
		a, j := arcs[i], i
		for key := EndsKey(&a); j > 0; j-- {
			if other := EndsKey(&arcs[j-1]); other < key || other == key && notAfter(&arcs[j-1], &a) {
				break
			}
			arcs[j] = arcs[j-1]
		}
		arcs[j] = a
	}
}

// A radixKey takes two digits, of width bits each, from the top of an arc's ends.
type radixKey struct {
	scale, least uint64
	shift, width uint
}

func (k radixKey) of(to, from uint32) uint64 {
	return (uint64(to)*k.scale + uint64(from) - k.least) >> (k.shift & 63)
}

func keyOf[W mem.Slot](arcs []Arc[W]) (k radixKey, differ bool) {
	least, most := arcs[0], arcs[0]
	for i := range arcs {
		least.To = min(least.To, arcs[i].To)
		most.To = max(most.To, arcs[i].To)
		least.From = min(least.From, arcs[i].From)
		most.From = max(most.From, arcs[i].From)
	}
	fromBits := bits.Len32(most.From - least.From)
	keyBits := fromBits + bits.Len32(most.To-least.To)
	width := min((keyBits+1)/2, bits.Len(uint(len(arcs)))-1, 12)
	k = radixKey{scale: 1 << fromBits, shift: uint(max(keyBits-2*width, 0)), width: uint(width)}
	k.least = uint64(least.To)*k.scale + uint64(least.From)
	return k, keyBits > 0
}

// radixSort sorts by a key, the low digit first.
func radixSort[W mem.Slot](arcs, temp []Arc[W], counts []uint32, k radixKey) {
	clear(counts)
	low := counts[:len(counts)/2]
	high := counts[len(counts)/2:]
	mask := uint64(1)<<k.width - 1
	for i := range arcs {
		key := k.of(arcs[i].To, arcs[i].From)
		low[key&mask]++
		high[key>>(k.width&63)]++
	}
	radixPass(temp, arcs, low, k, mask)
	k.shift += k.width
	radixPass(arcs, temp, high, k, mask)
}

func radixPass[W mem.Slot](out, in []Arc[W], counts []uint32, k radixKey, mask uint64) {
	sum := uint32(0)
	for i, count := range counts {
		counts[i], sum = sum, sum+count
	}
	for i := range in {
		place := &counts[k.of(in[i].To, in[i].From)&mask]
		out[*place] = in[i]
		*place++
	}
}
