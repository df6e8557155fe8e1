package csr

import (
	"github.com/pregel-go/pregel/internal/base/mem"
	"github.com/pregel-go/pregel/internal/base/paging"
	"github.com/pregel-go/pregel/internal/base/parallel"
	"github.com/pregel-go/pregel/internal/storage/tile"
)

// A ColumnCursor reads a column of the edges beside a [Cursor]. The Cursor then reads ahead for the column too.
type ColumnCursor struct {
	view   View
	rows   *Cursor
	sides  [2]columnSide
	joined mem.Slice // the values of both sides, for a vertex whose out-edges and in-edges are read together
	_      parallel.Pad
}

type columnSide struct {
	// The window holds the column's entries from start on. It is part of a page, or part of the buffer own.
	window, own mem.Slice
	start       uint64
	// In a block of one tile, the arcs of the vertices from first on are at these offsets from base.
	first   uint32
	offsets []uint32
	base    uint64
	// unpacked holds the offsets, if the tile keeps them packed.
	unpacked []uint32

	firsts   []uint64 // the place of each block's first arc
	buffer   paging.Buffer
	patience int // how many more blocks this side is expected to be read for
}

// mostWindow bounds the bytes of a window. A window grows while the column is read for one vertex after another.
const mostWindow = 8 << 10

// Beside returns a cursor that reads a column as the given type. If the rows belong to a draft, the new cursor is valid
// only until the first edit.
func (c *Cursor) Beside(view View, as *mem.Type) *ColumnCursor {
	column := &ColumnCursor{view: view, rows: c, joined: as.Empty()}
	for side := range Side(c.graph.Sides()) {
		column.sides[side] = columnSide{window: as.Empty(), own: as.Empty(), firsts: c.graph.Rows(side).firstArcs()}
	}
	c.columns = append(c.columns, column)
	return column
}

func (c *ColumnCursor) places(side Side, v uint32) (lo, hi uint64) {
	s, outline := &c.sides[side], c.rows.Outline(side, v)
	s.patience = habitPatience
	s.base = s.firsts[c.rows.graph.Layout.Block(v)]
	s.offsets = nil
	if len(outline) == 1 {
		s.first, s.offsets = outline[0].OffsetsAround(v, &s.unpacked)
	}
	return placesIn(s.base, outline, v)
}

// Read returns the column's values for the edges of v in a direction, as the range from lo up to hi of a slice.
func (c *ColumnCursor) Read(v uint32, direction uint8) (values *mem.Slice, lo, hi int) {
	s := &c.sides[Out]
	if direction == 2 && c.rows.graph.Directed {
		s = &c.sides[In]
	}
	oneSide := direction == 1 || direction == 2 || !c.rows.graph.Directed
	if i := uint(v - s.first); i+1 < uint(len(s.offsets)) && oneSide {
		lo, hi := s.base+uint64(s.offsets[i])-s.start, s.base+uint64(s.offsets[i+1])-s.start
		if lo <= hi && hi <= uint64(s.window.Len()) {
			return &s.window, int(lo), int(hi)
		}
	}
	return c.read(v, direction)
}

func (c *ColumnCursor) read(v uint32, direction uint8) (values *mem.Slice, lo, hi int) {
	switch {
	case c.rows.onlyOut(direction):
		return c.readSide(Out, v)
	case direction == 2:
		return c.readSide(In, v)
	}
	c.joined = c.joined.Head(0)
	for side := range c.rows.graph.SidesOf(direction) {
		values, lo, hi := c.readSide(side, v)
		c.joined = c.joined.Append(values.Range(lo, hi))
	}
	return &c.joined, 0, c.joined.Len()
}

func (c *ColumnCursor) readSide(side Side, v uint32) (values *mem.Slice, lo, hi int) {
	s, a := &c.sides[side], &c.view.Arrays[side]
	first, end := c.places(side, v)
	n, held, size := int(end-first), uint64(s.window.Len()), s.own.Type().Size
	if n == 0 {
		return &s.window, 0, 0
	} else if first >= s.start && end <= s.start+held {
		return &s.window, int(first - s.start), int(end - s.start)
	}
	more := n
	if first-s.start <= held+tile.UnpackGap {
		blockEnd := s.firsts[c.rows.graph.Layout.Block(v)+1]
		more = max(n, int(min(4*held+tile.UnpackGap, uint64(mostWindow/size), blockEnd-first)))
	}
	if raw, entries := c.view.typed.InPlace(a, first, more, &s.buffer); entries >= n {
		s.window = s.own.Type().View(raw)
	} else {
		s.own = s.own.Resize(more)
		s.window = s.own
		c.view.typed.Fill(s.window, a, first, &s.buffer)
	}
	s.start = first
	return &s.window, 0, n
}

// Present appends to out whether each edge of v in a direction has a value in the column.
func (c *ColumnCursor) Present(out []bool, v uint32, direction uint8) []bool {
	for side := range c.rows.graph.SidesOf(direction) {
		for at, end := c.places(side, v); at < end; at++ {
			out = append(out, c.view.typed.Has(&c.view.Arrays[side], at))
		}
	}
	return out
}

func (c *ColumnCursor) request(side Side, block int, wanted *Selection) (bytes int64) {
	switch a, s := &c.view.Arrays[side], &c.sides[side]; {
	case s.patience == 0 || a.Stored == nil:
	case wanted.Count() > fewRows:
		return a.Request(s.firsts[block], s.firsts[block+1])
	default:
		for row := range wanted.Rows() {
			bytes += a.Request(placesIn(s.firsts[block], c.rows.graph.Rows(side).Tiles(block), wanted.First+row))
		}
	}
	return bytes
}

func (c *ColumnCursor) leave(side Side) {
	s := &c.sides[side]
	if s.patience == habitPatience {
		block := c.rows.graph.Layout.Block(c.rows.sides[side].start)
		c.view.Arrays[side].Release(s.firsts[block], s.firsts[block+1])
	}
	s.patience = max(s.patience-1, 0)
	s.offsets = nil
	s.window = s.own.Head(0)
}
