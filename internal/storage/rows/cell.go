package rows

import (
	"math"
	"strconv"
	"time"

	"github.com/pregel-go/pregel/internal/base/number"
)

// A Kind is the type of a column.
type Kind uint8

// The kinds.
const (
	Number Kind = iota // the name of a vertex, in Uint
	Text               // the name of a vertex, or other text
	Int
	Float
	Bool // in Int
	// These have the seconds since 1970 in Int, and the nanoseconds in Uint.
	Date
	Millis
	Micros
	Nanos
	List // only for the formats that [HasLists]
)

// HasLists reports whether a format has lists of its own.
func HasLists(format string) bool { return format == "jsonl" || format == "parquet" }

// A Cell is one value. A missing name is no vertex, and a missing Int is infinite. A null cell is not there at all.
type Cell struct {
	Kind          Kind
	Missing, Null bool
	Uint          uint64
	Int           int64
	Float         float64
	Text          []byte
	List          *Items
}

// Items are those of a list. Unlike a cell's text, they may be kept.
type Items struct {
	Cells []Cell
	// The innermost items are of one kind, and within so many lists, even if there are none.
	Of    Kind
	Depth int
}

func (c *Cell) time() time.Time { return time.Unix(c.Int, int64(c.Uint)).UTC() }

func appendCell(b []byte, c *Cell, appendText func(b, text []byte) []byte) []byte {
	switch {
	case c.Null:
		return b
	case c.Missing && c.Kind == Int:
		return number.Append(b, math.Inf(1))
	case c.Missing:
		return append(b, '-')
	}
	switch c.Kind {
	case Number:
		return strconv.AppendUint(b, c.Uint, 10)
	case Int:
		return strconv.AppendInt(b, c.Int, 10)
	case Float:
		return number.Append(b, c.Float)
	case Bool:
		return strconv.AppendBool(b, c.Int != 0)
	case Date:
		return c.time().AppendFormat(b, time.DateOnly)
	case Millis, Micros, Nanos:
		return c.time().AppendFormat(b, time.RFC3339Nano)
	default:
		return appendText(b, c.Text)
	}
}
