// Package cells turns a program's values into the cells of a table. It also parses the text that a user gives to a
// command, in flags and in tables, as vertices and as such values.
package cells

import (
	"encoding"
	"errors"
	"math"
	"reflect"
	"strconv"
	"strings"
	"time"

	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/internal/base/number"
	"github.com/pregel-go/pregel/internal/storage/column"
	"github.com/pregel-go/pregel/internal/storage/respell"
	"github.com/pregel-go/pregel/vertex"
)

// A Parser reads values that are about a graph.
type Parser struct {
	Graph *graph.Graph
	Held  int64 // about how many bytes the slices, maps and pointers of the values hold
}

// A goneError says that a value names a vertex or an edge that the graph does not have.
type goneError string

func (e goneError) Error() string { return string(e) }

// IsGone reports whether an error of [Parser.Parse] is about a vertex or an edge that the graph does not have.
func IsGone(err error) bool { return errors.As(err, new(goneError)) }

// Parse sets a zero value, which must be settable, to what text spells. The type must have the style [Typed]. A vertex
// is spelled as its name. The error gives only the reason, so the caller should add the text and its place.
func (p *Parser) Parse(t *Type, v reflect.Value, text string) error {
	switch {
	case !t.Nests():
		return p.plain(t, v, text)
	case text == "":
		return nil
	}
	return p.item(t, v, text)
}

// plain sets a value that has no parts.
func (p *Parser) plain(t *Type, v reflect.Value, text string) (err error) {
	switch {
	case t.form == vertexName:
		id, found := Lookup(p.Graph, text)
		v.SetUint(uint64(id))
		if !found && text != "-" && text != "" {
			return goneError("no such vertex")
		}
	case v.CanInt():
		var n int64
		n, err = strconv.ParseInt(PlainNumber(text), 10, v.Type().Bits())
		v.SetInt(n)
	case v.CanUint():
		var n uint64
		n, err = strconv.ParseUint(PlainNumber(text), 10, v.Type().Bits())
		v.SetUint(n)
	case v.CanFloat():
		var x float64
		x, err = strconv.ParseFloat(PlainNumber(text), 64)
		v.SetFloat(x)
	case t.form == boolean:
		var b bool
		b, err = strconv.ParseBool(text)
		v.SetBool(b)
	case t.form == plainString:
		v.SetString(text)
	case t.form == instant:
		return parseTime(v, text)
	default:
		return unmarshal(v, text)
	}
	return errors.Unwrap(err) // strconv's own error would repeat the text
}

// parseTime reads a time as a column of the graph does, or as [time.Time.String] writes it.
func parseTime(v reflect.Value, text string) error {
	if text == "" {
		return nil
	}
	var cell column.Cell
	cell.Parse([]byte(text), column.Plain)
	when := cell.Time()
	if cell.Kind == column.Missing {
		return nil
	}
	if cell.Kind != column.Time {
		words := strings.Fields(text) // the zone's name follows its offset
		printed, err := time.Parse("2006-01-02 15:04:05 -0700", strings.Join(words[:min(len(words), 3)], " "))
		if err != nil {
			return errors.New("it is not a time such as 2024-01-31T12:00:00Z")
		}
		when = printed.UTC()
	}
	v.Set(reflect.ValueOf(when))
	return nil
}

// unmarshal reads a value that is only text in a table.
func unmarshal(v reflect.Value, text string) error {
	target := v.Addr()
	if v.Kind() == reflect.Pointer {
		if text == "" || text == "<nil>" || text == "nil" {
			return nil
		}
		target = reflect.New(v.Type().Elem())
		v.Set(target)
	}
	if unmarshaler, ok := reflect.TypeAssert[encoding.TextUnmarshaler](target); ok {
		return unmarshaler.UnmarshalText([]byte(text))
	}
	if b, err := strconv.ParseBool(text); err == nil && v.Kind() == reflect.Bool {
		v.SetBool(b)
		return nil
	}
	if v.Type().Size() == 0 {
		return nil
	}
	return errors.New("the type is written as text, and has no method UnmarshalText; give it one, or use bsp.Initial")
}

// SetNull sets a floating-point value to infinity, which JSON writes as null. Any other value stays as it is.
func SetNull(v reflect.Value) {
	if v.CanFloat() {
		v.SetFloat(math.Inf(1))
	}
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
