// Package cells parses the text that a user gives to a command, in flags and in tables, as vertices, numbers and
// lists.
package cells

import (
	"errors"
	"reflect"
	"strconv"
	"strings"

	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/internal/base/number"
	"github.com/pregel-go/pregel/internal/engine/inspect"
	"github.com/pregel-go/pregel/internal/storage/respell"
	"github.com/pregel-go/pregel/vertex"
)

// Parse sets cell, which must be settable, to the value that text spells. The cell may be a number, a boolean, a
// string, a vertex's ID (spelled as its name), or an array or slice of such values. The error gives only the
// reason, so the caller should add the text and its place.
func Parse(g *graph.Graph, cell reflect.Value, text string) (err error) {
	switch {
	case cell.Type() == inspect.IDType:
		v, found := Lookup(g, text)
		cell.SetUint(uint64(v))
		if !found && text != "-" && text != "" {
			return errors.New("no such vertex")
		}
	case cell.CanInt():
		var n int64
		n, err = strconv.ParseInt(PlainNumber(text), 10, cell.Type().Bits())
		cell.SetInt(n)
	case cell.CanUint():
		var n uint64
		n, err = strconv.ParseUint(PlainNumber(text), 10, cell.Type().Bits())
		cell.SetUint(n)
	case cell.CanFloat():
		var x float64
		x, err = strconv.ParseFloat(PlainNumber(text), 64)
		cell.SetFloat(x)
	case cell.Kind() == reflect.Bool:
		var b bool
		b, err = strconv.ParseBool(text)
		cell.SetBool(b)
	case cell.Kind() == reflect.String:
		cell.SetString(text)
	case ListDepth(cell.Type()) > 0:
		return parseList(g, cell, text)
	default:
		return errors.New("only numbers, booleans, strings, vertices and lists of those can be; use bsp.Initial")
	}
	return errors.Unwrap(err) // strconv's own error would repeat the text
}

// PlainNumber rewrites a number so that package strconv can parse it. A decimal comma becomes a point, and a whole
// number loses its fraction and exponent. A comma before exactly three digits is ambiguous, and stays.
func PlainNumber(text string) string {
	if _, fraction, found := strings.Cut(text, ","); found && len(fraction) != 3 {
		text = strings.Replace(text, ",", ".", 1)
	}
	digits, negative := strings.CutPrefix(text, "-")
	if n, whole := number.Whole([]byte(digits)); whole {
		return map[bool]string{true: "-"}[negative] + strconv.FormatUint(n, 10)
	}
	return text
}

// Lookup is like [graph.Graph.Lookup], but also accepts a name as another tool may spell it: 2.0 for 2, a UUID
// without its hyphens, or an accent in the other Unicode form.
func Lookup(g *graph.Graph, name string) (v vertex.ID, found bool) {
	if v, found = g.Lookup(name); found {
		return v, true
	}
	if _, whole := number.Whole([]byte(name)); whole && g.Info().Labeled && len(name) < 32 {
		return 0, false // among labels, 007 and 7 are two vertices
	}
	for _, way := range respell.All {
		if v, found = g.Lookup(string(way.Apply([]byte(name)))); found {
			return v, true
		}
	}
	return 0, false
}
