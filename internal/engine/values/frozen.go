package values

import (
	"encoding/binary"

	"github.com/pregel-go/pregel/internal/base/fault"
	"github.com/pregel-go/pregel/internal/base/mem"
	"github.com/pregel-go/pregel/internal/base/paging"
)

// Freeze ends all writing, and reports whether any block is in scratch space. Such blocks are verified and mapped now,
// so that reading a value cannot fail later.
func (s *Store) Freeze() (spilled bool) {
	s.settle()
	s.workers, s.run = nil, nil
	var window paging.Window
	for i := range s.blocks {
		if b := &s.blocks[i]; b.extent.Len() > 0 {
			window.Advance(i, len(s.blocks), s.Request)
			fault.Check(s.scratch.Read(b.extent, func(data []byte) { b.stored = data }))
			spilled = true
		}
	}
	return spilled
}

// At returns a slice that starts with the value of a vertex, after Freeze.
func (s *Store) At(id uint32) mem.Slice {
	block := s.layout.Block(id)
	b, i := &s.blocks[block], int(id-s.layout.Starts[block])
	if b.resident.Len() > 0 {
		return b.resident.From(i)
	}
	value := s.codec.Type.Make(1)
	if b.stored != nil {
		start := i * s.codec.Type.Size
		if !s.codec.Flat() {
			start = int(binary.NativeEndian.Uint32(b.stored[len(b.stored)-4*(s.layout.Size(block)-i):]))
		}
		s.codec.Decode(value, b.stored[start:])
	}
	return value
}
