package values

import (
	"encoding/binary"

	"github.com/pregel-go/pregel/internal/base/paging"
	"github.com/pregel-go/pregel/internal/engine/checkpoint"
	"github.com/pregel-go/pregel/internal/engine/exchange"
)

// export passes each of this rank's blocks as a blob: its number, then its values.
func (s *Store) export(put func([]byte)) {
	var blob []byte
	var window paging.Window
	for block := range s.blocks {
		window.Advance(block, len(s.blocks), s.Request)
		if s.run.Owns(block) {
			blob = s.codec.Append(binary.AppendUvarint(blob[:0], uint64(block)), s.Open(0, block))
			put(blob)
		}
	}
}

// adopt sets a block from a blob that export has made. If keep is set, the block stays in memory, whatever the
// allowance.
func (s *Store) adopt(blob []byte, keep bool) {
	number, width := binary.Uvarint(blob)
	block := int(number)
	if b := &s.blocks[block]; keep && b.resident.Len() == 0 {
		b.resident = s.codec.Type.Make(s.layout.Size(block))
		s.weigh(b)
	}
	open := s.Open(0, block)
	s.codec.Decode(open, blob[width:])
	s.Close(0, block, open, open.Len())
}

// Save implements [checkpoint.Part].
func (s *Store) Save(w *checkpoint.Writer) { w.Collect(s.export) }

// Load implements [checkpoint.Part]. It keeps this rank's blocks.
func (s *Store) Load(r *checkpoint.Reader) {
	r.Each(func(blob []byte) {
		if block, _ := binary.Uvarint(blob); s.run.Owns(int(block)) {
			s.adopt(blob, false)
		}
	})
	s.Flush()
}

// Share gives every rank all the values. Those that the budget has no room for go to scratch space.
func (s *Store) Share(cluster *exchange.Cluster) {
	budget := s.run.Budget
	cluster.Transfer(exchange.State, func(put func(int, []byte)) {
		s.export(func(blob []byte) { put(exchange.Others, blob) })
	}, func(_ int, blob []byte) { s.adopt(blob, budget.Available() > budget.Limit()/2) })
	s.Flush()
}
