package parquetfile

import (
	"bytes"
	"encoding/binary"
	"encoding/hex"
	"errors"
	"io"
	"math"
	"math/big"
	"slices"
	"strconv"
	"time"
	"unicode/utf8"

	"github.com/parquet-go/parquet-go"
	metadata "github.com/parquet-go/parquet-go/format"

	"github.com/pregel-go/pregel/graph/format/internal/scalar"
	"github.com/pregel-go/pregel/graph/format/internal/text"
	"github.com/pregel-go/pregel/internal/base/number"
	"github.com/pregel-go/pregel/internal/storage/respell"
)

// A Cursor reads one column from top to bottom.
type Cursor struct {
	at     *text.Lines // the position for errors, whose line is the row
	column *parquet.Column

	kind     scalar.Kind
	unsigned bool
	decimal  bool
	scale    int  // decimal places
	half     bool // the type is FLOAT16
	uuid     bool
	binary   bool          // the values need not be text
	unit     time.Duration // the unit of a time or a date, or 0 for other types
	lists    bool          // the column holds lists of plain values, and the field column is their leaf
	nested   *node         // the tree that reads the column as JSON, if any

	pages  parquet.Pages
	page   parquet.Page
	reader parquet.ValueReader
	values []parquet.Value // the values in buffer that have not been taken
	buffer [512]parquet.Value
	left   int64  // values that remain in a leaf of a tree
	digits []byte // the text of the current value
	json   []byte // the text of the current list or record
}

// newCursor returns a cursor for a leaf, or one that only describes a column of records.
func newCursor(at *text.Lines, column *parquet.Column) *Cursor {
	c := &Cursor{at: at, column: column, kind: scalar.Wording}
	if !column.Leaf() {
		return c
	}
	switch column.Type().Kind() { //nolint:exhaustive // the rest are text, or of no use
	case parquet.Int32, parquet.Int64:
		c.kind = scalar.Whole
	case parquet.Float, parquet.Double:
		c.kind = scalar.Fractional
	case parquet.Int96:
		c.kind = scalar.Date
		c.unit = time.Nanosecond
	}
	logical := column.Type().LogicalType()
	c.binary = logical == nil
	if c.binary {
		return c
	}
	switch kind := logical.Value.(type) {
	case *metadata.IntType:
		c.unsigned = !kind.IsSigned
	case *metadata.DecimalType:
		c.kind = scalar.Fractional
		c.decimal = true
		c.scale = int(kind.Scale)
	case *metadata.UUIDType:
		c.uuid = true
	case *metadata.Float16Type:
		c.kind = scalar.Fractional
		c.half = true
	case *metadata.DateType:
		c.kind = scalar.Date
		c.unit = 24 * time.Hour
	case *metadata.TimestampType:
		c.kind = scalar.Date
		c.unit = unitOf(kind)
	case *metadata.TimeType:
		c.kind = scalar.Date
	}
	return c
}

// next returns a value that is valid until the following call.
func (c *Cursor) next() parquet.Value {
	if len(c.values) == 0 {
		c.refill()
	}
	value := &c.values[0]
	c.values = c.values[1:]
	return *value
}

func (c *Cursor) peek() parquet.Value {
	c.refill()
	return c.values[0]
}

// refill decodes more values, unless some are left.
func (c *Cursor) refill() {
	if c.pages == nil {
		c.pages = c.column.Pages()
	}
	for len(c.values) == 0 {
		var err error
		if c.reader != nil {
			var n int
			n, err = c.reader.ReadValues(c.buffer[:])
			c.values = c.buffer[:n]
			if n > 0 {
				break
			}
			parquet.Release(c.page)
		}
		if err == nil || errors.Is(err, io.EOF) {
			c.page, err = c.pages.ReadPage()
		}
		if err != nil {
			c.at.Fail("the column %q is damaged or cut short (%v)", c.column.Name(), err)
		}
		c.reader = c.page.Values()
	}
}

// Field takes the next value, and returns it as text, or nil for a null. A time is the number that the file stores.
// The result is valid until the next call.
func (c *Cursor) Field() []byte { return c.format(c.next()) }

func (c *Cursor) format(v parquet.Value) []byte {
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
		b = number.Append(b, float64(v.Float()))
	case kind == parquet.Double:
		b = number.Append(b, v.Double())
	case kind == parquet.Boolean:
		b = strconv.AppendBool(b, v.Boolean())
	case kind != parquet.ByteArray && kind != parquet.FixedLenByteArray:
		c.at.Fail("the column %q has the type %s, which is neither a number nor text", c.column.Name(), kind)
	default:
		b = c.appendBytes(b, v.ByteArray(), kind == parquet.FixedLenByteArray)
	}
	c.digits = b
	if c.scale != 0 {
		c.digits = placePoint(b, c.scale)
	}
	return c.digits
}

func (c *Cursor) appendBytes(b, raw []byte, fixed bool) []byte {
	switch {
	case c.decimal:
		n := new(big.Int).SetBytes(raw)
		if len(raw) > 0 && raw[0] >= 0x80 {
			n.Sub(n, new(big.Int).Lsh(big.NewInt(1), uint(8*len(raw))))
		}
		return n.Append(b, 10)
	case c.half && len(raw) == 2:
		return number.Append(b, float16(binary.LittleEndian.Uint16(raw)))
	case c.uuid && len(raw) == 16:
		return append(b, respell.Hyphenate(hex.AppendEncode(nil, raw))...)
	case fixed:
		return hex.AppendEncode(b, raw)
	case c.binary && (!utf8.Valid(raw) || bytes.IndexByte(raw, 0) >= 0 || bytes.HasPrefix(raw, []byte(`\x`))):
		return hex.AppendEncode(append(b, `\x`...), raw) // Older writers keep text in such columns too.
	}
	return append(b, raw...)
}

// placePoint divides an integer by a power of ten, and drops the zeros at the end of the fraction.
func placePoint(integer []byte, places int) []byte {
	digits, negative := bytes.CutPrefix(integer, []byte("-"))
	if places < 0 || places > 400 {
		return strconv.AppendInt(append(integer, 'e'), int64(-places), 10)
	}
	digits = append(bytes.Repeat([]byte("0"), max(places+1-len(digits), 0)), digits...)
	digits = slices.Insert(digits, len(digits)-places, '.')
	if negative {
		digits = slices.Insert(digits, 0, '-')
	}
	return bytes.TrimSuffix(bytes.TrimRight(digits, "0"), []byte("."))
}

// float16 returns the value of a number of half precision.
func float16(bits uint16) float64 {
	exponent, fraction := int(bits>>10&31), float64(bits&1023)
	x := math.Ldexp(1024+fraction, exponent-25)
	switch exponent {
	case 0:
		x = math.Ldexp(fraction, -24)
	case 31:
		x = math.Inf(1)
		if fraction != 0 {
			x = math.NaN()
		}
	}
	return math.Copysign(x, 0.5-float64(bits>>15))
}
