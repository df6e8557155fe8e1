package format

import (
	"bytes"
	"encoding/json"
	"time"

	"github.com/parquet-go/parquet-go"
	metadata "github.com/parquet-go/parquet-go/format"

	typed "github.com/pregel-go/pregel/internal/storage/column"
)

// This file reads the values of Parquet that are neither ids nor weights: times and lists.

// leafOf returns the one leaf of a column that is a list or a list of lists, or nil. For each list it
// returns the definition level from which that has an element.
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

func (c *cursor) spelling() typed.Spelling {
	switch {
	case c.lists != nil || c.column == nil || !c.column.Leaf():
		return typed.Plain
	case c.decimal && c.scale == 0:
		return typed.Plain
	case c.column.Type().Kind() == parquet.Float:
		return typed.Single
	case c.kind == fractional:
		return typed.Fractional
	case c.kind == wording:
		return typed.Quoted
	}
	return typed.Plain
}

// cell is [cursor.field], but that a time is a date, and a list is in brackets as in JSON.
func (c *cursor) cell() []byte {
	switch {
	case c.column == nil:
		return c.constant
	case c.lists == nil:
		return c.scalar(c.next())
	}
	b, depth := c.list[:0], 0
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

// appendElement opens the lists that begin with a value, and adds it if they are not empty.
func (c *cursor) appendElement(b []byte, v parquet.Value, depth int) (_ []byte, open int) {
	for ; depth < len(c.lists); depth++ {
		switch level := v.DefinitionLevel(); {
		case level < c.lists[depth]-1:
			return append(b, "null"...), depth
		case level < c.lists[depth]:
			return append(b, "[]"...), depth
		}
		b = append(b, '[')
	}
	switch text := c.scalar(v); {
	case v.IsNull():
		return append(b, "null"...), depth
	case c.kind.numeric() || v.Kind() == parquet.Boolean:
		return append(b, text...), depth
	default:
		quoted, _ := json.Marshal(string(text)) // a string cannot fail
		return append(b, quoted...), depth
	}
}

func (c *cursor) scalar(v parquet.Value) []byte {
	const julian1970, day = 2440588, 24 * 60 * 60
	var t time.Time
	switch {
	case v.IsNull() || c.unit == 0:
		return c.format(v)
	case v.Kind() == parquet.Int96: // nanoseconds, and then a Julian day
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
