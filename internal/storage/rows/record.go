package rows

import (
	"encoding/binary"
	"math"
	"slices"
)

// This file packs rows as bytes, for callers that must hold many rows.

// These bits of a cell's first byte hold its flags, and the others hold its kind.
const (
	unrankedBit = 0x20
	missingBit  = 0x40
	nullBit     = 0x80
)

// Pack appends a row to b.
func Pack(b []byte, row []Cell) []byte { return pack(b, row, true) }

// pack appends some cells. Only the cells of a row need their shapes, which include the shapes of their items.
func pack(b []byte, cells []Cell, withShapes bool) []byte {
	b = binary.AppendUvarint(b, uint64(len(cells)))
	for i := range cells {
		c := &cells[i]
		tag := byte(c.Kind)
		if c.Unranked {
			tag |= unrankedBit
		}
		if c.Missing {
			tag |= missingBit
		}
		if c.Null {
			tag |= nullBit
		}
		b = append(b, tag)
		switch c.Kind {
		case Float:
			b = binary.LittleEndian.AppendUint64(b, math.Float64bits(c.Float))
		case Text:
			b = binary.AppendUvarint(binary.AppendUvarint(b, c.Uint), uint64(len(c.Text)))
			b = append(b, c.Text...)
		case List, Record, Map:
			if withShapes {
				b = packShape(b, c.Items.Shape)
			}
			b = pack(b, c.Items.Cells, false)
		default:
			b = binary.AppendVarint(binary.AppendUvarint(b, c.Uint), c.Int)
		}
	}
	return b
}

func packShape(b []byte, s *Shape) []byte {
	b = append(binary.AppendUvarint(append(b, byte(s.Kind)), uint64(len(s.Name))), s.Name...)
	b = binary.AppendUvarint(b, uint64(len(s.Parts)))
	for i := range s.Parts {
		b = packShape(b, &s.Parts[i])
	}
	return b
}

// Unpack appends to row the cells of the packed row at the start of b, and returns the rest of b. The text of the cells
// points into b.
func Unpack(row []Cell, b []byte) (_ []Cell, rest []byte) {
	u := unpacker{b}
	row = u.cells(row, nil)
	return row, u.rest
}

// An unpacker takes values from the start of packed bytes.
type unpacker struct{ rest []byte }

func (u *unpacker) number() uint64 {
	n, width := binary.Uvarint(u.rest)
	u.rest = u.rest[width:]
	return n
}

func (u *unpacker) bytes(n uint64) (taken []byte) {
	taken, u.rest = u.rest[:n:n], u.rest[n:]
	return taken
}

// cells appends the items of a cell that has the given shape, or the cells of a row if the shape is nil.
func (u *unpacker) cells(all []Cell, within *Shape) []Cell {
	count := int(u.number())
	all = slices.Grow(all, count)
	for i := range count {
		tag := u.bytes(1)[0]
		c := Cell{
			Kind:     Kind(tag &^ (unrankedBit | missingBit | nullBit)),
			Unranked: tag&unrankedBit != 0, Missing: tag&missingBit != 0, Null: tag&nullBit != 0,
		}
		switch c.Kind {
		case Float:
			c.Float = math.Float64frombits(binary.LittleEndian.Uint64(u.bytes(8)))
		case Text:
			c.Uint = u.number()
			c.Text = u.bytes(u.number())
		case List, Record, Map:
			c.Items = new(Items)
			if within == nil {
				c.Items.Shape = new(u.shape())
			} else {
				c.Items.Shape = within.Item(i)
			}
			c.Items.Cells = u.cells(nil, c.Items.Shape)
		default:
			c.Uint = u.number()
			zigzag := u.number()
			c.Int = int64(zigzag>>1) ^ -int64(zigzag&1)
		}
		all = append(all, c)
	}
	return all
}

func (u *unpacker) shape() Shape {
	s := Shape{Kind: Kind(u.bytes(1)[0])}
	s.Name = string(u.bytes(u.number()))
	s.Parts = make([]Shape, u.number())
	for i := range s.Parts {
		s.Parts[i] = u.shape()
	}
	return s
}
