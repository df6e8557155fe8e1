package sparse

import (
	"slices"
	"time"

	"github.com/pregel-go/pregel/internal/base/parallel"
	"github.com/pregel-go/pregel/internal/engine/kernel"
	"github.com/pregel-go/pregel/internal/storage/csr"
)

const (
	// Every region reads the far lists of all the others, so there are only a few regions.
	mostRegions = 4
	// regionWork is the least number of vertices in a sweep that are worth a region of their own.
	regionWork = 48
	// reviewEvery is how many sweeps go by between moves of the bounds.
	reviewEvery = 16
)

// regions cuts the IDs into ranges of whole blocks for sparse supersteps, and moves
// the cuts along as the active vertices move. Region i is bounds[i] up to bounds[i+1].
type regions struct {
	layout       *csr.Layout
	bounds, next []uint32 // the bounds for this sweep, and for the next sweep
	_            parallel.Pad
	sweeps, work int           // the sweeps since the last review, and their vertices
	took         time.Duration // the time of those sweeps
	pace         pace
}

// A load is how many vertices were due in a region, and a sample of them at even steps.
type load struct {
	count   int
	samples [14]uint32
}

func (l *load) measure(calls []kernel.Call) {
	for i := 0; i < len(l.samples) && len(calls) > 0; i++ {
		l.samples[i] = calls[uint((2*i+1)*len(calls))/uint(2*len(l.samples))].ID
	}
	l.count = len(calls)
}

func (r *regions) init(layout *csr.Layout, workers int) {
	n := min(workers, mostRegions) + 1
	r.layout, r.bounds, r.next = layout, make([]uint32, n), make([]uint32, n)
}

func (r *regions) count() int { return len(r.bounds) - 1 }

// reset gives everything to region 0.
func (r *regions) reset() {
	fill(r.next[1:], r.layout.Starts[r.layout.Blocks()])
	copy(r.bounds, r.next)
	r.sweeps, r.work, r.took = 0, 0, 0
}

func (r *regions) occupied(i int) bool { return i < r.count() && r.bounds[i] < r.bounds[i+1] }

// lasting returns the range of vertices that belongs to a region both in this sweep and in the next.
func (r *regions) lasting(i int) (first, size uint32) {
	if i >= r.count() {
		return 0, 0
	}
	first = max(r.bounds[i], r.next[i])
	return first, max(min(r.bounds[i+1], r.next[i+1]), first) - first
}

// advance ends a sweep of so many vertices, given how long the superstep before took. From time to time it reviews
// the bounds.
func (r *regions) advance(work int, took time.Duration, loads []*load) {
	r.sweeps++
	r.work += work
	r.took += took
	due := r.sweeps >= reviewEvery || work >= 16*regionWork
	typical := work*r.sweeps >= r.work/2 // A review needs a sweep that was not much smaller than the rest.
	switch {
	case !slices.Equal(r.bounds, r.next):
		copy(r.bounds, r.next)
	case due && typical:
		r.review(work, loads)
	}
}

// review chooses how many regions the sweeps after the next one have, and cuts them so that their loads are even.
func (r *regions) review(work int, loads []*load) {
	var cuts [mostRegions + 1]uint32
	fill(cuts[1:], r.bounds[r.count()])
	wanted := min(max(r.work/r.sweeps/regionWork, 1), r.count())
	if wanted > 1 && r.pace.alone(r.sweeps, r.work, r.took) {
		wanted = 1
	}
	cut, before := 1, 0
	for i := range r.count() {
		if !r.occupied(i) {
			continue
		}
		l := loads[i]
		for ; cut < wanted && cut*work/wanted < before+l.count; cut++ {
			cuts[cut] = r.bounds[i]
			if inside := cut*work/wanted - before; inside > l.count/len(l.samples)/2 {
				sample := l.samples[inside*len(l.samples)/l.count]
				cuts[cut] = r.layout.Starts[r.layout.Block(sample)]
			}
		}
		before += l.count
	}
	r.sweeps, r.work, r.took = 0, 0, 0
	if !slices.Equal(r.next, cuts[:len(r.next)]) { // A needless write would take the line from the others' caches.
		copy(r.next, cuts[:])
	}
}

func fill(bounds []uint32, with uint32) {
	for i := range bounds {
		bounds[i] = with
	}
}
