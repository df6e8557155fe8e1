// Package values looks into a program's own types, by reflection.
package values

import (
	"fmt"
	"math"
	"reflect"
	"slices"
	"strconv"
	"strings"

	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/internal/rows"
)

// IDType is that of a vertex.
var IDType = reflect.TypeFor[graph.ID]()

// Format prints a value for people, with the names of vertices in place of their IDs.
func Format(g *graph.Graph, value any) string { return format(g, reflect.ValueOf(value)) }

func format(g *graph.Graph, v reflect.Value) string {
	var parts []string
	switch kind := v.Kind(); {
	case !v.IsValid():
		return "nil"
	case v.Type() == IDType && v.Uint() < uint64(g.Vertices()):
		return g.Name(graph.ID(v.Uint()))
	case v.CanFloat():
		return string(rows.AppendNumber(nil, v.Float()))
	case kind == reflect.String:
		return strconv.Quote(v.String())
	case v.CanInterface() && v.Type().Implements(reflect.TypeFor[fmt.Stringer]()):
		return fmt.Sprint(v)
	case kind == reflect.Pointer:
		return format(g, v.Elem())
	case kind == reflect.Slice || kind == reflect.Array:
		for i := range v.Len() {
			parts = append(parts, format(g, v.Index(i)))
		}
		return "[" + strings.Join(parts, " ") + "]"
	case kind == reflect.Struct:
		for i := range v.NumField() {
			parts = append(parts, v.Type().Field(i).Name+":"+format(g, v.Field(i)))
		}
	case kind == reflect.Map:
		for it := v.MapRange(); it.Next(); {
			parts = append(parts, format(g, it.Key())+":"+format(g, it.Value()))
		}
		slices.Sort(parts)
	default:
		return fmt.Sprint(v)
	}
	return "{" + strings.Join(parts, " ") + "}"
}

// Close is reflect.DeepEqual, but that floating-point numbers may differ by rounding.
func Close(a, b reflect.Value) bool {
	switch kind := a.Kind(); {
	case !a.IsValid() || !b.IsValid():
		return a.IsValid() == b.IsValid()
	case a.CanFloat():
		x, y := a.Float(), b.Float()
		return x == y || !(math.Abs(x-y) > 1e-5*(1e-6+math.Abs(x)+math.Abs(y)))
	case kind == reflect.Pointer:
		return Close(a.Elem(), b.Elem())
	case kind == reflect.Slice || kind == reflect.Array:
		return a.Len() == b.Len() && allClose(a.Len(), a.Index, b.Index)
	case kind == reflect.Struct:
		return allClose(a.NumField(), a.Field, b.Field)
	case kind == reflect.Map:
		return a.Len() == b.Len() && !slices.ContainsFunc(a.MapKeys(), func(key reflect.Value) bool { return !Close(a.MapIndex(key), b.MapIndex(key)) })
	}
	return a.Equal(b)
}

func allClose(n int, a, b func(int) reflect.Value) bool {
	for i := range n {
		if !Close(a(i), b(i)) {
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
