package tile

import (
	"slices"

	"github.com/pregel-go/pregel/internal/base/mem"
)

// The functions of this file need only a tile's outline, which says how many arcs each row has. So they serve every
// tile, whether or not it is readable.

// short returns the outline of a stored tile in the short form, and otherwise nil.
func (t *Tile) short() *shortRows {
	if t.stored == nil {
		return nil
	}
	return t.stored.short
}

// Rows returns the number of rows in the tile.
func (t *Tile) Rows() int {
	if s := t.short(); s != nil {
		return len(s.within) - 1
	}
	return len(t.Offsets) - 1
}

// offset returns how many arcs come before a row.
func (t *Tile) offset(row int) uint32 {
	if s := t.short(); s != nil {
		return s.offset(row)
	}
	return t.Offsets[row]
}

// ArcCount returns the number of arcs in the tile.
func (t *Tile) ArcCount() int { return int(t.offset(t.Rows())) }

// Locate is [Tile.Span] for a tile that need not be readable.
func (t *Tile) Locate(v uint32) (lo, hi int) {
	s := t.short()
	if s == nil {
		return t.Span(v)
	}
	if row := uint(v - t.First); row+1 < uint(len(s.within)) {
		return int(s.offset(int(row))), int(s.offset(int(row) + 1))
	}
	return 0, 0
}

// ArcsOf returns how many arcs some vertices have in the tile.
func (t *Tile) ArcsOf(vertices mem.Field) (arcs int) {
	short := t.short() != nil
	for i := range vertices.Len() {
		lo, hi := t.Span(*vertices.At(i))
		if short {
			lo, hi = t.Locate(*vertices.At(i))
		}
		arcs += hi - lo
	}
	return arcs
}

// OffsetsAround returns the offsets of some consecutive rows, and the vertex of the first of those rows. The row of v
// is among them if it is in the tile. The offsets may lie in *buffer.
func (t *Tile) OffsetsAround(v uint32, buffer *[]uint32) (first uint32, offsets []uint32) {
	const rows = 8 * groupRows
	s := t.short()
	if s == nil {
		return t.First, t.Offsets
	}
	row := min(int(v-t.First), t.Rows()) &^ (groupRows - 1)
	n := min(rows+1, len(s.within)-row)
	*buffer = slices.Grow((*buffer)[:0], n)[:n]
	s.offsets(*buffer, row, 0)
	return t.First + uint32(row), *buffer
}

// copyOffsets fills out with the offsets from that of a row on, counted from that row's start.
func (t *Tile) copyOffsets(out []uint32, row int) {
	start := t.offset(row)
	if s := t.short(); s != nil {
		s.offsets(out, row, start)
		return
	}
	for i, offset := range t.Offsets[row:][:len(out)] {
		out[i] = offset - start
	}
}

// allOffsets returns the offsets of all the rows. If the tile has no Offsets, they are unpacked into room, which must
// hold [Tile.offsetRoom] of them.
func (t *Tile) allOffsets(room []uint32) []uint32 {
	if t.short() == nil {
		return t.Offsets
	}
	room = room[:t.offsetRoom()]
	t.copyOffsets(room, 0)
	return room
}

func (t *Tile) offsetRoom() int {
	if t.short() == nil {
		return 0
	}
	return t.Rows() + 1
}

// rowsOf returns which rows of the tile the vertices from first up to end have.
func (t *Tile) rowsOf(first, end uint32) (lo, hi int) {
	return int(max(first, t.First) - t.First), min(int(max(end, t.First)-t.First), t.Rows())
}

// Degree returns the number of arcs that v has in the tiles of its block.
func Degree(tiles []Tile, v uint32) (degree int) {
	for i := range tiles {
		lo, hi := tiles[i].Locate(v)
		degree += hi - lo
	}
	return degree
}

// CountArcs returns how many arcs the vertices from first up to end have in the tiles of their block.
func CountArcs(tiles []Tile, first, end uint32) (arcs int) {
	for i := range tiles {
		if lo, hi := tiles[i].rowsOf(first, end); lo < hi {
			arcs += int(tiles[i].offset(hi) - tiles[i].offset(lo))
		}
	}
	return arcs
}
