package build

import (
	"math"
	"math/bits"

	"github.com/pregel-go/pregel/internal/base/fault"
	"github.com/pregel-go/pregel/internal/base/mem"
	"github.com/pregel-go/pregel/internal/base/parallel"
	"github.com/pregel-go/pregel/internal/storage/shuffle"
	"github.com/pregel-go/pregel/internal/storage/stash"
)

// Cells do not go through the sorts; only the number of each edge's row does. An arc that has found its place leaves a
// claim on its row, in the bin of a range of rows. Then, for one column after another, each range of rows is read, its
// claims are answered with cells that go into bins of places, and the bins of places are packed into pages.

// mostRanges bounds the number of bins of rows, and the number of bins of places.
const mostRanges = 2048

// rangeShift returns the base-2 logarithm of how many of n rows or places go in one bin.
func rangeShift(n uint64) int { return max(bits.Len64(n/mostRanges), 10) }

// A claim asks for the cell of a row. Its Value is the place that the cell must go to, and its To is the row within its
// range. The place of an arc on the side In has the top bit set. The place of a vertex is its ordinal.
type claim = shuffle.Record[uint64]

const inSide = 1 << 63

// claims collects the claims on the rows of the edges, or on the rows of the vertices.
type claims struct {
	pool   *shuffle.Pool
	box    *shuffle.Box
	shift  int
	bins   int
	staged []staging[uint64] // each worker's claims that have yet to be posted
}

// A staging collects records for their bins.
type staging[T any] struct {
	records []shuffle.Record[T]
	bins    []uint32
	_       parallel.Pad
}

func (s *staging[T]) post(pool *shuffle.Pool, lane *shuffle.Lane, bins int) {
	lane.Deal(mem.Untyped(pool.Type(), s.records), s.bins, bins)
	s.records, s.bins = s.records[:0], s.bins[:0]
}

func (b *builder) newPool(kind shuffle.Kind, memory int64, records uint64) *shuffle.Pool {
	return shuffle.NewPool(kind, shuffle.Config{
		Budget: b.budget, Scratch: b.in.scratch, Workers: b.workers, Bins: mostRanges,
		Memory: max(memory-2*shuffle.IndexCost(mostRanges, b.workers), 0), MaxChunk: int(min(16<<10, records/64+256)),
		Keep: stash.Reusable(b.budget),
	})
}

// openClaims makes the collections of claims that the fields need, and returns how much of the free memory they take.
func (b *builder) openClaims(free int64) (taken int64) {
	open := func(rows uint64, memory int64) *claims {
		pool := b.newPool(shuffle.KindOf[uint64](), memory, rows)
		c := &claims{pool: pool, shift: rangeShift(rows), staged: make([]staging[uint64], b.workers)}
		c.bins = int(rows>>c.shift) + 1
		// The lists of the spilled pieces of the claims and of their answers outgrow what a small pool keeps for lists.
		lists := mem.HeapCost(2 * int64(b.workers) * min(int64(c.bins)<<10, int64(rows/16)))
		b.lasting.account.Charge(lists)
		c.box, taken = c.pool.NewBox(c.bins, false), taken+memory+lists
		return c
	}
	if b.summary.HasEdgeColumns() {
		b.edgeClaims = open(b.edgeRows, free/3)
	}
	if b.vertexRows > math.MaxUint32 {
		fault.Throwf("%d rows of vertices are more than the limit of %d", b.vertexRows, uint32(math.MaxUint32))
	} else if b.vertexRows > 0 {
		b.vertexClaims = open(b.vertexRows, min(free/8, 64*int64(b.vertexRows)))
	}
	return taken
}

func (c *claims) add(worker int, row, place uint64) {
	s := &c.staged[worker]
	s.records = append(s.records, claim{Value: place, To: uint32(row & (1<<c.shift - 1))})
	s.bins = append(s.bins, uint32(row>>c.shift))
	if len(s.bins) == BatchSize {
		s.post(c.pool, c.box.Lane(worker), c.bins)
	}
}

func (c *claims) settle() {
	if c == nil {
		return
	}
	for worker := range c.staged {
		c.staged[worker].post(c.pool, c.box.Lane(worker), c.bins)
	}
	c.box.Settle()
}

// indexClaims replaces the ordinals in the settled claims of the vertices by indices, for an order that is in a file.
// The claims are dealt by ordinal, and then by row again.
func (b *builder) indexClaims(indexOf []uint32) {
	c := b.vertexClaims
	byOrdinal := &claims{pool: c.pool, shift: rangeShift(uint64(len(indexOf))), staged: c.staged}
	byOrdinal.bins = len(indexOf)>>byOrdinal.shift + 1
	move := func(from, to *claims, translate func(uint64) uint64) {
		to.box = to.pool.NewBox(to.bins, false)
		b.stream(from.bins, from.box.Request, func(worker, bin int) {
			from.box.Each(worker, bin, func(records shuffle.Records) {
				for _, r := range mem.Typed[claim](records) {
					to.add(worker, r.Value, translate(uint64(bin)<<from.shift|uint64(r.To)))
				}
			})
			from.box.Recycle(worker, bin)
		})
		to.settle()
	}
	move(c, byOrdinal, func(row uint64) uint64 { return row })
	move(byOrdinal, c, func(ordinal uint64) uint64 { return uint64(indexOf[ordinal]) })
}

func (c *claims) close() {
	if c != nil {
		c.pool.Close()
	}
}
