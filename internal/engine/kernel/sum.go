package kernel

import (
	"math/bits"

	"github.com/pregel-go/pregel/internal/base/bitset"
	"github.com/pregel-go/pregel/internal/base/mem"
	"github.com/pregel-go/pregel/internal/storage/csr"
)

// pullSum adds the broadcasts of a channel that is plain, or that multiplies.
func pullSum[M Number](in *Inbox, t *csr.Tile, from *Senders) {
	slots, values, weights := mem.Typed[M](in.Values), mem.Typed[M](from.Values), csr.Weights{}
	if from.Channel.Weighted() {
		weights = t.Weights
	}
	if from.All && from.allReceive(t) { // Otherwise some rows of a stored tile have been left unread.
		pullSumOfAll(in, t, slots, values, &weights)
		return
	}
	var zero M
	for start := t.First &^ 63; start < t.End(); start += 64 {
		word, found := (start-in.First)/64%64, uint64(0)
		for rest := from.receivers(t, start); rest != 0; rest &= rest - 1 {
			v, bit := start+uint32(bits.TrailingZeros64(rest)), rest&-rest
			sum := -zero // The sum -0 + x is x, even if x is -0.
			if in.Has[word]&bit != 0 {
				sum = slots[v-in.First]
			}
			lo, hi := t.Span(v)
			if sum, some := sumSent(sum, t.Targets[:hi], lo, values, from.Sent, &weights); some {
				slots[v-in.First], found = sum, found|bit
			}
		}
		in.add(word, found)
	}
}

// sumSent adds the values of the targets from lo on that have sent, or of all those targets if sent is nil. It is not
// inlined, so that its loop has the registers to itself.
//
//go:noinline
func sumSent[M Number](
	sum M, targets []uint32, lo int, values []M, sent bitset.Set, weights *csr.Weights,
) (_ M, found bool) {
	switch {
	case weights.Kind != csr.Unit:
		for i, u := range targets[lo:] {
			if sent == nil || sent.Has(u) {
				sum += M(values[u] * M(weights.At(lo+i))) //nolint:unconvert // The conversion forbids fusing.
				found = true
			}
		}
	case sent == nil:
		for _, u := range targets[lo:] {
			sum += values[u]
		}
		return sum, lo < len(targets)
	default:
		for _, u := range targets[lo:] {
			if sent.Has(u) {
				sum, found = sum+values[u], true
			}
		}
	}
	return sum, found
}

// pullSumOfAll is pullSum when every arc has a message. That is the product of a
// sparse matrix and a vector.
func pullSumOfAll[M Number](in *Inbox, t *csr.Tile, slots, values []M, weights *csr.Weights) {
	var zero M
	for start := t.First &^ 63; start < t.End(); start += 64 {
		lo, hi := max(start, t.First), start+min(t.End()-start, 64)
		word, sums := (start-in.First)/64%64, slots[lo-in.First:hi-in.First]
		if had := in.Has[word] >> (lo % 64); had == 0 {
			for i := range sums {
				sums[i] = -zero
			}
		} else {
			for rest := ^had & bitset.Below(len(sums)); rest != 0; rest &= rest - 1 {
				sums[bits.TrailingZeros64(rest)] = -zero
			}
		}
		offsets, done, filled := t.Offsets[lo-t.First:hi-t.First+1], 0, uint64(0)
		if isFloat[M]() && mem.SizeOf[M]() == 8 {
			done, filled = addRows(mem.As[float64](sums), offsets, t.Targets, mem.As[float64](values), weights)
		}
		for i := done; i < len(sums); i++ {
			sum, some := sumSent(sums[i], t.Targets[:offsets[i+1]], int(offsets[i]), values, nil, weights)
			sums[i], filled = sum, filled|uint64(oneIf(some))<<(i%64)
		}
		in.add(word, filled<<(lo%64))
	}
}
