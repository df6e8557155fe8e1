package parquetfile

import (
	"time"

	"github.com/parquet-go/parquet-go"
	metadata "github.com/parquet-go/parquet-go/format"

	"github.com/pregel-go/pregel/graph/format/internal/scalar"
	typed "github.com/pregel-go/pregel/internal/storage/column"
)

// This file reads the values that are neither ids nor weights, such as times.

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
	case c.lists || !c.column.Leaf():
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

// Cell is [Cursor.Field], except that a time is written as a date, and a list or a record as JSON.
func (c *Cursor) Cell() []byte {
	if c.nested == nil {
		return c.single(c.next())
	}
	c.json = c.nested.appendValue(c.json[:0])
	if string(c.json) == "null" {
		return nil
	}
	return c.json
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
