// Package inspect looks into a program's own types, by reflection.
package inspect

import (
	"math"
	"reflect"
	"slices"

	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/internal/base/codec"
)

// IDType is that of a vertex.
var IDType = reflect.TypeFor[graph.ID]()

// Close is reflect.DeepEqual, but that floating-point numbers may differ by rounding.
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
		return a.Len() == b.Len() && !slices.ContainsFunc(a.MapKeys(), func(key reflect.Value) bool { return !c.near(a.MapIndex(key), b.MapIndex(key)) })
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

// Fresh returns a copy of a program that is a pointer, so that what one run does
// to its master state is not seen by the next.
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
