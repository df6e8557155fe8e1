// Package column holds the named, typed arrays that a graph has beside its edges and vertices.
//
// A column's type is known only when all its cells have been seen. So cells are first written to a [Log] and noted in a
// [Survey]. The survey settles a [Layout], by which the cells are packed into pages. An [Array] reads the pages, and a
// [View] reads them as a program's own type.
package column

import (
	"bytes"
	"strconv"
	"time"

	"github.com/pregel-go/pregel/internal/base/number"
)

// A Kind is what a cell or a column holds. The numbers are part of the store format.
type Kind uint8

// The kinds of values. A column has the kind Missing if none of its cells has a value.
const (
	Missing Kind = iota
	Bool
	Int
	Float
	Time
	Text
	Vector
)

// String returns the name of the kind, as messages and reports show it.
func (k Kind) String() string {
	return [...]string{"empty", "boolean", "integer", "float", "time", "text", "vector"}[k]
}

// A Cell is one value of a column. Its Kind says which of the other fields hold the value.
type Cell struct {
	Kind   Kind
	Int    int64 // also 0 or 1 for a boolean, and the seconds of a time since 1970
	Nanos  int64 // the nanoseconds of a time
	Float  float64
	Text   []byte // text, or how a parsed cell of any kind was written
	Vector []float64
}

// Time returns the value of a cell of the kind Time, in UTC.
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

// asText returns the cell as a column of text holds it. A cell that was parsed keeps its original spelling.
func (c *Cell) asText(buffer *[]byte) []byte {
	if c.Text != nil {
		return c.Text
	}
	*buffer = c.Append((*buffer)[:0])
	return *buffer
}
