package values

import (
	"slices"

	"github.com/pregel-go/pregel/internal/base/fault"
	"github.com/pregel-go/pregel/internal/base/mem"
	"github.com/pregel-go/pregel/internal/base/paging"
)

// A search along roads comes to a few vertices of a block in each of thousands of supersteps. So a few values of a
// spilled block are read alone, and then stay in memory as patches. The block is written again when those are too many.

// patches are the values of a spilled block that are newer than its extent.
type patches struct {
	places []uint16 // the places of the patched vertices in their block
	values mem.Slice
}

// patchReserve returns how much of the memory for all values goes to the patches of so many spilled blocks of a size.
func patchReserve(t *mem.Type, blocks, size int, most int64) int64 {
	const ofBlock, ofMemory = 16, 8
	if !t.Flat {
		return 0
	}
	return max(0, min(int64(blocks)*int64(size/ofBlock*(t.Size+2)), most/ofMemory))
}

// makePatches shares a reserve among some blocks, and returns what that costs.
func (s *Store) makePatches(blocks []int, reserve int64) int64 {
	if reserve == 0 {
		return 0
	}
	t := s.codec.Type
	each := int(reserve / int64(len(blocks)) / int64(t.Size+2))
	n := each * len(blocks)
	places, values := mem.Make[uint16](&s.arena, n), s.arena.Make(t, n)
	for i, b := range blocks {
		s.blocks[b].patches = patches{places[i*each : i*each : (i+1)*each], values.Range(i*each, (i+1)*each)}
	}
	return t.Cost(n) + mem.Cost[uint16](n)
}

func (p *patches) put(place uint16, value mem.Slice) {
	i := slices.Index(p.places, place)
	if i < 0 {
		i, p.places = len(p.places), append(p.places, place)
	}
	p.values.From(i).Copy(value)
}

func (p *patches) apply(block mem.Slice) {
	for i, place := range p.places {
		block.From(int(place)).Copy(p.values.Range(i, i+1))
	}
}

// OpenSome is [Store.Open] for only some vertices of the block; the other values may be anything.
// It may be called again for more of them, before the block is closed.
func (s *Store) OpenSome(worker, block int, vertices mem.Field) mem.Slice {
	b, w := &s.blocks[block], &s.workers[worker]
	switch {
	case b.resident.Len() > 0:
		return b.resident
	case w.whole:
		return w.values
	case len(b.patches.places)+len(w.some)+vertices.Len() > cap(b.patches.places):
		w.patch(b)
		w.whole = true
		return s.Open(worker, block)
	}
	w.values = w.values.Resize(s.layout.Size(block))
	for i := range vertices.Len() {
		place := int(*vertices.At(i) - s.layout.Starts[block])
		s.readOne(b, place, w.values.Range(place, place+1))
		w.some = append(w.some, uint16(place))
	}
	return w.values
}

// readOne reads one value of a spilled block. It verifies the extent before the first read from it. The extent is
// verified again when it is replaced, or by [Store.Freeze].
func (s *Store) readOne(b *blockValues, place int, value mem.Slice) {
	if i := slices.Index(b.patches.places, uint16(place)); i >= 0 {
		value.Copy(b.patches.values.From(i))
		return
	} else if b.extent.Len() == 0 {
		value.Clear()
		return
	}
	if !b.checked {
		fault.Check(s.scratch.Read(b.extent, func([]byte) { b.checked = true }))
	}
	fault.Check(s.scratch.Peek(b.extent, place*s.codec.Type.Size, value.Bytes()))
}

// patch keeps the values that were read alone as patches of their block.
func (w *buffers) patch(b *blockValues) {
	for _, place := range w.some {
		b.patches.put(place, w.values.Range(int(place), int(place)+1))
	}
	w.some = w.some[:0]
}

// settle writes the blocks that have patches.
func (s *Store) settle() {
	var window paging.Window
	for block := range s.blocks {
		if patched := len(s.blocks[block].patches.places); patched > 0 {
			window.Advance(block, len(s.blocks), s.Request)
			s.Close(0, block, s.Open(0, block), patched)
		}
	}
	s.Flush()
}
