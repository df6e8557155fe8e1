package rows

import (
	"encoding/binary"
	"math"
)

// This file packs rows as bytes, for callers that must hold many rows.

const (
	missingBit = 0x40
	nullBit    = 0x80
)

// Pack appends a row to b.
func Pack(b []byte, row []Cell) []byte {
	b = binary.AppendUvarint(b, uint64(len(row)))
	for i := range row {
		c := &row[i]
		tag := byte(c.Kind)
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
		case List:
			b = Pack(append(b, byte(c.List.Of), byte(c.List.Depth)), c.List.Cells)
		default:
			b = binary.AppendVarint(binary.AppendUvarint(b, c.Uint), c.Int)
		}
	}
	return b
}

// Unpack appends to row the cells of the packed row at the start of b, and returns the rest of b. The text of the cells
// points into b.
func Unpack(row []Cell, b []byte) (_ []Cell, rest []byte) {
	number := func() uint64 {
		n, width := binary.Uvarint(b)
		b = b[width:]
		return n
	}
	for range number() {
		c := Cell{Kind: Kind(b[0] &^ (missingBit | nullBit)), Missing: b[0]&missingBit != 0, Null: b[0]&nullBit != 0}
		b = b[1:]
		switch c.Kind {
		case Float:
			c.Float = math.Float64frombits(binary.LittleEndian.Uint64(b))
			b = b[8:]
		case Text:
			c.Uint = number()
			length := number()
			c.Text, b = b[:length:length], b[length:]
		case List:
			c.List = &Items{Of: Kind(b[0]), Depth: int(b[1])}
			c.List.Cells, b = Unpack(nil, b[2:])
		default:
			c.Uint = number()
			zigzag := number()
			c.Int = int64(zigzag>>1) ^ -int64(zigzag&1)
		}
		row = append(row, c)
	}
	return row, b
}
