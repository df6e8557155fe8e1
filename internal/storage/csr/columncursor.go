package csr

import (
	"github.com/pregel-go/pregel/internal/base/mem"
	"github.com/pregel-go/pregel/internal/base/paging"
	"github.com/pregel-go/pregel/internal/base/parallel"
)

// A ColumnCursor reads a column of edges beside a [Cursor], which then reads ahead for it too.
type ColumnCursor struct {
	view  View
	rows  *Cursor
	sides [2]columnSide
	_     parallel.Pad
}

type columnSide struct {
	firsts   []uint64
	buffer   paging.Buffer
	patience int // blocks for which it is taken to be the habit to read this side
}

// Beside returns a cursor on a column. If the rows are those of a draft, it serves until the first edit.
func (c *Cursor) Beside(view View) *ColumnCursor {
	column := &ColumnCursor{view: view, rows: c}
	for side := range Side(c.graph.Sides()) {
		column.sides[side].firsts = c.graph.Rows(side).firstArcs()
	}
	c.columns = append(c.columns, column)
	return column
}

func (c *ColumnCursor) places(side Side, v uint32) (lo, hi uint64) {
	s := &c.sides[side]
	s.patience = habitPatience
	return placesIn(s.firsts[c.rows.graph.Layout.Block(v)], c.rows.Outline(side, v), v)
}

// Read makes a slice of the view's type the values of a vertex's edges in a direction.
func (c *ColumnCursor) Read(out *mem.Slice, v uint32, direction uint8) {
	*out = out.Head(0)
	if direction&1 != 0 || !c.rows.graph.Directed {
		c.append(out, Out, v)
	}
	if direction&2 != 0 && c.rows.graph.Directed {
		c.append(out, In, v)
	}
}

func (c *ColumnCursor) append(out *mem.Slice, side Side, v uint32) {
	if lo, hi := c.places(side, v); lo < hi {
		at, n := out.Len(), int(hi-lo)
		*out = out.Grow(n).Head(at + n)
		c.view.typed.Fill(out.From(at), &c.view.Arrays[side], lo, &c.sides[side].buffer)
	}
}

// Present appends whether each of those edges has a value.
func (c *ColumnCursor) Present(out []bool, v uint32, direction uint8) []bool {
	for side := range c.rows.graph.SidesOf(direction) {
		for at, end := c.places(side, v); at < end; at++ {
			out = append(out, c.view.Arrays[side].Has(at))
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
	s.patience = max(s.patience-1, 0)
}
