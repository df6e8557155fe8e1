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
	// The remaining kinds have their contents in Items.
	List
	Record // one item for each field
	Map    // one item for each entry, which is a Record of a key and a value
)

// HasLists reports whether a format has lists, records and maps of its own. The other formats write those as text.
func HasLists(format string) bool { return format == "jsonl" || format == "parquet" }

// A Cell is one value of a row. A name that is Missing stands for no vertex, and an Int that is Missing is infinite. A
// cell that is Null has no value at all. A writer must not keep a cell's text or its items.
type Cell struct {
	Kind          Kind
	Missing, Null bool
	Unranked      bool // the cell is a number that [Top] must not take for the score
	Uint          uint64
	Int           int64
	Float         float64
	Text          []byte
	Items         *Items
}

// Items holds the contents of a list, a record or a map. Every cell of those kinds has Items, even if it is Null.
type Items struct {
	Cells []Cell
	Shape *Shape // the type of the cell that holds the items
}

// A Shape is the type of a cell. It never changes, so a writer may keep it.
type Shape struct {
	Kind  Kind
	Name  string  // the name of a record's field
	Parts []Shape // the fields of a record, or else the one shape that all the items have
}

// ListOf returns the shape of a list of plain cells.
func ListOf(kind Kind) *Shape { return &Shape{Kind: List, Parts: []Shape{{Kind: kind}}} }

// Item returns the shape of item i.
func (s *Shape) Item(i int) *Shape {
	if s.Kind == Record {
		return &s.Parts[i]
	}
	return &s.Parts[0]
}

// Nests reports whether the cells of a kind have items.
func (k Kind) Nests() bool { return k >= List }

// A Room is the memory for the items of one row at a time.
type Room struct {
	cells []Cell
	items []Items
}

// Take returns n items for a cell of some shape. The caller must set them all. They are valid until [Room.Reset].
func (r *Room) Take(shape *Shape, n int) *Items {
	if len(r.cells)+n > cap(r.cells) {
		r.cells = make([]Cell, 0, max(n, 2*cap(r.cells))) // the earlier items stay where they are
	}
	start := len(r.cells)
	r.cells = r.cells[:start+n]
	r.items = append(r.items, Items{r.cells[start:], shape})
	return &r.items[len(r.items)-1]
}

// Reset makes the memory free for the next row.
func (r *Room) Reset() { r.cells, r.items = r.cells[:0], r.items[:0] }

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
	case List, Record, Map:
		// The plain text is put together behind b, and is then replaced by its escaped form.
		plain := appendPlain(b, c)
		escaped := appendText(plain, plain[len(b):])
		return append(escaped[:len(b)], escaped[len(plain):]...)
	default:
		return appendText(b, c.Text)
	}
}

// AppendText appends a cell as text, without escaping anything. A null is empty.
func AppendText(b []byte, c *Cell) []byte {
	return appendCell(b, c, func(b, text []byte) []byte { return append(b, text...) })
}

// A notation says how to write the items of a list, a record or a map.
type notation struct {
	separator             byte
	appendName            func(b []byte, name string) []byte
	appendKey, appendItem func(b []byte, c *Cell) []byte
}

// appendItems appends a list in square brackets, and a record or a map in braces.
func appendItems(b []byte, c *Cell, n notation) []byte {
	brackets := "{}"
	if c.Kind == List {
		brackets = "[]"
	}
	b = append(b, brackets[0])
	for i := range c.Items.Cells {
		if i > 0 {
			b = append(b, n.separator)
		}
		item := &c.Items.Cells[i]
		if c.Kind == Record {
			b = append(n.appendName(b, c.Items.Shape.Parts[i].Name), ':')
		}
		if c.Kind == Map {
			b = append(n.appendKey(b, &item.Items.Cells[0]), ':')
			item = &item.Items.Cells[1]
		}
		b = n.appendItem(b, item)
	}
	return append(b, brackets[1])
}

// appendPlain appends a cell without escaping anything: a list as [a b], and a record or a map as {key:a other:b}.
func appendPlain(b []byte, c *Cell) []byte {
	switch {
	case c.Null:
		return append(b, "null"...)
	case c.Kind.Nests():
		appendName := func(b []byte, name string) []byte { return append(b, name...) }
		return appendItems(b, c, notation{' ', appendName, appendPlain, appendPlain})
	}
	return AppendText(b, c)
}
