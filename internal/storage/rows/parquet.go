package rows

import (
	"bytes"
	"errors"
	"io"
	"slices"
	"sort"

	"github.com/parquet-go/parquet-go"
)

// A row group is held in memory, so its rows and its values are bounded to fit any budget.
const (
	rowGroup     = 1 << 17
	groupValues  = 8 * rowGroup
	textPerValue = 8 // the bytes of text that count as one value
)

type parquetWriter struct {
	out     io.Writer
	columns []string
	writer  *parquet.GenericWriter[any] // takes rows whose schema is known only at run time
	first   []Cell                      // the first row, without its text
	example func(first []Cell) []Cell
	batch   []parquet.Row
	waiting int // values in the batch
	rows    int // rows since a group was last cut short
	held    int // values in the current group
}

// orderedGroup keeps its fields in the order given, where a Group sorts them.
type orderedGroup struct {
	parquet.Group
	order []string
}

func (g orderedGroup) Fields() []parquet.Field {
	fields := slices.Clone(g.Group.Fields())
	sort.Slice(fields, func(i, j int) bool {
		return slices.Index(g.order, fields[i].Name()) < slices.Index(g.order, fields[j].Name())
	})
	return fields
}

func nodeOf(kind Kind, depth int) parquet.Node {
	if depth > 0 {
		return parquet.Optional(parquet.List(nodeOf(kind, depth-1)))
	}
	return parquet.Optional([...]parquet.Node{
		Number: parquet.Uint(64),
		Text:   parquet.String(),
		Int:    parquet.Int(64),
		Float:  parquet.Leaf(parquet.DoubleType),
		Bool:   parquet.Leaf(parquet.BooleanType),
		Date:   parquet.Date(),
		Millis: parquet.Timestamp(parquet.Millisecond),
		Micros: parquet.Timestamp(parquet.Microsecond),
		Nanos:  parquet.Timestamp(parquet.Nanosecond),
	}[kind])
}

// OnClose implements Typed.
func (w *parquetWriter) OnClose(example func(first []Cell) []Cell) { w.example = example }

func (w *parquetWriter) begin(first []Cell) {
	w.first = slices.Clone(first)
	for i := range w.first {
		w.first[i].Text = nil
	}
	group := orderedGroup{parquet.Group{}, w.columns}
	for i, name := range w.columns {
		switch {
		case i >= len(first):
			group.Group[name] = nodeOf(Text, 0)
		case first[i].Kind == List:
			group.Group[name] = nodeOf(first[i].List.Of, first[i].List.Depth)
		default:
			group.Group[name] = nodeOf(first[i].Kind, 0)
		}
	}
	w.writer = parquet.NewGenericWriter[any](w.out, parquet.NewSchema("rows", group),
		parquet.Compression(&parquet.Snappy), parquet.MaxRowsPerRowGroup(rowGroup))
}

func (w *parquetWriter) Write(cells []Cell) error {
	if w.writer == nil {
		w.begin(cells)
	}
	row := make(parquet.Row, 0, len(cells))
	for i := range cells {
		row = appendValues(row, &cells[i], i, 0, 0)
	}
	values := len(row)
	for i := range row {
		if row[i].Kind() == parquet.ByteArray {
			values += len(row[i].ByteArray()) / textPerValue
		}
	}
	w.batch, w.waiting = append(w.batch, row), w.waiting+values
	w.rows, w.held = w.rows+1, w.held+values
	if w.rows%rowGroup == 0 {
		w.held = 0
	}
	switch {
	case w.held > groupValues:
		w.rows, w.held = 0, 0
		return errors.Join(w.flush(), w.writer.Flush())
	case len(w.batch) == 256 || w.waiting > groupValues/16:
		return w.flush()
	}
	return nil
}

// appendValues appends the values of a cell that lies within depth lists. Each list adds two definition levels, one for
// being present and one for having an item. The first value has the repetition level repeats.
func appendValues(row parquet.Row, c *Cell, column, depth, repeats int) parquet.Row {
	switch {
	case c.Missing || c.Null:
		return append(row, parquet.Value{}.Level(repeats, 2*depth, column))
	case c.Kind != List || len(c.List.Cells) == 0:
		return append(row, valueOf(c).Level(repeats, 2*depth+1, column))
	}
	for i := range c.List.Cells {
		row = appendValues(row, &c.List.Cells[i], column, depth+1, repeats)
		repeats = depth + 1
	}
	return row
}

func valueOf(c *Cell) parquet.Value {
	switch c.Kind {
	case Number:
		return parquet.Int64Value(int64(c.Uint))
	case Int:
		return parquet.Int64Value(c.Int)
	case Float:
		return parquet.DoubleValue(c.Float)
	case Bool:
		return parquet.BooleanValue(c.Int != 0)
	case Date:
		return parquet.Int32Value(int32(c.Int / (24 * 60 * 60)))
	case Millis:
		return parquet.Int64Value(c.time().UnixMilli())
	case Micros:
		return parquet.Int64Value(c.time().UnixMicro())
	case Nanos:
		return parquet.Int64Value(c.time().UnixNano())
	case Text:
		return parquet.ByteArrayValue(bytes.Clone(c.Text))
	default:
		return parquet.Value{}
	}
}

func (w *parquetWriter) flush() error {
	_, err := w.writer.WriteRows(w.batch)
	w.batch, w.waiting = w.batch[:0], 0
	return err
}

func (w *parquetWriter) Close() error {
	var example []Cell
	if w.example != nil {
		example = w.example(w.first)
	}
	if w.writer == nil {
		w.begin(example)
	}
	if err := w.flush(); err != nil {
		return err
	}
	return w.writer.Close()
}
