package shuffle

import (
	"github.com/pregel-go/pregel/internal/base/bitset"
	"github.com/pregel-go/pregel/internal/base/mem"
	"github.com/pregel-go/pregel/internal/base/paging"
	"github.com/pregel-go/pregel/internal/base/parallel"
)

// A Box is a set of bins. It is first written, each worker through its own
// lane; then settled; then read, by any workers; then cleared.
type Box[T any] struct {
	pool    *Pool[T]
	bins    int
	ordered bool
	lanes   []Lane[T]
}

// A Lane is one worker's way into a box.
type Lane[T any] struct {
	box    *Box[T]
	stock  *stock[T]
	queues []queue[T] // by bin
	used   []int32    // bins that have been written
	held   int64      // bytes in memory
	pieces int        // in scratch space
	one    [1]Record[T]
	_      parallel.Pad
}

// A queue is what one lane holds for one bin. In order of writing, that is the
// spilled pieces, the full chunks, and the tail.
type queue[T any] struct {
	tail    []Record[T]
	full    [][]Record[T]
	spilled []piece
	listed  bool // in the lane's used bins
}

// NewBox returns an empty box. Only an ordered one supports [Box.EachInOrder].
func (p *Pool[T]) NewBox(bins int, ordered bool) *Box[T] {
	b := &Box[T]{pool: p, bins: bins, ordered: ordered, lanes: make([]Lane[T], len(p.stocks))}
	for i := range b.lanes {
		b.lanes[i] = Lane[T]{box: b, stock: &p.stocks[i]}
	}
	return b
}

// IndexCost returns the memory that a box needs beside its records.
func IndexCost(bins, workers int) int64 {
	return mem.HeapCost(int64(bins * workers * mem.SizeOf[queue[struct{}]]()))
}

// Lane returns a worker's lane.
func (b *Box[T]) Lane(worker int) *Lane[T] { return &b.lanes[worker] }

// Post puts each record in the bin binOf[To/64].
func (l *Lane[T]) Post(records []Record[T], binOf []uint32) {
	if len(records) == 0 {
		return
	}
	l.reach(l.box.bins)
	queues := l.queues
	for i := range records {
		bin := binOf[records[i].To/64]
		q := &queues[bin]
		if len(q.tail) == cap(q.tail) {
			l.extend(int(bin))
		}
		n := len(q.tail)
		q.tail = q.tail[:n+1]
		q.tail[n] = records[i]
	}
	l.chargeIndirect(records)
}

// Append puts records in one bin, which may lie beyond those of the box so far.
func (l *Lane[T]) Append(bin int, records []Record[T]) {
	l.reach(max(bin+1, l.box.bins))
	q := &l.queues[bin]
	for rest := records; len(rest) > 0; {
		if len(q.tail) == cap(q.tail) {
			l.extend(bin)
		}
		n := copy(q.tail[len(q.tail):cap(q.tail)], rest)
		q.tail, rest = q.tail[:len(q.tail)+n], rest[n:]
	}
	l.chargeIndirect(records)
}

// Put is Append for one record.
func (l *Lane[T]) Put(bin int, r Record[T]) {
	if bin < len(l.queues) && l.box.pool.codec.Flat() {
		if q := &l.queues[bin]; len(q.tail) < cap(q.tail) {
			q.tail = append(q.tail, r)
			return
		}
	}
	l.one[0] = r
	l.Append(bin, l.one[:])
}

func (l *Lane[T]) reach(bins int) {
	if len(l.queues) < bins {
		l.queues = append(l.queues, make([]queue[T], bins-len(l.queues))...)
	}
}

// extend gives a queue an empty tail.
func (l *Lane[T]) extend(bin int) {
	pool, q := l.box.pool, &l.queues[bin]
	l.makeRoom()
	if !q.listed {
		q.listed = true
		l.used = append(l.used, int32(bin))
	}
	if q.tail != nil {
		q.full = append(q.full, q.tail)
	}
	q.tail = pool.take(l.stock)
	l.charge(pool.chunkBytes())
}

// makeRoom spills the lane if its worker is out of memory. A lane may overdraw
// a little, or one that is being read could starve one that is being written.
func (l *Lane[T]) makeRoom() {
	if l.stock.lent >= l.stock.limit && l.held >= l.stock.limit/4 {
		l.spill()
	}
}

func (l *Lane[T]) charge(bytes int64) {
	l.held += bytes
	l.stock.lent += bytes
}

func (l *Lane[T]) chargeIndirect(records []Record[T]) {
	if c := l.box.pool.codec; !c.Flat() {
		l.charge(c.Indirect(records))
		l.makeRoom()
	}
}

// Settle ends the writing of a box. A lane that has had to spill spills the
// rest too, which leaves its memory to whatever is written next.
func (b *Box[T]) Settle() {
	for i := range b.lanes {
		if l := &b.lanes[i]; l.pieces > 0 {
			l.spill()
		}
	}
}

// Spilled reports whether any record is in scratch space.
func (b *Box[T]) Spilled() bool {
	for i := range b.lanes {
		if b.lanes[i].pieces > 0 {
			return true
		}
	}
	return false
}

// MarkUsed adds the bins that have been written to a set.
func (b *Box[T]) MarkUsed(bins bitset.Set) {
	for i := range b.lanes {
		for _, bin := range b.lanes[i].used {
			bins.Add(uint32(bin))
		}
	}
}

// Holds reports whether a bin has been written.
func (b *Box[T]) Holds(bin int) bool {
	for i := range b.lanes {
		if b.lanes[i].queue(bin) != nil {
			return true
		}
	}
	return false
}

// Small reports whether a bin has at most so many records, all in memory.
func (b *Box[T]) Small(bin int, most int64) bool {
	for i := range b.lanes {
		if q := b.lanes[i].queue(bin); q != nil && q.spilled != nil {
			return false
		}
	}
	return b.Len(bin) <= most
}

// Len returns the number of records in a bin.
func (b *Box[T]) Len(bin int) (n int64) {
	for i := range b.lanes {
		if q := b.lanes[i].queue(bin); q != nil {
			n += int64(len(q.tail)) + int64(len(q.full))*int64(b.pool.chunk)
			for _, p := range q.spilled {
				n += int64(p.count)
			}
		}
	}
	return n
}

// queue returns nil if the lane holds nothing for bin.
func (l *Lane[T]) queue(bin int) *queue[T] {
	if bin >= len(l.queues) || !l.queues[bin].listed {
		return nil
	}
	return &l.queues[bin]
}

// Each shows a bin's records to visit, lane by lane and in the order of
// writing. Worker is the caller. Visit must not keep the slice.
func (b *Box[T]) Each(worker, bin int, visit func([]Record[T])) {
	for i := range b.lanes {
		b.lanes[i].Each(worker, bin, visit)
	}
}

// Each is [Box.Each] for one lane.
func (l *Lane[T]) Each(worker, bin int, visit func([]Record[T])) {
	q := l.queue(bin)
	if q == nil {
		return
	}
	for i, p := range q.spilled {
		pool := l.box.pool
		if i+piecesAhead < len(q.spilled) {
			pool.keepAhead(q.spilled[i+piecesAhead])
		}
		records := pool.load(&pool.stocks[worker], p)
		visit(records)
		pool.stocks[worker].unload(records)
	}
	for _, chunk := range q.full {
		visit(chunk)
	}
	if len(q.tail) > 0 {
		visit(q.tail)
	}
}

// EachBin is [Box.Each] for every bin in turn, as worker 0. It reads ahead.
func (b *Box[T]) EachBin(visit func(bin int, records []Record[T])) {
	var window paging.Window
	for bin := range b.bins {
		if b.Spilled() {
			window.Advance(bin, b.bins, b.Request)
		}
		b.Each(0, bin, func(records []Record[T]) { visit(bin, records) })
	}
}

// Drain appends all the records to a list, and clears the box.
func (b *Box[T]) Drain(worker int, list *[]Record[T]) {
	for i := range b.lanes {
		for _, bin := range b.lanes[i].used {
			b.lanes[i].Each(worker, int(bin), func(records []Record[T]) { *list = append(*list, records...) })
		}
	}
	b.Clear()
}

// Clear empties the box. No worker may be using its pool.
func (b *Box[T]) Clear() {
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
		l.used, l.pieces = l.used[:0], 0
	}
}

// Empty empties one bin of a lane that is still being written.
func (l *Lane[T]) Empty(bin int) {
	q, pool := l.queue(bin), l.box.pool
	if q == nil {
		return
	}
	indirect := pool.codec.Indirect(q.tail)
	for _, chunk := range q.full {
		indirect += pool.codec.Indirect(chunk)
	}
	l.pieces -= len(q.spilled)
	l.charge(-min(l.held, indirect+pool.empty(l.stock, q)))
}

// Recycle empties a bin that will not be read again, and gives its memory to
// the calling worker at once. The box can afterwards only be discarded.
func (b *Box[T]) Recycle(worker, bin int) {
	s := &b.pool.stocks[worker]
	for i := range b.lanes {
		if q := b.lanes[i].queue(bin); q != nil {
			s.lent -= b.pool.empty(s, q)
		}
	}
}

// empty frees a queue's pieces and chunks, and returns the bytes of the chunks.
func (p *Pool[T]) empty(s *stock[T], q *queue[T]) int64 {
	for _, piece := range q.spilled {
		p.scratch.Free(piece.extent)
	}
	q.spilled = nil
	return p.giveChunks(s, q)
}

func (p *Pool[T]) giveChunks(s *stock[T], q *queue[T]) int64 {
	if q.tail == nil {
		return 0
	}
	chunks := 1 + len(q.full)
	for _, chunk := range q.full {
		p.give(s, chunk)
	}
	p.give(s, q.tail)
	q.tail = nil
	if cap(q.full) > 8 {
		q.full = nil // or every bin would keep the longest list that it ever had
	} else {
		q.full = q.full[:0]
	}
	return int64(chunks) * p.chunkBytes()
}
