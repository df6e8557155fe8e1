package build

import (
	"cmp"
	"math"
	"math/bits"
	"slices"

	"github.com/pregel-go/pregel/internal/base/mem"
	"github.com/pregel-go/pregel/internal/base/parallel"
	"github.com/pregel-go/pregel/internal/storage/shuffle"
)

// An arc is a record whose To is the vertex that owns it, whose From is the
// neighbour, and whose value is the weight.
type arc[W mem.Slot] = shuffle.Record[W]

func records[W mem.Slot](pool *shuffle.Pool, arcs []arc[W]) shuffle.Records {
	return mem.Untyped(pool.Type(), arcs)
}

// eachPart is [shuffle.Box.Each] for arcs.
func eachPart[W mem.Slot](box *shuffle.Box, worker, bin int, visit func([]arc[W])) {
	box.Each(worker, bin, func(part shuffle.Records) { visit(mem.Typed[arc[W]](part)) })
}

func endsKey[W mem.Slot](a *arc[W]) uint64 { return uint64(a.To)<<32 | uint64(a.From) }

// weightKey orders weights as unsigned numbers.
func weightKey[W mem.Slot](a *arc[W]) uint64 {
	key := math.Float64bits(mem.Load(&a.Value))
	return key ^ (uint64(int64(key)>>63) | 1<<63)
}

// rowKey returns the number of an arc's row, or 0 if the edges have no columns.
func rowKey[W mem.Slot](a *arc[W]) uint64 {
	if row := mem.TagOf(&a.Value); row != nil {
		return *row
	}
	return 0
}

// notAfter orders two arcs between the same ends.
func notAfter[W mem.Slot](a, b *arc[W]) bool {
	x, y := mem.Load(&a.Value), mem.Load(&b.Value)
	return x < y || x == y && rowKey(a) <= rowKey(b)
}

// A sorter is one worker's means of sorting bins by owner, neighbour, weight and row.
type sorter[W mem.Slot] struct {
	builder    *builder
	worker     int
	pool       *shuffle.Pool
	arcs, temp []arc[W]
	counts     []uint32
	_          parallel.Pad
}

// drain empties a bin through emit, in order, in slices that emit may change.
func (s *sorter[W]) drain(box *shuffle.Box, bin int, emit func([]arc[W])) {
	s.sort(box, bin, emit, func() { box.Recycle(s.worker, bin) })
}

// sort calls consumed as soon as it has no more need of the bin.
func (s *sorter[W]) sort(box *shuffle.Box, bin int, emit func([]arc[W]), consumed func()) {
	if n := box.Len(bin); n > int64(len(s.arcs)) {
		s.split(box, bin, emit, consumed)
	} else if n > 0 {
		arcs := s.arcs[:0]
		eachPart(box, s.worker, bin, func(part []arc[W]) { arcs = append(arcs, part...) })
		consumed()
		s.sortInMemory(arcs)
		emit(arcs)
	}
}

// split deals a bin that is too large for the buffer into smaller ones by key.
func (s *sorter[W]) split(box *shuffle.Box, bin int, emit func([]arc[W]), consumed func()) {
	s.builder.checkContext()
	for _, key := range []func(*arc[W]) uint64{endsKey[W], weightKey[W], rowKey[W]} {
		lo, hi := uint64(math.MaxUint64), uint64(0)
		eachPart(box, s.worker, bin, func(part []arc[W]) {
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
		eachPart(box, s.worker, bin, func(part []arc[W]) {
			for i := range part {
				lane.Append(int((key(&part[i])-lo)>>shift), records(s.pool, part[i:i+1]))
			}
		})
		consumed()
		parts.Settle()
		for i := range 1 << fanOut {
			s.sort(parts, i, emit, func() { lane.Empty(i) })
		}
		return
	}
	eachPart(box, s.worker, bin, emit) // all alike
	consumed()
}

// fewArcs are sorted by insertion.
const fewArcs = 32

// sortInMemory sorts by the highest bits in which the ends differ, in two passes. That
// leaves few arcs tied, and those are then sorted among themselves.
func (s *sorter[W]) sortInMemory(arcs []arc[W]) {
	if len(arcs) <= fewArcs {
		insertionSort(arcs)
		return
	}
	k, differ := keyOf(arcs)
	if !differ {
		slices.SortFunc(arcs, func(a, b arc[W]) int {
			return cmp.Or(cmp.Compare(mem.Load(&a.Value), mem.Load(&b.Value)), cmp.Compare(rowKey(&a), rowKey(&b)))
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

func insertionSort[W mem.Slot](arcs []arc[W]) {
	for i := 1; i < len(arcs); i++ {
		a, j := arcs[i], i
		for key := endsKey(&a); j > 0; j-- {
			if other := endsKey(&arcs[j-1]); other < key || other == key && notAfter(&arcs[j-1], &a) {
				break
			}
			arcs[j] = arcs[j-1]
		}
		arcs[j] = a
	}
}

// A radixKey is two digits of so many bits each, from the top of an arc's ends.
type radixKey struct {
	scale, least uint64
	shift, width uint
}

func (k radixKey) of(to, from uint32) uint64 {
	return (uint64(to)*k.scale + uint64(from) - k.least) >> (k.shift & 63)
}

func keyOf[W mem.Slot](arcs []arc[W]) (k radixKey, differ bool) {
	least, most := arcs[0], arcs[0]
	for i := range arcs {
		least.To, most.To = min(least.To, arcs[i].To), max(most.To, arcs[i].To)
		least.From, most.From = min(least.From, arcs[i].From), max(most.From, arcs[i].From)
	}
	fromBits := bits.Len32(most.From - least.From)
	keyBits := fromBits + bits.Len32(most.To-least.To)
	width := min((keyBits+1)/2, bits.Len(uint(len(arcs)))-1, 12)
	k = radixKey{scale: 1 << fromBits, shift: uint(max(keyBits-2*width, 0)), width: uint(width)}
	k.least = uint64(least.To)*k.scale + uint64(least.From)
	return k, keyBits > 0
}

// radixSort sorts by a key, the low digit first.
func radixSort[W mem.Slot](arcs, temp []arc[W], counts []uint32, k radixKey) {
	clear(counts)
	low, high, mask := counts[:len(counts)/2], counts[len(counts)/2:], uint64(1)<<k.width-1
	for i := range arcs {
		key := k.of(arcs[i].To, arcs[i].From)
		low[key&mask]++
		high[key>>(k.width&63)]++
	}
	radixPass(temp, arcs, low, k, mask)
	k.shift += k.width
	radixPass(arcs, temp, high, k, mask)
}

func radixPass[W mem.Slot](out, in []arc[W], counts []uint32, k radixKey, mask uint64) {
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
