package format

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"math/big"
	"os"
	"strconv"

	"github.com/parquet-go/parquet-go"
	metadata "github.com/parquet-go/parquet-go/format"

	"github.com/pregel-go/pregel/internal/base/fault"
)

// readParquet reads a table of edges, a page of each column at a time. The line
// of an error is its row.
func readParquet(l *loader, t *text) {
	defer func() {
		// The library trusts a file more than it should.
		switch cause := recover().(type) {
		case nil:
		case fault.Thrown:
			panic(cause)
		default:
			t.failFile("the Parquet file is damaged (%v)", cause)
		}
	}()
	source, release := l.seekable(t)
	defer release()
	info, err := source.Stat()
	fault.Check(err)
	file, err := parquet.OpenFile(source, info.Size(), parquet.SkipPageIndex(true), parquet.SkipBloomFilters(true))
	if err != nil {
		t.failFile("the Parquet file is damaged or cut short (%v)", err)
	}
	all, names := file.Root().Columns(), []string{}
	for _, column := range all {
		names = append(names, column.Name())
	}
	picked, _ := l.pickColumns(t, names, len(names), func(i int) bool { return all[i].Leaf() && newCursor(t, all[i]).numeric() })
	if l.describeColumns(picked, names); max(picked.source, picked.target, picked.weight) >= len(all) {
		t.failFile("the file has only %d columns", len(all))
	}
	from, to, weights := newCursor(t, all[picked.source]), newCursor(t, all[picked.target]), (*cursor)(nil)
	if picked.weight >= 0 {
		weights = newCursor(t, all[picked.weight])
	}
	pages := int64(0)
	for _, c := range []*cursor{from, to, weights} {
		if c != nil {
			pages += pageMemory(source, file, c.column.Index())
		}
	}
	t.checkRead(require(t.account, pages, "unpacking its pages"))
	for s := l.sinks[0]; t.number < file.NumRows(); {
		if t.number++; t.number%4096 == 0 {
			fault.Check(errors.Join(context.Cause(l.ctx), l.builder.Err()))
		}
		weight, present := 1.0, false
		if weights != nil {
			weight, present = weights.weight()
		}
		if !present {
			s.weightless++
		}
		s.namedEdge(&t.lines, from.name(), to.name(), weight)
	}
}

// seekable returns the file, or a copy if it is a stream: Parquet is read from its end.
func (l *loader) seekable(t *text) (_ *os.File, release func()) {
	if file, ok := t.origin.(*os.File); ok {
		return file, func() {}
	}
	fault.Check(os.MkdirAll(l.Budget.Dir(), 0o777))
	file, err := os.CreateTemp(l.Budget.Dir(), "pregel-*.parquet")
	fault.Check(err)
	_ = os.Remove(file.Name()) // where an open file can be, so that even a kill leaves nothing
	release = func() {
		_ = file.Close()
		_ = os.Remove(file.Name())
	}
	if _, err := io.Copy(file, t.stream); err != nil {
		release()
		t.checkRead(err)
	}
	return file, release
}

// A cursor goes down one column.
type cursor struct {
	*text
	column   *parquet.Column
	unsigned bool
	scale    int  // decimal places
	temporal bool // a date or time, which is no weight
	pages    parquet.Pages
	page     parquet.Page
	reader   parquet.ValueReader
	values   []parquet.Value
	buffer   [512]parquet.Value
	digits   []byte
}

func newCursor(t *text, column *parquet.Column) *cursor {
	if !column.Leaf() || column.Repeated() {
		t.failFile("the column %q holds lists or records; pick others with --columns", column.Name())
	}
	c := &cursor{text: t, column: column}
	if logical := column.Type().LogicalType(); logical != nil {
		switch kind := logical.Value.(type) {
		case *metadata.IntType:
			c.unsigned = !kind.IsSigned
		case *metadata.DecimalType:
			c.scale = int(kind.Scale)
		case *metadata.DateType, *metadata.TimeType, *metadata.TimestampType:
			c.temporal = true
		}
	}
	return c
}

func (c *cursor) numeric() bool {
	kind := c.column.Type().Kind()
	return c.scale > 0 || !c.temporal && (kind == parquet.Int32 || kind == parquet.Int64 || kind == parquet.Float || kind == parquet.Double)
}

// next returns a value that is valid until the following call.
func (c *cursor) next() parquet.Value {
	if c.pages == nil {
		c.pages = c.column.Pages()
	}
	for len(c.values) == 0 {
		var err error
		if c.reader != nil {
			var n int
			n, err = c.reader.ReadValues(c.buffer[:])
			if c.values = c.buffer[:n]; n > 0 {
				break
			}
			parquet.Release(c.page)
		}
		if err == nil || errors.Is(err, io.EOF) {
			c.page, err = c.pages.ReadPage()
		}
		if err != nil {
			c.fail("the column %q is damaged or cut short (%v)", c.column.Name(), err)
		}
		c.reader = c.page.Values()
	}
	value := c.values[0]
	c.values = c.values[1:]
	return value
}

// spell writes a value as a text file would hold it, or returns nil for a null.
func (c *cursor) spell(v parquet.Value) []byte {
	b := c.digits[:0]
	switch kind := v.Kind(); {
	case v.IsNull():
		return nil
	case kind == parquet.Int32 && c.unsigned:
		b = strconv.AppendUint(b, uint64(v.Uint32()), 10)
	case kind == parquet.Int32:
		b = strconv.AppendInt(b, int64(v.Int32()), 10)
	case kind == parquet.Int64 && c.unsigned:
		b = strconv.AppendUint(b, v.Uint64(), 10)
	case kind == parquet.Int64:
		b = strconv.AppendInt(b, v.Int64(), 10)
	case kind == parquet.Float:
		b = AppendNumber(b, float64(v.Float()))
	case kind == parquet.Double:
		b = AppendNumber(b, v.Double())
	case kind != parquet.ByteArray && kind != parquet.FixedLenByteArray:
		c.fail("the column %q has the type %s, which is neither a number nor text", c.column.Name(), kind)
	case c.isDecimal():
		raw := v.ByteArray()
		n := new(big.Int).SetBytes(raw)
		if len(raw) > 0 && raw[0] >= 0x80 {
			n.Sub(n, new(big.Int).Lsh(big.NewInt(1), uint(8*len(raw))))
		}
		b = n.Append(b, 10)
	case kind == parquet.FixedLenByteArray:
		b = fmt.Appendf(b, "%x", v.ByteArray()) // such as a UUID
	default:
		b = append(b, v.ByteArray()...)
	}
	if c.scale != 0 {
		b = strconv.AppendInt(append(b, 'e'), int64(-c.scale), 10)
	}
	c.digits = b
	return b
}

func (c *cursor) isDecimal() bool {
	logical := c.column.Type().LogicalType()
	if logical == nil {
		return false
	}
	_, decimal := logical.Value.(*metadata.DecimalType)
	return decimal
}

func (c *cursor) name() []byte {
	name := c.spell(c.next())
	if len(name) == 0 {
		c.fail("the column %q is null or empty", c.column.Name())
	}
	return name
}

func (c *cursor) weight() (weight float64, present bool) {
	v := c.next()
	if v.IsNull() {
		return 1, false
	}
	if v.Kind() == parquet.Double && !math.IsInf(v.Double(), 0) && !math.IsNaN(v.Double()) {
		return v.Double(), true
	}
	return c.lines.weight(c.spell(v)), true
}
