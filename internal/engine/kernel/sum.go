package kernel

import (
	"math/bits"

	"github.com/pregel-go/pregel/internal/base/bitset"
	"github.com/pregel-go/pregel/internal/base/mem"
	"github.com/pregel-go/pregel/internal/storage/csr"
)

func pullSum[M Number](in *Inbox, t *csr.Tile, from *Senders) {
	slots, values := mem.Typed[M](in.Values), mem.Typed[M](from.Values)
	if from.All {
		pullSumOfAll(in, t, slots, values)
		return
	}
	var zero M
	for start := t.First &^ 63; start < t.End(); start += 64 {
		word, found := (start-in.First)/64%64, uint64(0)
		for rest := from.receivers(t, start); rest != 0; rest &= rest - 1 {
			v, bit := start+uint32(bits.TrailingZeros64(rest)), rest&-rest
			sum := -zero // -0 + x is x, even if x is -0
			if in.Has[word]&bit != 0 {
				sum = slots[v-in.First]
			}
			if sum, some := sumSent(sum, t.Targets[t.Offsets[v-t.First]:t.Offsets[v-t.First+1]], values, from.Sent); some {
				slots[v-in.First], found = sum, found|bit
			}
		}
		in.add(word, found)
	}
}

// sumSent stays a call so that its loop has the registers to itself.
//
//go:noinline
func sumSent[M Number](sum M, row []uint32, values []M, sent bitset.Set) (_ M, found bool) {
	for _, u := range row {
		if sent.Has(u) {
			sum, found = sum+values[u], true
		}
	}
	return sum, found
}

// pullSumOfAll is pullSum when every arc has a message. That is the product of a
// sparse matrix and a vector.
func pullSumOfAll[M Number](in *Inbox, t *csr.Tile, slots, values []M) {
	var zero M
	for start := t.First &^ 63; start < t.End(); start += 64 {
		lo, hi := max(start, t.First), start+min(t.End()-start, 64)
		word, found := (start-in.First)/64%64, uint64(0)
		sums, offsets, had := slots[lo-in.First:hi-in.First], t.Offsets[lo-t.First:hi-t.First+1], in.Has[word]>>(lo%64)
		for i := len(sums) - 1; i >= 0; i-- {
			if found = 2*found + uint64(oneIf(offsets[i] < offsets[i+1])); had>>(i&63)&1 == 0 {
				sums[i] = -zero
			}
		}
		in.add(word, found<<(lo%64))
	}
	sums, done := slots[t.First-in.First:t.End()-in.First], 0
	if isFloat[M]() && mem.SizeOf[M]() == 8 {
		done = addRowsAhead(mem.As[float64](sums), t.Offsets, t.Targets, mem.As[float64](values))
	}
	addRows(sums[done:], t.Offsets[done:], t.Targets, values)
}

// addRows adds to each sum the values of its row's targets, from the left.
//
//go:noinline
func addRows[M Number](sums []M, offsets, targets []uint32, values []M) {
	for i, sum := range sums {
		for _, u := range targets[offsets[i]:offsets[i+1]] {
			sum += values[u]
		}
		sums[i] = sum
	}
}
