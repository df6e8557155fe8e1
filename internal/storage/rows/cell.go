package rows

import (
	"math"
	"strconv"
	"time"

	"github.com/pregel-go/pregel/internal/base/number"
)

// A Kind is the type of a column.
type Kind uint8

// The kinds of cells.
const (
	Number Kind = iota // the name of a vertex, in Uint
	Text               // the name of a vertex, or other text
	Int
	Float
	Bool // 0 or 1, in Int
	// The four kinds of times have the seconds since 1970 in Int, and the nanoseconds in Uint.
	Date
	Millis
	Micros
	Nanos
	List // only in the formats for which [HasLists] is true
)

// HasLists reports whether a format has lists of its own.
func HasLists(format string) bool { return format == "jsonl" || format == "parquet" }

// A Cell is one value of a row. A name that is Missing stands for no vertex, and an Int that is Missing is infinite. A
// cell that is Null has no value at all.
type Cell struct {
	Kind          Kind
	Missing, Null bool
	Uint          uint64
	Int           int64
	Float         float64
	Text          []byte
	List          *Items
}

// Items holds the items of a list. Unlike a cell's text, the items may be kept.
type Items struct {
	Cells []Cell
	// The innermost items have the kind Of and lie within Depth lists. Both are set even if there are no items.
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
