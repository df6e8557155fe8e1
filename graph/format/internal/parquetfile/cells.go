package parquetfile

import (
	"bytes"
	"encoding/json"
	"time"

	"github.com/parquet-go/parquet-go"
	metadata "github.com/parquet-go/parquet-go/format"

	"github.com/pregel-go/pregel/graph/format/internal/scalar"
	typed "github.com/pregel-go/pregel/internal/storage/column"
)

// This file reads the values that are neither ids nor weights: times and lists.

// leafOf returns the only leaf of a column, or nil if it has several. For each level of lists around the leaf, it
// returns the definition level from which that list has an element.
func leafOf(c *parquet.Column) (leaf *parquet.Column, levels []int) {
	for ; ; c = c.Columns()[0] {
		if c.Repeated() {
			levels = append(levels, c.MaxDefinitionLevel())
		}
		switch {
		case c.Leaf():
			return c, levels
		case len(c.Columns()) != 1:
			return nil, nil
		}
	}
}

func unitOf(t *metadata.TimestampType) time.Duration {
	switch t.Unit.Value.(type) {
	case *metadata.MilliSeconds:
		return time.Millisecond
	case *metadata.MicroSeconds:
		return time.Microsecond
	}
	return time.Nanosecond
}

func (c *Cursor) spelling() typed.Spelling {
	switch {
	case c.lists != nil || !c.column.Leaf():
		return typed.Plain
	case c.decimal && c.scale == 0:
		return typed.Plain
	case c.column.Type().Kind() == parquet.Float:
		return typed.Single
	case c.kind == scalar.Fractional:
		return typed.Fractional
	case c.kind == scalar.Wording:
		return typed.Quoted
	}
	return typed.Plain
}

// Cell is [Cursor.Field], except that a time is written as a date, and a list in brackets as in JSON.
func (c *Cursor) Cell() []byte {
	if c.lists == nil {
		return c.single(c.next())
	}
	b := c.list[:0]
	depth := 0
	for first := true; first || c.left > 0 && c.peek().RepetitionLevel() > 0; first = false {
		v := c.next()
		for c.left--; depth > v.RepetitionLevel(); depth-- {
			b = append(b, ']')
		}
		if !first {
			b = append(b, ',')
		}
		b, depth = c.appendElement(b, v, depth)
	}
	b = append(b, bytes.Repeat([]byte("]"), depth)...)
	c.list = b
	if string(b) == "null" {
		return nil
	}
	return c.list
}

// appendElement opens the lists that begin at a value, and appends the value unless one of those lists is empty or
// null. It also returns how many lists are then open.
func (c *Cursor) appendElement(b []byte, v parquet.Value, depth int) (_ []byte, open int) {
	for ; depth < len(c.lists); depth++ {
		switch level := v.DefinitionLevel(); {
		case level < c.lists[depth]-1:
			return append(b, "null"...), depth
		case level < c.lists[depth]:
			return append(b, "[]"...), depth
		}
		b = append(b, '[')
	}
	content := c.single(v)
	switch {
	case v.IsNull():
		return append(b, "null"...), depth
	case c.kind.Numeric() || v.Kind() == parquet.Boolean:
		return append(b, content...), depth
	default:
		quoted, _ := json.Marshal(string(content)) // A string cannot fail.
		return append(b, quoted...), depth
	}
}

// single returns the text of a value that is not a list.
func (c *Cursor) single(v parquet.Value) []byte {
	const julian1970, day = 2440588, 24 * 60 * 60
	var t time.Time
	switch {
	case v.IsNull() || c.unit == 0:
		return c.format(v)
	case v.Kind() == parquet.Int96: // The value is nanoseconds, and then a Julian day.
		t = time.Unix((int64(v.Int96()[2])-julian1970)*day, int64(v.Int96()[1])<<32|int64(v.Int96()[0]))
	case v.Kind() == parquet.Int32:
		t = time.Unix(int64(v.Int32())*day, 0)
	default:
		perSecond := int64(time.Second / c.unit)
		t = time.Unix(v.Int64()/perSecond, v.Int64()%perSecond*int64(c.unit))
	}
	c.digits = t.UTC().AppendFormat(c.digits[:0], time.RFC3339Nano)
	return c.digits
}
