package buckets

import (
	"github.com/pregel-go/pregel/internal/base/parallel"
	"github.com/pregel-go/pregel/internal/engine/kernel"
	"github.com/pregel-go/pregel/internal/storage/shuffle"
)

// A holder is the messages that one worker has held, with a bin for each bucket.
type holder struct {
	// These are the messages that are just being held, the bucket of each, and the bin of each.
	later   kernel.Messages
	buckets []int
	dealt   []uint32
	singles kernel.Batch // a call for each message, if the program has no combiner

	lane   *shuffle.Lane
	bins   map[int]int
	recent [256]struct{ bucket, binPlusOne int } // a cache of bins, by the bucket's low bits
	heap   []int                                 // the buckets, least first
	spare  []int                                 // the bins that no bucket has
	counts []int64                               // the messages in each bin
	_      parallel.Pad
}

// add holds message i in buckets[i].
func (h *holder) add(messages kernel.Messages, buckets []int) {
	if cap(h.dealt) < len(buckets) {
		h.dealt = make([]uint32, cap(buckets))
	}
	dealt := h.dealt[:len(buckets)]
	for i, bucket := range buckets {
		recent := &h.recent[uint8(bucket)]
		if recent.binPlusOne == 0 || recent.bucket != bucket {
			recent.bucket, recent.binPlusOne = bucket, h.binFor(bucket)+1
		}
		h.counts[recent.binPlusOne-1]++
		dealt[i] = uint32(recent.binPlusOne - 1)
	}
	h.lane.Deal(messages, dealt, len(h.counts))
}

func (h *holder) binFor(bucket int) int {
	bin, found := h.bins[bucket]
	if found {
		return bin
	}
	if last := len(h.spare) - 1; last >= 0 {
		bin, h.spare = h.spare[last], h.spare[:last]
	} else {
		bin, h.counts = len(h.counts), append(h.counts, 0)
	}
	h.bins[bucket] = bin
	h.heap = append(h.heap, bucket)
	for i := len(h.heap) - 1; h.heap[i] < h.heap[(i-1)/2]; i = (i - 1) / 2 {
		h.heap[i], h.heap[(i-1)/2] = h.heap[(i-1)/2], h.heap[i]
	}
	return bin
}

// dropLowest forgets the holder's lowest bucket.
func (h *holder) dropLowest() {
	bucket, last := h.heap[0], len(h.heap)-1
	bin := h.bins[bucket]
	h.lane.Empty(bin)
	delete(h.bins, bucket)
	h.spare, h.counts[bin], h.recent[uint8(bucket)].binPlusOne = append(h.spare, bin), 0, 0

	h.heap[0], h.heap = h.heap[last], h.heap[:last]
	for i, child := 0, 1; child < last; i, child = child, 2*child+1 {
		if child+1 < last && h.heap[child+1] < h.heap[child] {
			child++
		}
		if h.heap[i] <= h.heap[child] {
			break
		}
		h.heap[i], h.heap[child] = h.heap[child], h.heap[i]
	}
}
