package shuffle

import (
	"github.com/pregel-go/pregel/internal/base/fault"
	"github.com/pregel-go/pregel/internal/base/mem"
)

// A Split divides the records of a large bin among parts in scratch space, by their receivers, so that a reader who has
// room for only one part at a time need not read the whole bin for each. It belongs to one worker. First the records
// are added, then the split is settled, then its parts are read, and at last it is freed.
type Split struct {
	pool  *Pool
	stock *stock
	parts []part
	piece int // the bytes at which a part's records are written
}

type part struct {
	pieces []piece
	data   []byte // the records that are not yet in a piece
	count  uint32 // the number of those records
}

// MostParts returns how many parts a split may have in some memory. More parts would make the pieces too small.
func MostParts(memory int64) int { return int(max(memory/(16<<10), 64)) }

// NewSplit returns an empty split for the records of any box of this box's pool. Its buffers take up to so much memory.
func (b *Box) NewSplit(worker, parts int, memory int64) *Split {
	size := int(min(memory/int64(2*parts), int64(b.pool.page)))
	return &Split{pool: b.pool, stock: &b.pool.stocks[worker], parts: make([]part, parts), piece: size}
}

// Add puts each record in the part partOf[To-first], and skips those for other receivers. Records with pointers must be
// given as envelopes.
func (s *Split) Add(records Records, first uint32, partOf []uint32) {
	receivers, size := To(records), records.Type().Size
	for i := range receivers.Len() {
		at := *receivers.At(i) - first
		if int64(at) >= int64(len(partOf)) {
			continue
		}
		p := &s.parts[partOf[at]]
		if p.data == nil {
			p.data = make([]byte, 0, s.piece+s.piece/8)
		}
		if s.pool.kind.Flat() {
			p.data = append(p.data, records.Address(i).Bytes(size)...)
		} else {
			p.data = appendEnvelope(p.data, &mem.Typed[Envelope](records)[i])
		}
		p.count++
		if len(p.data) >= s.piece {
			s.cut(p)
		}
	}
}

func (s *Split) cut(p *part) {
	if p.count > 0 {
		p.pieces = append(p.pieces, piece{extent: s.pool.store(s.stock, p.data), count: p.count})
	}
	p.data, p.count = p.data[:0], 0
	if cap(p.data) > 2*s.piece { // Otherwise every part would keep room for the longest record that it ever had.
		p.data = nil
	}
}

// Settle ends the adding.
func (s *Split) Settle() {
	for i := range s.parts {
		s.cut(&s.parts[i])
		s.parts[i].data = nil
	}
	fault.Check(s.stock.packer.Flush())
}

// Each passes the records of a part to visit, in the order and the form in which they were added.
func (s *Split) Each(part int, visit func(Records)) {
	pieces, requested := s.parts[part].pieces, 0
	for i, p := range pieces {
		for ; requested < min(i+piecesAhead, len(pieces)); requested++ {
			s.pool.scratch.Prefetch(pieces[requested].extent)
		}
		records, lent := s.pool.load(s.stock, p, true)
		visit(records)
		s.stock.unload(lent)
	}
}

// Free gives up the scratch space.
func (s *Split) Free() {
	for i := range s.parts {
		for _, p := range s.parts[i].pieces {
			s.pool.scratch.Free(p.extent)
		}
	}
	s.parts = nil
}
