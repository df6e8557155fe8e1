package locality

import (
	"math/bits"

	"github.com/pregel-go/pregel/internal/base/fault"
	"github.com/pregel-go/pregel/internal/base/paging"
	"github.com/pregel-go/pregel/internal/base/parallel"
	"github.com/pregel-go/pregel/internal/storage/arcsort"
	"github.com/pregel-go/pregel/internal/storage/shuffle"
)

// A record is addressed to the node To. Its Value is a float64 because sums of whole numbers are then exact in any
// order, and because the Value can hold the number of a node.
type record = arcsort.Arc[float64]

// binShift returns the base-2 logarithm of how many of n nodes share a bin. There are at most 1,024 bins.
func binShift(n int) int { return max(bits.Len(uint(max(n, 1)-1))-10, 10) }

func binCount(n int) int { return (max(n, 1)-1)>>binShift(n) + 1 }

// bins holds records that are addressed to the nodes of one level, by range of nodes.
type bins struct {
	*shuffle.Box
	pool         *shuffle.Pool
	shift, count int
	staged       []staging // each worker's records that have yet to be dealt
}

type staging struct {
	records [512]record
	bins    [512]uint32
	n       int
	_       parallel.Pad
}

func (o *orderer) newBins(pool *shuffle.Pool, nodes int) *bins {
	count := binCount(nodes)
	return &bins{pool.NewBox(count, false), pool, binShift(nodes), count, make([]staging, o.Workers)}
}

func (b *bins) add(worker int, to, from uint32, value float64) {
	s := &b.staged[worker]
	s.records[s.n] = record{To: to, From: from, Value: value}
	s.bins[s.n] = to >> (b.shift & 31)
	s.n++
	if s.n == len(s.bins) {
		b.deal(worker)
	}
}

// addEdge addresses an edge to its lesser end, and drops a loop.
func (b *bins) addEdge(worker int, u, v uint32, weight float64) {
	if u != v {
		b.add(worker, min(u, v), max(u, v), weight)
	}
}

func (b *bins) deal(worker int) {
	if s := &b.staged[worker]; s.n > 0 {
		b.Lane(worker).Deal(arcsort.Records(b.pool, s.records[:s.n]), s.bins[:s.n], b.count)
		s.n = 0
	}
}

// settle ends the adding of records.
func (b *bins) settle() {
	for worker := range b.staged {
		b.deal(worker)
	}
	b.staged = nil
	b.Settle()
}

// total returns the number of records in all bins.
func (b *bins) total() (n int64) {
	for bin := range b.count {
		n += b.Len(bin)
	}
	return n
}

// A span is the nodes from lo up to hi, which share a bin, and the worker that has taken the bin.
type span struct {
	worker, bin int
	lo, hi      uint32
}

// read passes the records of a span's bin to visit.
func (s span) read(b *bins, visit func(r record)) {
	arcsort.EachPart(b.Box, s.worker, s.bin, func(part []record) {
		for _, r := range part {
			visit(r)
		}
	})
}

// take reads the records of a span's bin for the last time, and frees them.
func (s span) take(b *bins, visit func(r record)) {
	s.read(b, visit)
	b.Recycle(s.worker, s.bin)
}

// sweep calls body for each span of some nodes, in parallel and in ascending order. It reads ahead in the given bins.
func (o *orderer) sweep(nodes int, body func(s span), ahead ...*bins) {
	var window paging.Window
	shift, count := binShift(nodes), binCount(nodes)
	request := func(bin int) (bytes int64) {
		for _, b := range ahead {
			bytes += b.Request(bin)
		}
		return bytes
	}
	fault.Check(parallel.For(o.ctx, o.Workers, count, func(worker, bin int) {
		window.Advance(bin, count, request)
		body(span{worker, bin, uint32(bin << shift), uint32(min(int64(bin+1)<<shift, int64(nodes)))})
		fault.Check(o.Scratch.Trim())
	}))
}

// send sweeps over some nodes as sweep does, and returns the records that body has addressed to the given number of
// receivers.
func (o *orderer) send(nodes, receivers int, body func(s span, out *bins), ahead ...*bins) *bins {
	out := o.newBins(o.passing, receivers)
	o.sweep(nodes, func(s span) { body(s, out) }, ahead...)
	out.settle()
	return out
}

// startsOf replaces each count by the sum of the counts before it, and returns the sum of all.
func startsOf(counts []uint32) (sum uint32) {
	for i, count := range counts {
		counts[i], sum = sum, sum+count
	}
	return sum
}
