package shuffle

import (
	"github.com/pregel-go/pregel/internal/base/bitset"
	"github.com/pregel-go/pregel/internal/base/mem"
	"github.com/pregel-go/pregel/internal/base/paging"
	"github.com/pregel-go/pregel/internal/base/parallel"
)

// A Box is a set of bins of records. First each worker writes through its own [Lane]. Then the box is settled, then any
// workers read it, and at last it is cleared.
type Box struct {
	pool    *Pool
	bins    int
	ordered bool
	lanes   []Lane
}

// A Lane is one worker's way into a box.
type Lane struct {
	box      *Box
	stock    *stock
	queues   []queue // one queue for each bin
	used     []int32 // bins that have been written
	held     int64   // bytes in chunks, with what those point to
	loose    int     // about how many records with pointers are in chunks
	pieces   int     // the number of pieces, in scratch space or on shelves
	shelving shelving
	_        parallel.Pad
}

// A queue is what one lane holds for one bin. In the order of writing, it consists of the spilled pieces, the full
// chunks, and the tail.
type queue struct {
	tail    Records
	full    []Records
	spilled []piece
	listed  bool // the bin is in the lane's list of used bins
}

// NewBox returns an empty box of the given number of bins. Only an ordered box supports [Box.EachInOrder].
func (p *Pool) NewBox(bins int, ordered bool) *Box {
	b := &Box{pool: p, bins: bins, ordered: ordered, lanes: make([]Lane, len(p.stocks))}
	for i := range b.lanes {
		b.lanes[i] = Lane{box: b, stock: &p.stocks[i]}
	}
	return b
}

// IndexCost returns the memory that a box needs beside its records.
func IndexCost(bins, workers int) int64 {
	return mem.HeapCost(int64(bins * workers * mem.SizeOf[queue]()))
}

// Lane returns a worker's lane.
func (b *Box) Lane(worker int) *Lane { return &b.lanes[worker] }

// Post puts each record in the bin binOf[To/64].
func (l *Lane) Post(records Records, binOf []uint32) {
	if records.Len() > 0 {
		l.reach(l.box.bins)
		l.box.pool.kind.deal(l, records, binOf, true)
		l.chargeIndirect(records)
	}
}

// Deal puts record i in the bin bins[i]. Every bin must be less than of, which may exceed the box's number of bins.
func (l *Lane) Deal(records Records, bins []uint32, of int) {
	l.reach(of)
	l.box.pool.kind.deal(l, records, bins, false)
	l.chargeIndirect(records)
}

// Append puts records in one bin, which may lie beyond the box's number of bins.
func (l *Lane) Append(bin int, records Records) {
	l.reach(max(bin+1, l.box.bins))
	q := &l.queues[bin]
	for rest := records; rest.Len() > 0; {
		if q.tail.Len() == q.tail.Cap() {
			l.extend(bin)
		}
		n := min(rest.Len(), q.tail.Cap()-q.tail.Len())
		q.tail, rest = q.tail.Append(rest.Head(n)), rest.From(n)
	}
	l.chargeIndirect(records)
}

// Prepare lets the lane be written while other bins of the box are being read.
func (l *Lane) Prepare() { l.reach(l.box.bins) }

func (l *Lane) reach(bins int) {
	if len(l.queues) < bins {
		l.queues = append(l.queues, make([]queue, bins-len(l.queues))...)
	}
}

// extend gives a queue an empty tail.
func (l *Lane) extend(bin int) {
	pool, q := l.box.pool, &l.queues[bin]
	l.makeRoom()
	if !q.listed {
		q.listed = true
		l.used = append(l.used, int32(bin))
	}
	if q.tail.Cap() > 0 {
		q.full = append(q.full, q.tail)
	}
	q.tail = pool.take(l.stock)
	l.charge(pool.chunkBytes())
}

// makeRoom spills the lane if its worker is out of memory. A lane may overdraw a little, because otherwise a lane that
// is being read could starve a lane that is being written.
func (l *Lane) makeRoom() {
	s, pool := l.stock, l.box.pool
	if l.held >= s.limit/4 && (s.lent >= s.limit || pool.lent.Load() >= int64(len(pool.stocks))*s.limit) {
		l.spill()
	}
}

func (l *Lane) charge(bytes int64) {
	l.held += bytes
	l.stock.lent += bytes
	if pool := l.box.pool; !pool.kind.Flat() {
		pool.lent.Add(bytes)
	}
}

func (l *Lane) chargeIndirect(records Records) {
	if c := &l.box.pool.kind; !c.Flat() {
		l.charge(c.Indirect(records))
		l.loose += records.Len()
		if l.burdensCollector() {
			l.spill()
		}
		l.makeRoom()
	}
}

// Settle ends the writing of a box. A lane that has had to spill spills the
// rest too, which leaves its memory to whatever is written next.
func (b *Box) Settle() {
	for i := range b.lanes {
		if l := &b.lanes[i]; l.pieces > 0 {
			l.spill()
		}
	}
}

// Spilled reports whether any record is in scratch space.
func (b *Box) Spilled() bool {
	for i := range b.lanes {
		if b.lanes[i].pieces > b.lanes[i].shelving.pieces {
			return true
		}
	}
	return false
}

// MarkUsed adds the bins that have been written to a set.
func (b *Box) MarkUsed(bins bitset.Set) {
	for i := range b.lanes {
		b.lanes[i].MarkUsed(bins)
	}
}

// MarkUsed adds the bins that this lane has written to a set.
func (l *Lane) MarkUsed(bins bitset.Set) {
	for _, bin := range l.used {
		bins.Add(uint32(bin))
	}
}

// Holds reports whether a bin has been written.
func (b *Box) Holds(bin int) bool {
	for i := range b.lanes {
		if b.lanes[i].queue(bin) != nil {
			return true
		}
	}
	return false
}

// Small reports whether a bin has at most the given number of records, and all of them are in chunks.
func (b *Box) Small(bin int, most int64) bool {
	for i := range b.lanes {
		if q := b.lanes[i].queue(bin); q != nil && q.spilled != nil {
			return false
		}
	}
	return b.Len(bin) <= most
}

// Len returns the number of records in a bin.
func (b *Box) Len(bin int) (n int64) {
	for i := range b.lanes {
		if q := b.lanes[i].queue(bin); q != nil {
			n += int64(q.tail.Len()) + int64(len(q.full))*int64(b.pool.chunk)
			for _, p := range q.spilled {
				n += int64(p.count)
			}
		}
	}
	return n
}

// queue returns nil if the lane holds nothing for bin.
func (l *Lane) queue(bin int) *queue {
	if bin >= len(l.queues) || !l.queues[bin].listed {
		return nil
	}
	return &l.queues[bin]
}

// Each passes a bin's records to visit, lane by lane and in the order of writing. The worker is the caller's own
// number. The function visit must not keep the slice.
func (b *Box) Each(worker, bin int, visit func(Records)) {
	for i := range b.lanes {
		b.lanes[i].Each(worker, bin, visit)
	}
}

// Each passes this lane's records of a bin to visit, as [Box.Each] does for all lanes.
func (l *Lane) Each(worker, bin int, visit func(Records)) {
	q := l.queue(bin)
	if q == nil {
		return
	}
	for i, p := range q.spilled {
		pool := l.box.pool
		if i+piecesAhead < len(q.spilled) {
			pool.keepAhead(q.spilled[i+piecesAhead])
		}
		records, lent := pool.load(&pool.stocks[worker], p, false)
		visit(records)
		pool.stocks[worker].unload(lent)
	}
	for i, chunk := range q.full {
		// The chunks lie too far apart for the processor to foresee the next.
		if l.box.pool.kind.Flat() {
			next := q.tail
			if i+1 < len(q.full) {
				next = q.full[i+1]
			}
			mem.PrefetchAll(next.Bytes())
		}
		visit(chunk)
	}
	if q.tail.Len() > 0 {
		visit(q.tail)
	}
}

// EachBin passes the records of every bin in turn to visit. It reads as worker 0, and reads ahead.
func (b *Box) EachBin(visit func(bin int, records Records)) {
	var window paging.Window
	for bin := range b.bins {
		if b.Spilled() {
			window.Advance(bin, b.bins, b.Request)
		}
		b.Each(0, bin, func(records Records) { visit(bin, records) })
	}
}

// Drain appends all the records to a list, and clears the box.
func (b *Box) Drain(worker int, list *Records) {
	for i := range b.lanes {
		for _, bin := range b.lanes[i].used {
			b.lanes[i].Each(worker, int(bin), func(records Records) { *list = list.Append(records) })
		}
	}
	b.Clear()
}

// Clear empties the box. No worker may be using its pool.
func (b *Box) Clear() {
	for i := range b.lanes {
		l := &b.lanes[i]
		if len(l.used) == 0 {
			continue
		}
		for _, bin := range l.used {
			q := &l.queues[bin]
			b.pool.empty(l.stock, q)
			q.listed = false
		}
		l.charge(-l.held)
		l.used, l.pieces, l.loose = l.used[:0], 0, 0
		l.clearShelves()
	}
}

// Empty empties one bin of a lane that is still being written.
func (l *Lane) Empty(bin int) {
	q, pool := l.queue(bin), l.box.pool
	if q == nil {
		return
	}
	indirect := pool.kind.Indirect(q.tail)
	for _, chunk := range q.full {
		indirect += pool.kind.Indirect(chunk)
	}
	l.pieces -= len(q.spilled)
	l.unshelve(q.spilled)
	l.charge(-min(l.held, indirect+pool.empty(l.stock, q)))
}

// Recycle empties a bin that will not be read again, and gives its memory to
// the calling worker at once. The box can afterwards only be discarded.
func (b *Box) Recycle(worker, bin int) {
	s := &b.pool.stocks[worker]
	for i := range b.lanes {
		if q := b.lanes[i].queue(bin); q != nil {
			s.lent -= b.pool.empty(s, q)
		}
	}
}

// empty frees a queue's pieces and chunks, and returns the bytes of the chunks.
func (p *Pool) empty(s *stock, q *queue) int64 {
	for _, piece := range q.spilled {
		p.scratch.Free(piece.extent)
	}
	q.spilled = nil
	return p.giveChunks(s, q)
}

func (p *Pool) giveChunks(s *stock, q *queue) int64 {
	if q.tail.Cap() == 0 {
		return 0
	}
	chunks := 1 + len(q.full)
	for _, chunk := range q.full {
		p.give(s, chunk)
	}
	p.give(s, q.tail)
	q.tail = Records{}
	if cap(q.full) > 8 {
		q.full = nil // otherwise every bin would keep the longest list that it ever had
	} else {
		q.full = q.full[:0]
	}
	return int64(chunks) * p.chunkBytes()
}
