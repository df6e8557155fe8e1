package where

import (
	"math"
	"math/big"
	"reflect"
	"time"
)

// A Type is the type of a column or of a part of an expression.
type Type uint8

// These are the types that a value can have.
const (
	Empty Type = iota // every value is missing
	Bool
	Int
	Float
	Text
	Time
	List    // a slice, in [Cells.Boxes]
	dynamic // known only row by row, in [Cells.Boxes]
)

// String returns the name by which messages refer to the type.
func (t Type) String() string {
	return [...]string{"nil", "bool", "int", "float", "string", "time", "list", "any"}[t]
}

func (t Type) numeric() bool { return t == Int || t == Float }

// PageSize is the most rows that are tested at a time.
const PageSize = 512

// Rows selects some rows of a page, by their indexes.
type Rows []int32

var allRows = func() Rows {
	rows := make(Rows, PageSize)
	for i := range rows {
		rows[i] = int32(i)
	}
	return rows
}()

// Cells holds a value for each row of a page. Beside Missing, only the slice for the cells' type is allocated.
type Cells struct {
	Missing []bool
	Bools   []bool
	Ints    []int64
	Floats  []float64
	Texts   []string
	Times   []time.Time
	Boxes   []any

	of Type
}

func newCells(of Type) *Cells {
	c := &Cells{of: of, Missing: make([]bool, PageSize)}
	switch of {
	case Empty:
		for i := range c.Missing {
			c.Missing[i] = true
		}
	case Bool:
		c.Bools = make([]bool, PageSize)
	case Int:
		c.Ints = make([]int64, PageSize)
	case Float:
		c.Floats = make([]float64, PageSize)
	case Text:
		c.Texts = make([]string, PageSize)
	case Time:
		c.Times = make([]time.Time, PageSize)
	case List, dynamic:
		c.Boxes = make([]any, PageSize)
	}
	return c
}

// box returns the value of one row as expr's functions take it. A missing value is nil.
func (c *Cells) box(row int32) any {
	if c.Missing[row] {
		return nil
	}
	switch c.of {
	case Bool:
		return c.Bools[row]
	case Int:
		return narrow(c.Ints[row])
	case Float:
		return c.Floats[row]
	case Text:
		return c.Texts[row]
	case Time:
		return c.Times[row]
	default:
		return c.Boxes[row]
	}
}

// unbox is the inverse of box. The value must be of the cells' type.
func (c *Cells) unbox(row int32, value any) {
	value = canonical(value)
	c.Missing[row] = value == nil
	switch {
	case value == nil:
	case c.of == Bool:
		c.Bools[row], _ = value.(bool)
	case c.of == Int:
		c.Ints[row] = reflect.ValueOf(value).Int()
	case c.of == Float:
		c.Floats[row], _ = value.(float64)
	case c.of == Text:
		c.Texts[row], _ = value.(string)
	case c.of == Time:
		c.Times[row], _ = value.(time.Time)
	default:
		c.Boxes[row] = value
	}
}

// copyRows copies some rows from cells of the same type.
func (c *Cells) copyRows(from *Cells, rows Rows) {
	copyRows(c.Missing, from.Missing, rows)
	copyRows(c.Bools, from.Bools, rows)
	copyRows(c.Ints, from.Ints, rows)
	copyRows(c.Floats, from.Floats, rows)
	copyRows(c.Texts, from.Texts, rows)
	copyRows(c.Times, from.Times, rows)
	copyRows(c.Boxes, from.Boxes, rows)
}

func copyRows[T any](to, from []T, rows Rows) {
	if from == nil {
		return
	}
	for _, row := range rows {
		to[row] = from[row]
	}
}

// narrow boxes an integer as an int, unless this processor's ints are too small for it.
func narrow(n int64) any {
	if int64(int(n)) == n {
		return int(n)
	}
	return big.NewInt(n)
}

// canonical gives each number one form, whatever function it has come from, and turns NaN into nil.
func canonical(value any) any {
	switch v := value.(type) {
	case nil, bool, int, string, time.Time, time.Duration:
	case float64:
		if math.IsNaN(v) {
			return nil
		}
	case *big.Int:
		if v.IsInt64() {
			return narrow(v.Int64())
		}
	default:
		switch other := reflect.ValueOf(value); {
		case other.CanInt():
			return narrow(other.Int())
		case other.CanUint():
			return canonical(new(big.Int).SetUint64(other.Uint()))
		}
	}
	return value
}

// typeOf returns the type of a canonical value.
func typeOf(value any) Type {
	switch value.(type) {
	case nil:
		return Empty
	case bool:
		return Bool
	case int:
		return Int
	case float64:
		return Float
	case string:
		return Text
	case time.Time:
		return Time
	}
	if reflect.TypeOf(value).Kind() == reflect.Slice {
		return List
	}
	return dynamic
}
