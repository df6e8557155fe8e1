package build

import (
	"cmp"
	"math"
	"math/bits"
	"slices"

	"github.com/pregel-go/pregel/internal/mem"
	"github.com/pregel-go/pregel/internal/parallel"
	"github.com/pregel-go/pregel/internal/shuffle"
)

// An arc is a record whose To is the vertex that owns it, whose From is the
// neighbour, and whose value is the weight.
type arc[W mem.Slot] = shuffle.Record[W]

func endsKey[W mem.Slot](a *arc[W]) uint64 { return uint64(a.To)<<32 | uint64(a.From) }

// weightKey orders weights as unsigned numbers.
func weightKey[W mem.Slot](a *arc[W]) uint64 {
	key := math.Float64bits(mem.Load(&a.Value))
	return key ^ (uint64(int64(key)>>63) | 1<<63)
}

// A sorter is one worker's means of sorting bins by owner, neighbour and weight.
type sorter[W mem.Slot] struct {
	builder    *builder
	worker     int
	pool       *shuffle.Pool[W]
	arcs, temp []arc[W]
	counts     []uint32
	_          parallel.Pad
}

// drain empties a bin through emit, in order, in slices that emit may change.
func (s *sorter[W]) drain(box *shuffle.Box[W], bin int, emit func([]arc[W])) {
	s.sort(box, bin, emit, func() { box.Recycle(s.worker, bin) })
}

// sort calls consumed as soon as it has no more need of the bin.
func (s *sorter[W]) sort(box *shuffle.Box[W], bin int, emit func([]arc[W]), consumed func()) {
	if n := box.Len(bin); n > int64(len(s.arcs)) {
		s.split(box, bin, emit, consumed)
	} else if n > 0 {
		arcs := s.arcs[:0]
		box.Each(s.worker, bin, func(part []arc[W]) { arcs = append(arcs, part...) })
		consumed()
		emit(s.sortInMemory(arcs))
	}
}

// split deals a bin that is too large for the buffer into smaller ones by key.
func (s *sorter[W]) split(box *shuffle.Box[W], bin int, emit func([]arc[W]), consumed func()) {
	s.builder.checkContext()
	for _, key := range []func(*arc[W]) uint64{endsKey[W], weightKey[W]} {
		lo, hi := uint64(math.MaxUint64), uint64(0)
		box.Each(s.worker, bin, func(part []arc[W]) {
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
		box.Each(s.worker, bin, func(part []arc[W]) {
			for i := range part {
				lane.Append(int((key(&part[i])-lo)>>shift), part[i:i+1])
			}
		})
		consumed()
		parts.Settle()
		for i := range 1 << fanOut {
			s.sort(parts, i, emit, func() { lane.Empty(i) })
		}
		return
	}
	box.Each(s.worker, bin, emit) // all alike
	consumed()
}

func (s *sorter[W]) sortInMemory(arcs []arc[W]) []arc[W] {
	if len(arcs) < 64 {
		slices.SortFunc(arcs, func(a, b arc[W]) int { return cmp.Compare(endsKey(&a), endsKey(&b)) })
	} else {
		arcs = s.radixSort(arcs)
	}
	for lo, hi := 0, 1; mem.SizeOf[W]() > 0 && hi <= len(arcs); hi++ {
		if hi < len(arcs) && arcs[hi].From == arcs[lo].From && arcs[hi].To == arcs[lo].To {
			continue
		}
		if hi-lo > 1 {
			slices.SortFunc(arcs[lo:hi], func(a, b arc[W]) int { return cmp.Compare(mem.Load(&a.Value), mem.Load(&b.Value)) })
		}
		lo = hi
	}
	return arcs
}

// radixSort sorts by the bits in which the ends differ, least significant first.
func (s *sorter[W]) radixSort(arcs []arc[W]) []arc[W] {
	least, most := arcs[0], arcs[0]
	for i := range arcs {
		least.To, most.To = min(least.To, arcs[i].To), max(most.To, arcs[i].To)
		least.From, most.From = min(least.From, arcs[i].From), max(most.From, arcs[i].From)
	}
	fromBits := bits.Len32(most.From - least.From)
	keyBits := fromBits + bits.Len32(most.To-least.To)
	if keyBits == 0 {
		return arcs
	}
	widest := min(12, bits.Len(uint(len(arcs))))
	passes := (keyBits + widest - 1) / widest
	width := (keyBits + passes - 1) / passes
	k := radixKey{scale: 1 << fromBits, mask: 1<<width - 1}
	k.least = uint64(least.To)*k.scale + uint64(least.From)

	s.counts = slices.Grow(s.counts[:0], 1<<width)[:1<<width]
	temp := s.temp[:len(arcs)]
	for k.shift = 0; k.shift < uint(keyBits); k.shift += uint(width) {
		radixPass(temp, arcs, s.counts, k)
		arcs, temp = temp, arcs
	}
	return arcs
}

type radixKey struct {
	scale, least, mask uint64
	shift              uint
}

func (k radixKey) digit(to, from uint32) uint64 {
	return (uint64(to)*k.scale + uint64(from) - k.least) >> (k.shift & 63) & k.mask
}

func radixPass[W mem.Slot](out, in []arc[W], counts []uint32, k radixKey) {
	clear(counts)
	for i := range in {
		counts[k.digit(in[i].To, in[i].From)]++
	}
	sum := uint32(0)
	for i, count := range counts {
		counts[i], sum = sum, sum+count
	}
	for i := range in {
		place := &counts[k.digit(in[i].To, in[i].From)]
		out[*place] = in[i]
		*place++
	}
}
