package shuffle

import (
	"github.com/pregel-go/pregel/internal/base/fault"
	"github.com/pregel-go/pregel/internal/base/mem"
	"github.com/pregel-go/pregel/spill"
)

// A piece is consecutive records of one queue, in scratch space or on a shelf. In an ordered
// box their senders ascend, starting at first.
type piece struct {
	extent       spill.Extent
	shelved      *[]byte // nil if the piece is in scratch space
	count, first uint32
}

// spill moves all of the lane's chunks to pieces.
func (l *Lane) spill() {
	pool := l.box.pool
	// With many bins and little memory the pieces are small, and the list of the pieces would itself outgrow the
	// budget. Then the small pieces are joined.
	pieces := l.pieces - l.shelving.pieces
	crowded := pieces > 4*len(l.used) && mem.HeapCost(int64(pieces*mem.SizeOf[piece]())) > l.stock.limit/3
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
	l.loose = 0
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
	if !pool.kind.Flat() {
		s.seal(records, pool.page, c.addEnvelopes)
		return
	}
	for records.Len() > 0 {
		senders := From(records)
		c.begin(*senders.At(0))
		n := min(records.Len(), max(1, (pool.page-len(s.encoded))/pool.kind.Type.Size))
		if c.lane.box.ordered {
			n = Ascending(records.Head(n))
		}
		s.encoded = append(s.encoded, records.Head(n).Bytes()...)
		c.open.count += uint32(n)
		c.last, records = *senders.At(n - 1), records.From(n)
	}
}

func (c *cutter) addEnvelopes(records Records) {
	s, envelopes := c.lane.stock, mem.Typed[Envelope](records)
	for i := range envelopes {
		e := &envelopes[i]
		c.begin(e.From)
		s.encoded = appendEnvelope(s.encoded, e)
		c.open.count++
		c.last = e.From
	}
}

// begin makes sure that the open piece can take a record from a sender.
func (c *cutter) begin(sender uint32) {
	if len(c.lane.stock.encoded) >= c.lane.box.pool.page || c.lane.box.ordered && sender < c.last {
		c.cut()
	}
	if c.open.count == 0 {
		c.open.first = sender
	}
}

func (c *cutter) cut() {
	if c.open.count == 0 {
		return
	}
	s := c.lane.stock
	data := s.encoded
	s.encoded = s.encoded[:0]
	c.open.shelved = c.lane.shelve(data)
	if c.open.shelved == nil {
		c.open.extent = c.lane.box.pool.store(s, data)
	}
	c.queue.spilled = append(c.queue.spilled, c.open)
	c.lane.pieces++
	c.open = piece{}
}

// store writes the bytes of flat records, or of envelopes, to scratch space.
func (p *Pool) store(s *stock, data []byte) spill.Extent {
	if p.stride > 0 {
		s.stored = narrow(s.stored[:0], mem.View[uint32](data), p.stride)
		data = s.stored
	}
	extent, err := s.packer.Add(data)
	fault.Check(err)
	return extent
}

// rewriteSmall takes the small pieces off the end of the list and adds their records again. It leaves a piece that is
// larger than all later pieces together, so that a record is rewritten only when its piece doubles.
func (c *cutter) rewriteSmall() {
	pool, s, list := c.lane.box.pool, c.lane.stock, c.queue.spilled
	keep, after := len(list), 0
	for ; keep > 0; keep-- {
		size := list[keep-1].extent.Len()
		if list[keep-1].shelved != nil || size >= pool.page/4 || len(list)-keep >= 2 && size > after {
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
		records, lent := pool.load(s, p, true)
		c.add(records)
		s.unload(lent)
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

// A buffer holds the records of one piece while they are read.
type buffer struct {
	records   Records
	envelopes []Envelope
	data      []byte // what the envelopes point to, unless that is on a shelf
}

// load reads a piece into a buffer, which should go back through unload. If sealed is set, records with pointers are
// returned as envelopes.
func (p *Pool) load(s *stock, from piece, sealed bool) (Records, *buffer) {
	var b *buffer
	if last := len(s.buffers) - 1; last >= 0 {
		b, s.buffers = s.buffers[last], s.buffers[:last]
	} else {
		b = &buffer{records: p.kind.Type.Empty()}
	}
	if sealed && !p.kind.Flat() {
		b.envelopes = parseEnvelopes(b.envelopes[:0], p.read(from, &b.data))
		return mem.Untyped(envelopeType, b.envelopes), b
	}
	b.records = b.records.Resize(int(from.count))
	data := p.read(from, &s.stored)
	switch {
	case p.stride > 0:
		widen(mem.View[uint32](b.records.Bytes()), p.stride, data)
	case p.kind.Flat():
		p.kind.Decode(b.records, data)
	default:
		s.open(b.records, data)
	}
	return b.records, b
}

// read returns the bytes of a piece. If they are in scratch space, it reads them into some room, which it may grow.
func (p *Pool) read(from piece, room *[]byte) []byte {
	if from.shelved != nil {
		return *from.shelved
	}
	var err error
	*room, err = p.scratch.Load(from.extent, *room)
	fault.Check(err)
	return *room
}

func (s *stock) unload(b *buffer) { s.buffers = append(s.buffers, b) }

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
