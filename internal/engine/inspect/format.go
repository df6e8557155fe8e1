package inspect

import (
	"fmt"
	"reflect"
	"sort"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/internal/base/codec"
	"github.com/pregel-go/pregel/internal/base/number"
)

// Format returns a value as text for people to read, with the names of vertices in place of their IDs.
func Format(g *graph.Graph, value any) string { return FormatReflected(g, reflect.ValueOf(value)) }

// FormatReflected is like [Format], but takes a reflect.Value, which may be an unexported field.
func FormatReflected(g *graph.Graph, v reflect.Value) string { return (&printer{graph: g}).print(v) }

// MostItems is how many items of a list are shown in a text that is abridged.
const MostItems = 8

// mostRunes is how many characters of a string are shown in a text that is abridged.
const mostRunes = 80

// Abridge is like [Format], but shows only the start of a long list, map or string, and only the ends of an edge.
func Abridge(g *graph.Graph, value any) string {
	return (&printer{graph: g, abridged: true}).print(reflect.ValueOf(value))
}

// List joins the texts of n items. If there are more than most, it gives only that many, and counts the others.
func List(n, most int, separator string, item func(i int) string) string {
	var parts []string
	for i := range min(n, most) {
		parts = append(parts, item(i))
	}
	if n > most {
		parts = append(parts, fmt.Sprintf("(%d more)", n-most))
	}
	return strings.Join(parts, separator)
}

// A printer formats one value. It prints "..." for a reference that leads back to an enclosing value.
type printer struct {
	graph    *graph.Graph
	abridged bool
	inside   map[codec.Reference]bool
	// circular is set once a cycle has been found. From then on no reference is printed twice, because that could
	// take exponential time.
	circular bool
}

func (p *printer) print(v reflect.Value) string {
	switch kind := v.Kind(); {
	case !v.IsValid():
		return "nil"
	case v.Type() == IDType && v.Uint() < uint64(p.graph.Vertices()):
		return p.graph.Name(graph.ID(v.Uint()))
	case v.CanFloat():
		return string(number.Append(nil, v.Float()))
	case kind == reflect.String:
		return p.quote(v.String())
	case p.abridged && v.Type() == reflect.TypeFor[graph.Arc]():
		return p.print(v.FieldByName("From")) + "->" + p.print(v.FieldByName("To"))
	case v.CanInterface() && describesItself(v.Type()):
		return fmt.Sprint(v)
	case kind != reflect.Pointer && kind != reflect.Slice && kind != reflect.Map || v.IsNil():
		return p.parts(v)
	}
	r := codec.ReferenceOf(v)
	if p.inside[r] {
		p.circular = true
		return "..."
	}
	if p.inside == nil {
		p.inside = map[codec.Reference]bool{}
	}
	p.inside[r] = true
	text := p.parts(v)
	p.inside[r] = p.circular
	return text
}

func (p *printer) quote(text string) string {
	if runes := utf8.RuneCountInString(text); p.abridged && runes > mostRunes {
		return fmt.Sprintf("%.*q (%d more)", mostRunes, text, runes-mostRunes)
	}
	return strconv.Quote(text)
}

// list joins the texts of the n items of a list or a map.
func (p *printer) list(n int, item func(i int) string) string {
	if p.abridged {
		return List(n, MostItems, " ", item)
	}
	return List(n, n, " ", item)
}

// describesItself reports whether t has a String method that covers the whole value, and not just one embedded
// field among others.
func describesItself(t reflect.Type) bool {
	if !t.Implements(reflect.TypeFor[fmt.Stringer]()) {
		return false
	}
	if t.Kind() == reflect.Pointer {
		t = t.Elem()
	}
	return !codec.Promoted(t, "String") || t.NumField() == 1
}

func (p *printer) parts(v reflect.Value) string {
	var parts []string
	switch v.Kind() {
	case reflect.Pointer:
		return p.print(v.Elem())
	case reflect.Slice, reflect.Array:
		return "[" + p.list(v.Len(), func(i int) string { return p.print(v.Index(i)) }) + "]"
	case reflect.Struct:
		for field, value := range v.Fields() {
			parts = append(parts, field.Name+":"+p.print(value))
		}
	case reflect.Map:
		parts = p.entries(v)
		return "{" + p.list(len(parts), func(i int) string { return parts[i] }) + "}"
	default:
		return fmt.Sprint(v)
	}
	return "{" + strings.Join(parts, " ") + "}"
}

// entries formats the entries of a map in the order of their keys, so that the same entries are shortened to "..."
// on every run.
func (p *printer) entries(v reflect.Value) (parts []string) {
	type entry struct {
		key  string
		elem reflect.Value
	}
	var entries []entry
	for key, elem := range v.Seq2() {
		entries = append(entries, entry{p.print(key) + ":", elem})
	}
	sort.Slice(entries, func(i, j int) bool { return entries[i].key < entries[j].key })
	for _, e := range entries {
		parts = append(parts, e.key+p.print(e.elem))
	}
	sort.Strings(parts)
	return parts
}
