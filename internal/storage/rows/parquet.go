package rows

import (
	"errors"
	"fmt"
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
	first   []Cell                      // nulls of the types of the first row
	example func(first []Cell) []Cell

	leaves  [][]parquet.Value // the current row's values, for each leaf of the schema
	batch   []parquet.Row
	values  []parquet.Value // the memory of the batch's rows
	text    []byte          // the memory of the batch's text
	waiting int             // values in the batch
	rows    int             // rows since a group was last cut short
	held    int             // values in the current group

	nullKey bool // a map of the current row has a key that is no vertex
	rounded bool // some time has lost its last digits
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

// groupOf returns the group of some fields, each of which may be null.
func groupOf(fields []Shape) parquet.Node {
	group := orderedGroup{Group: parquet.Group{}}
	for i, field := range fields {
		group.Group[field.Name] = parquet.Optional(nodeOf(&fields[i]))
		group.order = append(group.order, field.Name)
	}
	return group
}

func nodeOf(s *Shape) parquet.Node {
	switch s.Kind {
	case List:
		return parquet.List(parquet.Optional(nodeOf(s.Item(0))))
	case Record:
		return groupOf(s.Parts)
	case Map:
		entry := s.Item(0)
		return parquet.Map(nodeOf(entry.Item(0)), parquet.Optional(nodeOf(entry.Item(1))))
	default:
		return [...]parquet.Node{
			Number: parquet.Uint(64),
			Text:   parquet.String(),
			Int:    parquet.Int(64),
			Float:  parquet.Leaf(parquet.DoubleType),
			Bool:   parquet.Leaf(parquet.BooleanType),
			Date:   parquet.Date(),
			Millis: parquet.Timestamp(parquet.Millisecond),
			Micros: parquet.Timestamp(parquet.Microsecond),
			Nanos:  parquet.Timestamp(parquet.Nanosecond),
		}[s.Kind]
	}
}

// Losses implements Lossy.
func (w *parquetWriter) Losses() []string {
	if w.rounded {
		return []string{"times are cut to whole microseconds in Parquet; jsonl keeps their nanoseconds"}
	}
	return nil
}

// OnClose implements Typed.
func (w *parquetWriter) OnClose(example func(first []Cell) []Cell) { w.example = example }

func (w *parquetWriter) begin(first []Cell) {
	fields := make([]Shape, len(w.columns))
	for i, name := range w.columns {
		switch {
		case i >= len(first):
			fields[i].Kind = Text
		case first[i].Kind.Nests():
			fields[i] = *first[i].Items.Shape
			w.first = append(w.first, Cell{Kind: first[i].Kind, Null: true, Items: &Items{Shape: &fields[i]}})
		default:
			fields[i].Kind = first[i].Kind
			w.first = append(w.first, Cell{Kind: first[i].Kind, Null: true})
		}
		fields[i].Name = name
	}
	schema := parquet.NewSchema("rows", groupOf(fields))
	w.leaves = make([][]parquet.Value, len(schema.Columns()))
	w.writer = parquet.NewGenericWriter[any](w.out, schema,
		parquet.Compression(&parquet.Snappy), parquet.MaxRowsPerRowGroup(rowGroup))
}

func (w *parquetWriter) Write(cells []Cell) error {
	if w.writer == nil {
		w.begin(cells)
	}
	leaf := 0
	for i := range cells {
		leaf = w.add(&cells[i], leaf, levels{})
		if w.nullKey {
			return fmt.Errorf("a map in the column %q has a key that is no vertex, which Parquet cannot hold",
				w.columns[i])
		}
	}
	start := len(w.values)
	for i := range w.leaves {
		w.values = append(w.values, w.leaves[i]...)
		w.leaves[i] = w.leaves[i][:0]
	}
	row := parquet.Row(w.values[start:])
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

// levels says where in a row a cell is, in Parquet's terms.
type levels struct {
	defined int // the definition level of a null in this place
	repeats int // the repetition level of the cell's first value in each leaf
	depth   int // the number of lists and maps around the cell
}

// add adds the values of a cell to the leaves from the given one on, and returns the first leaf after the cell's own.
// A cell that is present adds a definition level, and a list or a map that has items adds another.
func (w *parquetWriter) add(c *Cell, leaf int, at levels) int {
	if c.Missing || c.Null {
		if c.Kind.Nests() {
			return w.addNulls(c.Items.Shape, leaf, at)
		}
		return w.addValue(parquet.Value{}, leaf, at)
	}
	at.defined++
	switch {
	case !c.Kind.Nests():
		return w.addValue(w.valueOf(c), leaf, at)
	case len(c.Items.Cells) == 0:
		return w.addNulls(c.Items.Shape, leaf, at)
	case c.Kind == Record:
		for i := range c.Items.Cells {
			leaf = w.add(&c.Items.Cells[i], leaf, at)
		}
		return leaf
	}
	at.defined++
	at.depth++
	end := leaf
	for i := range c.Items.Cells {
		item := &c.Items.Cells[i]
		if c.Kind == List {
			end = w.add(item, leaf, at)
		} else {
			key := &item.Items.Cells[0]
			w.nullKey = w.nullKey || key.Missing
			end = w.add(&item.Items.Cells[1], w.addValue(w.valueOf(key), leaf, at), at)
		}
		at.repeats = at.depth
	}
	return end
}

func (w *parquetWriter) addValue(v parquet.Value, leaf int, at levels) int {
	w.leaves[leaf] = append(w.leaves[leaf], v.Level(at.repeats, at.defined, leaf))
	return leaf + 1
}

// addNulls adds a null to each leaf of a shape.
func (w *parquetWriter) addNulls(s *Shape, leaf int, at levels) int {
	if !s.Kind.Nests() {
		return w.addValue(parquet.Value{}, leaf, at)
	}
	for i := range s.Parts {
		leaf = w.addNulls(&s.Parts[i], leaf, at)
	}
	return leaf
}

func (w *parquetWriter) valueOf(c *Cell) parquet.Value {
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
		w.rounded = w.rounded || c.Uint%1000 != 0
		return parquet.Int64Value(c.time().UnixMicro())
	case Nanos:
		return parquet.Int64Value(c.time().UnixNano())
	default:
		start := len(w.text)
		w.text = append(w.text, c.Text...)
		return parquet.ByteArrayValue(w.text[start:])
	}
}

func (w *parquetWriter) flush() error {
	_, err := w.writer.WriteRows(w.batch)
	w.batch, w.waiting = w.batch[:0], 0
	w.values, w.text = w.values[:0], w.text[:0]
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
