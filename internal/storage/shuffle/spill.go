package shuffle

import (
	"github.com/pregel-go/pregel/internal/base/fault"
	"github.com/pregel-go/pregel/internal/base/mem"
	"github.com/pregel-go/pregel/spill"
)

// A piece is consecutive records of one queue, in scratch space. In an ordered
// box their senders ascend, starting at first.
type piece struct {
	extent       spill.Extent
	count, first uint32
}

// spill moves all of the lane's chunks to scratch space.
func (l *Lane) spill() {
	pool := l.box.pool
	// With many bins and little memory the pieces are small, and the list of the pieces would itself outgrow the
	// budget. Then the small pieces are joined.
	crowded := l.pieces > 4*len(l.used) && mem.HeapCost(int64(l.pieces*mem.SizeOf[piece]())) > l.stock.limit/3
	for _, bin := range l.used {
		q := &l.queues[bin]
		out := cutter{lane: l, queue: q}
		if crowded {
			out.rewriteSmall()
		}
		for i, chunk := range q.full {
			if i+1 < len(q.full) {
				mem.PrefetchAll(q.full[i+1].Bytes()) // a chunk is too short for the processor to see it coming
			}
			out.add(chunk)
		}
		out.add(q.tail)
		out.cut()
		pool.giveChunks(l.stock, q)
	}
	fault.Check(l.stock.packer.Flush())
	l.charge(-l.held)
}

// A cutter cuts a stream of records into pieces, at the end of a queue's list.
type cutter struct {
	lane  *Lane
	queue *queue
	open  piece
	last  uint32 // the sender of the last record
}

func (c *cutter) add(records Records) {
	pool, s := c.lane.box.pool, c.lane.stock
	for records.Len() > 0 {
		senders := From(records)
		if len(s.encoded) >= pool.page || c.lane.box.ordered && *senders.At(0) < c.last {
			c.cut()
		}
		n := 1
		if pool.kind.Flat() {
			n = min(records.Len(), max(1, (pool.page-len(s.encoded))/pool.kind.Type.Size))
		}
		if c.lane.box.ordered {
			n = Ascending(records.Head(n))
		}
		if c.open.count == 0 {
			c.open.first = *senders.At(0)
		}
		s.encoded = pool.kind.Append(s.encoded, records.Head(n))
		c.open.count += uint32(n)
		c.last, records = *senders.At(n - 1), records.From(n)
	}
}

func (c *cutter) cut() {
	if c.open.count == 0 {
		return
	}
	s := c.lane.stock
	data := s.encoded
	if stride := c.lane.box.pool.stride; stride > 0 {
		s.stored = narrow(s.stored[:0], mem.View[uint32](data), stride)
		data = s.stored
	}
	extent, err := s.packer.Add(data)
	s.encoded = s.encoded[:0]
	fault.Check(err)
	c.open.extent = extent
	c.queue.spilled = append(c.queue.spilled, c.open)
	c.lane.pieces++
	c.open = piece{}
}

// rewriteSmall takes the small pieces off the end of the list and adds their records again. It leaves a piece that is
// larger than all later pieces together, so that a record is rewritten only when its piece doubles.
func (c *cutter) rewriteSmall() {
	pool, s, list := c.lane.box.pool, c.lane.stock, c.queue.spilled
	keep, after := len(list), 0
	for ; keep > 0; keep-- {
		size := list[keep-1].extent.Len()
		if size >= pool.page/4 || len(list)-keep >= 2 && size > after {
			break
		}
		after += size
	}
	if len(list)-keep < 4 {
		return
	}
	c.queue.spilled = append([]piece(nil), list[:keep]...)
	c.lane.pieces -= len(list) - keep
	for _, p := range list[keep:] {
		records := pool.load(s, p)
		c.add(records)
		s.unload(records)
		pool.scratch.Free(p.extent)
	}
}

// Ascending returns how many records, from the first, have ascending senders.
func Ascending(records Records) int {
	senders, n := From(records), 1
	for n < senders.Len() && *senders.At(n) >= *senders.At(n - 1) {
		n++
	}
	return n
}

// load reads a piece into a buffer, which should go back through unload.
func (p *Pool) load(s *stock, from piece) Records {
	records := p.kind.Type.Empty()
	if last := len(s.buffers) - 1; last >= 0 {
		records, s.buffers = s.buffers[last], s.buffers[:last]
	}
	records = records.Resize(int(from.count))
	var err error
	s.stored, err = p.scratch.Load(from.extent, s.stored)
	fault.Check(err)
	if p.stride > 0 {
		widen(mem.View[uint32](records.Bytes()), p.stride, s.stored)
	} else {
		p.kind.Decode(records, s.stored)
	}
	return records
}

func (s *stock) unload(records Records) { s.buffers = append(s.buffers, records) }

// piecesAhead bounds the large pieces that are requested of a bin before it is read.
// The rest are requested as the reading goes on.
const piecesAhead = 16

func (p *Pool) isLarge(of piece) bool { return of.extent.Len() >= p.page/4 }

// Request starts to read what a bin has in scratch space, and returns how many bytes that is.
func (b *Box) Request(bin int) (bytes int64) {
	for i := range b.lanes {
		bytes += b.lanes[i].Request(bin)
	}
	return bytes
}

// Request starts to read what this lane has in scratch space for a bin, and returns how many bytes that is.
func (l *Lane) Request(bin int) (bytes int64) {
	if q, pool := l.queue(bin), l.box.pool; q != nil {
		for i, p := range q.spilled {
			if i < piecesAhead || !pool.isLarge(p) {
				pool.scratch.Prefetch(p.extent)
				bytes += int64(p.extent.Len())
			}
		}
	}
	return bytes
}

// keepAhead requests a piece that Request has left out.
func (p *Pool) keepAhead(next piece) {
	if p.isLarge(next) {
		p.scratch.Prefetch(next.extent)
	}
}
