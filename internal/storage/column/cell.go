// Package column is the named, typed arrays that a graph has beside its edges and vertices.
//
// A column's type is known only when all its cells have been seen. So cells are first written to a
// [Log] and noted in a [Survey]. That settles a [Layout], by which they are packed into pages. An [Array]
// reads the pages, and a [View] reads them as a program's own type.
package column

import (
	"bytes"
	"strconv"
	"time"

	"github.com/pregel-go/pregel/internal/base/number"
)

// A Kind is what a cell or a column holds. The numbers are part of the store format.
type Kind uint8

// The kinds. A column is of the first if none of its cells has a value.
const (
	Missing Kind = iota
	Bool
	Int
	Float
	Time
	Text
	Vector
)

func (k Kind) String() string {
	return [...]string{"empty", "boolean", "integer", "float", "time", "text", "vector"}[k]
}

// A Cell is one value.
type Cell struct {
	Kind   Kind
	Int    int64 // also 0 or 1 for a boolean, and the seconds of a time since 1970
	Nanos  int64 // of a time
	Float  float64
	Text   []byte // of any kind of cell that was parsed
	Vector []float64
}

// Time returns that of a cell, in UTC.
func (c *Cell) Time() time.Time { return time.Unix(c.Int, c.Nanos).UTC() }

// Append appends the value as text that [Cell.Parse] reads back.
func (c *Cell) Append(b []byte) []byte {
	switch c.Kind {
	case Bool:
		return strconv.AppendBool(b, c.Int != 0)
	case Int:
		return strconv.AppendInt(b, c.Int, 10)
	case Float:
		return number.Append(b, c.Float)
	case Time:
		return c.Time().AppendFormat(b, time.RFC3339Nano)
	case Vector:
		b = append(b, '[')
		for _, x := range c.Vector {
			b = append(number.Append(b, x), ',')
		}
		return append(bytes.TrimSuffix(b, []byte(",")), ']')
	default:
		return append(b, c.Text...)
	}
}

// asText returns what the cell is in a column of text: as it was written, if it was.
func (c *Cell) asText(buffer *[]byte) []byte {
	if c.Text != nil {
		return c.Text
	}
	*buffer = c.Append((*buffer)[:0])
	return *buffer
}
