// Package inspect uses reflection to print, compare and copy the values of a vertex program's own types, and to
// find methods that were declared wrongly.
package inspect

import (
	"math"
	"reflect"
	"slices"

	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/internal/base/codec"
)

// IDType is the reflected type of a vertex's ID.
var IDType = reflect.TypeFor[graph.ID]()

// Close reports whether a and b are deeply equal, allowing floating-point numbers to differ by rounding.
func Close(a, b reflect.Value) bool { return compared{}.near(a, b) }

// compared is the pairs of references that have been followed.
type compared map[[2]codec.Reference]bool

func (c compared) near(a, b reflect.Value) bool {
	if !a.IsValid() || !b.IsValid() {
		return a.IsValid() == b.IsValid()
	}
	kind := a.Kind()
	if kind == reflect.Pointer || kind == reflect.Slice || kind == reflect.Map {
		pair := [2]codec.Reference{codec.ReferenceOf(a), codec.ReferenceOf(b)}
		if c[pair] {
			return true
		}
		c[pair] = true
	}
	switch {
	case a.CanFloat():
		x, y := a.Float(), b.Float()
		return x == y || !(math.Abs(x-y) > 1e-5*(1e-6+math.Abs(x)+math.Abs(y)))
	case kind == reflect.Pointer:
		return c.near(a.Elem(), b.Elem())
	case kind == reflect.Slice || kind == reflect.Array:
		return a.Len() == b.Len() && c.allNear(a.Len(), a.Index, b.Index)
	case kind == reflect.Struct:
		return c.allNear(a.NumField(), a.Field, b.Field)
	case kind == reflect.Map:
		differs := func(key reflect.Value) bool { return !c.near(a.MapIndex(key), b.MapIndex(key)) }
		return a.Len() == b.Len() && !slices.ContainsFunc(a.MapKeys(), differs)
	}
	return a.Equal(b)
}

func (c compared) allNear(n int, a, b func(int) reflect.Value) bool {
	for i := range n {
		if !c.near(a(i), b(i)) {
			return false
		}
	}
	return true
}

// Fresh returns a shallow copy of a program that is a pointer, so that one run's changes to the master state are
// not seen by the next run. Any other program is returned as it is.
func Fresh[P any](program P) P {
	v := reflect.ValueOf(program)
	if v.Kind() != reflect.Pointer || v.IsNil() {
		return program
	}
	copied := reflect.New(v.Type().Elem())
	copied.Elem().Set(v.Elem())
	fresh, _ := reflect.TypeAssert[P](copied)
	return fresh
}
