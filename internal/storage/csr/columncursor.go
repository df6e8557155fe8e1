package csr

import (
	"github.com/pregel-go/pregel/internal/base/mem"
	"github.com/pregel-go/pregel/internal/base/paging"
	"github.com/pregel-go/pregel/internal/base/parallel"
)

// A ColumnCursor reads a column of edges beside a [Cursor], which then reads ahead for it too.
type ColumnCursor struct {
	view   View
	rows   *Cursor
	sides  [2]columnSide
	joined mem.Slice // both sides
	_      parallel.Pad
}

type columnSide struct {
	// The window has the entries from start on. It is part of a page, or of own.
	window, own mem.Slice
	start       uint64
	// The arcs of the vertices from first on are at these offsets from base, in a block of one tile.
	first   uint32
	offsets []uint32
	base    uint64

	firsts   []uint64
	buffer   paging.Buffer
	patience int // blocks for which it is taken to be the habit to read this side
}

// One who reads the column of vertex after vertex gets ever more entries at a time, up to so many bytes.
const mostWindow = 8 << 10

// Beside returns a cursor on a column, which has the type. If the rows are those of a draft, it serves until the first edit.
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
	s.patience, s.base, s.offsets = habitPatience, s.firsts[c.rows.graph.Layout.Block(v)], nil
	if len(outline) == 1 {
		s.first, s.offsets = outline[0].First, outline[0].Offsets
	}
	return placesIn(s.base, outline, v)
}

// Read returns a slice that has the values of a vertex's edges in a direction, and where.
func (c *ColumnCursor) Read(v uint32, direction uint8) (values *mem.Slice, lo, hi int) {
	s := &c.sides[Out]
	if direction == 2 && c.rows.graph.Directed {
		s = &c.sides[In]
	}
	if i := uint(v - s.first); i+1 < uint(len(s.offsets)) && (direction == 1 || direction == 2 || !c.rows.graph.Directed) {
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
	if first-s.start <= held+unpackGap {
		blockEnd := s.firsts[c.rows.graph.Layout.Block(v)+1]
		more = max(n, int(min(4*held+unpackGap, uint64(mostWindow/size), blockEnd-first)))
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

// Present appends whether each of those edges has a value.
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
	case wanted.count() > fewRows:
		return a.Request(s.firsts[block], s.firsts[block+1])
	default:
		for row := range wanted.rows() {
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
	s.patience, s.offsets, s.window = max(s.patience-1, 0), nil, s.own.Head(0)
}
