package values

import (
	"encoding/binary"

	"github.com/pregel-go/pregel/internal/base/paging"
	"github.com/pregel-go/pregel/internal/engine/checkpoint"
	"github.com/pregel-go/pregel/internal/engine/exchange"
)

// export passes each of this rank's blocks as a blob: its number, then its values.
func (s *Store) export(put func([]byte)) {
	s.endLog()
	var blob []byte
	var window paging.Window
	for block := range s.blocks {
		window.Advance(block, len(s.blocks), s.requestAll)
		if s.run.Owns(block) {
			blob = s.codec.Append(binary.AppendUvarint(blob[:0], uint64(block)), s.Open(0, block))
			put(blob)
		}
	}
}

// adopt sets a block from a blob that export has made.
func (s *Store) adopt(block int, blob []byte) {
	open := s.Open(0, block)
	s.codec.Decode(open, blob)
	s.Close(0, block, open, open.Len())
}

// Save implements [checkpoint.Part].
func (s *Store) Save(w *checkpoint.Writer) { w.Collect(s.export) }

// Load implements [checkpoint.Part]. It keeps this rank's blocks.
func (s *Store) Load(r *checkpoint.Reader) {
	s.endLog()
	r.Each(func(blob []byte) {
		if block, width := binary.Uvarint(blob); s.run.Owns(int(block)) {
			s.adopt(int(block), blob[width:])
		}
	})
	s.Flush()
}

// Share gives every rank all the values. Those that the budget has no room for go to scratch space.
func (s *Store) Share(cluster *exchange.Cluster) {
	s.endLog()
	budget := s.run.Budget
	spare := func() int64 { return budget.Available() - budget.Limit()/2 }
	if s.codec.Flat() {
		s.foreign, _ = s.newArray(func(block int) bool { return !s.run.Owns(block) }, spare())
	}
	cluster.Transfer(exchange.State, func(put func(int, []byte)) {
		s.export(func(blob []byte) { put(exchange.Others, blob) })
	}, func(_ int, blob []byte) {
		block, width := binary.Uvarint(blob)
		if !s.codec.Flat() && spare() > 0 {
			s.makeReady(int(block))
		}
		s.adopt(int(block), blob[width:])
	})
	s.Flush()
}
