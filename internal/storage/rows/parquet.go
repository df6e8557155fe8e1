package rows

import (
	"bytes"
	"io"
	"slices"
	"sort"

	"github.com/parquet-go/parquet-go"
)

// rowGroup is few enough rows that a group, which is held in memory, fits any budget.
const rowGroup = 1 << 17

type parquetWriter struct {
	out     io.Writer
	columns []string
	writer  *parquet.GenericWriter[any] // of rows whose schema is known only at run time
	batch   []parquet.Row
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

func (w *parquetWriter) begin(first []Cell) {
	types := [...]parquet.Node{Number: parquet.Uint(64), Text: parquet.String(), Int: parquet.Int(64), Float: parquet.Leaf(parquet.DoubleType)}
	group := orderedGroup{parquet.Group{}, w.columns}
	for i, name := range w.columns {
		kind := Text
		if i < len(first) {
			kind = first[i].Kind
		}
		group.Group[name] = parquet.Optional(types[kind])
	}
	w.writer = parquet.NewGenericWriter[any](w.out, parquet.NewSchema("rows", group), parquet.Compression(&parquet.Snappy), parquet.MaxRowsPerRowGroup(rowGroup))
}

func (w *parquetWriter) Write(cells []Cell) error {
	if w.writer == nil {
		w.begin(cells)
	}
	row := make(parquet.Row, len(cells))
	for i, c := range cells {
		defined := 1
		switch {
		case c.Missing:
			defined = 0
		case c.Kind == Number:
			row[i] = parquet.Int64Value(int64(c.Uint))
		case c.Kind == Int:
			row[i] = parquet.Int64Value(c.Int)
		case c.Kind == Float:
			row[i] = parquet.DoubleValue(c.Float)
		default:
			row[i] = parquet.ByteArrayValue(bytes.Clone(c.Text))
		}
		row[i] = row[i].Level(0, defined, i)
	}
	if w.batch = append(w.batch, row); len(w.batch) < 256 {
		return nil
	}
	return w.flush()
}

func (w *parquetWriter) flush() error {
	_, err := w.writer.WriteRows(w.batch)
	w.batch = w.batch[:0]
	return err
}

func (w *parquetWriter) Close() error {
	if w.writer == nil {
		w.begin(nil)
	}
	if err := w.flush(); err != nil {
		return err
	}
	return w.writer.Close()
}
