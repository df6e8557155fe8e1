package cells

import (
	"fmt"
	"reflect"
	"slices"
	"strings"
	"time"

	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/internal/base/codec"
	"github.com/pregel-go/pregel/internal/engine/inspect"
	"github.com/pregel-go/pregel/internal/storage/rows"
)

// This file decides what a program's types are in a table.

// A Style says how much of a value's structure its cell keeps.
type Style int

// The styles of cells.
const (
	// Debug gives the text of [inspect.Format] for all but numbers, strings and vertices.
	Debug Style = iota
	// Text keeps the structure for a format that then writes it as text, so the strings among items get quotes.
	Text
	// Typed keeps the structure for a format that has lists, records and maps.
	Typed
	// Styles is the number of styles.
	Styles
)

// A form is what a type is in a table.
type form int

const (
	printed       form = iota // the text of inspect.Format
	printedOrNull             // the same for a pointer, but a null if it is nil
	vertexName                // a vertex, or nothing if the ID is not a vertex's
	vertexOrID                // a vertex, or the ID's own number if it is not a vertex's
	signed                    // a whole number that an int64 holds
	unsigned                  // a whole number of 64 bits, without a sign
	floating                  // a floating-point number
	boolean                   // true or false
	plainString               // a string as it is
	instant                   // a time.Time
	pointer                   // what the pointer leads to, or a null
	list                      // an array or a slice
	record                    // a struct with exported fields
	set                       // a map to empty structs, which is a list of its keys
	mapping                   // any other map
)

// A Type says how the values of a Go type become cells, and how they are read back.
type Type struct {
	form   form
	elem   *Type // a pointer's target, a list's item, a set's key, or a map's entry as a record of key and value
	fields []field
	// shapes has the type's shape if vertices are named by numbers, and if they are named by text.
	shapes [2]rows.Shape
}

type field struct {
	Field
	of *Type
}

// A Field is a part of a struct that has a column of its own, or a name of its own in a record.
type Field struct {
	Name  string
	Index []int // the indexes of the struct fields that lead to the part
	Type  reflect.Type
}

var (
	timeType = reflect.TypeFor[time.Time]()
	arcType  = reflect.TypeFor[graph.Arc]()
)

// FieldsOf returns the exported fields of a type, with their names in lower case. The tag `pregel:"NAME"` names a
// field. The tag `pregel:"inline"` puts a field's own fields in its place, unless its type is one of the whole types.
func FieldsOf(t reflect.Type, whole ...reflect.Type) (fields []Field) {
	if t.Kind() != reflect.Struct || slices.Contains(whole, t) {
		return nil
	}
	for f := range t.Fields() {
		if !f.IsExported() {
			continue
		}
		name := strings.ToLower(f.Name)
		var inner []Field
		if tag := f.Tag.Get("pregel"); tag == "inline" || t == arcType {
			inner = FieldsOf(f.Type, whole...)
		} else if tag != "" {
			name = tag
		}
		if inner == nil {
			inner = []Field{{Name: name, Type: f.Type}}
		}
		for _, part := range inner {
			part.Index = slices.Concat(f.Index, part.Index)
			fields = append(fields, part)
		}
	}
	return fields
}

// FreeName returns a name for a further field, which differs from the names that are taken.
func FreeName(name string, taken []string) string {
	for slices.Contains(taken, name) {
		name = "value_" + name
	}
	return name
}

// TypeOf returns the Type of a column whose values have a Go type.
func TypeOf(t reflect.Type, style Style) *Type { return newType(t, style, false) }

// Nests reports whether a value may be a null, or have parts.
func (t *Type) Nests() bool { return t.form >= pointer }

func newType(t reflect.Type, style Style, isItem bool) *Type {
	made := &Type{form: formOf(t, style, isItem)}
	switch made.form {
	case pointer:
		made.elem = newType(t.Elem(), style, isItem)
		made.shapes = made.elem.shapes
	case list:
		made.holds(rows.List, newType(t.Elem(), style, true))
	case set:
		made.holds(rows.List, newType(t.Key(), style, true))
	case mapping:
		entry := &Type{form: record}
		entry.addField(Field{Name: "key", Type: t.Key()}, style)
		entry.addField(Field{Name: "value", Type: t.Elem()}, style)
		if key := entry.fields[0].of; key.Nests() || key.form == printedOrNull {
			made.holds(rows.List, entry) // neither JSON nor Parquet's readers have such keys
		} else {
			made.holds(rows.Map, entry)
		}
	case record:
		var taken []string
		for _, f := range FieldsOf(t) {
			f.Name = FreeName(f.Name, taken)
			taken = append(taken, f.Name)
			made.addField(f, style)
		}
	case vertexName, vertexOrID:
		made.shapes = [2]rows.Shape{{Kind: rows.Number}, {Kind: rows.Text}}
	default:
		made.shapes = [2]rows.Shape{{Kind: plainKinds[made.form]}, {Kind: plainKinds[made.form]}}
	}
	return made
}

// plainKinds has the kinds of the forms that have no parts. Parquet's nanoseconds reach only from 1678 to 2262, and
// Spark cannot read them, so a time has microseconds there.
var plainKinds = map[form]rows.Kind{
	printed: rows.Text, signed: rows.Int, unsigned: rows.Number, floating: rows.Float, boolean: rows.Bool,
	printedOrNull: rows.Text, plainString: rows.Text, instant: rows.Micros,
}

func (t *Type) holds(kind rows.Kind, elem *Type) {
	t.elem = elem
	for i := range t.shapes {
		t.shapes[i] = rows.Shape{Kind: kind, Parts: []rows.Shape{elem.shapes[i]}}
	}
}

func (t *Type) addField(f Field, style Style) {
	of := newType(f.Type, style, true)
	t.fields = append(t.fields, field{f, of})
	for i, part := range of.shapes {
		part.Name = f.Name
		t.shapes[i] = rows.Shape{Kind: rows.Record, Parts: append(t.shapes[i].Parts, part)}
	}
}

// formOf returns the form of a column's type, or of the type of an item within a column. A number or a string is itself
// even if it has a String method.
func formOf(t reflect.Type, style Style, isItem bool) form {
	zero := reflect.Zero(t)
	switch kind := t.Kind(); {
	case t == inspect.IDType && isItem && style == Debug:
		return vertexOrID
	case t == inspect.IDType:
		return vertexName
	case zero.CanInt() || zero.CanUint() && t.Bits() < 64:
		return signed
	case zero.CanUint():
		return unsigned
	case zero.CanFloat():
		return floating
	case kind == reflect.String && (!isItem || style == Typed):
		return plainString
	case style == Debug && listsNumbers(t):
		return list
	case style == Debug:
		return printed
	case t == timeType:
		return instant
	case t == reflect.PointerTo(timeType):
		return pointer
	case isText(t) && kind == reflect.Pointer:
		return printedOrNull
	case isText(t):
		return printed
	case kind == reflect.Bool:
		return boolean
	case kind == reflect.Pointer:
		return pointer
	case kind == reflect.Array || kind == reflect.Slice:
		return list
	case kind == reflect.Map && t.Elem().Size() == 0:
		return set
	case kind == reflect.Map:
		return mapping
	case FieldsOf(t) != nil:
		return record
	}
	return printed
}

// listsNumbers reports whether a type is a list of numbers or vertices, or of such lists. The cell for such a list has
// the same text as [inspect.Format] gives, and is much quicker to make.
func listsNumbers(t reflect.Type) bool {
	if t.Kind() != reflect.Array && t.Kind() != reflect.Slice || isText(t) {
		return false
	}
	item := reflect.Zero(t.Elem())
	isWhole := item.CanInt() || item.CanUint()
	return item.CanFloat() || isWhole && !printsItself(t.Elem()) || listsNumbers(t.Elem())
}

// isText reports whether a type can only be text, whatever its parts.
func isText(t reflect.Type) bool { return printsItself(t) || reaches(t, t, map[reflect.Type]bool{}) }

// printsItself reports whether a type has a String method that covers the whole value, and not just one embedded field
// among others.
func printsItself(t reflect.Type) bool {
	if !t.Implements(reflect.TypeFor[fmt.Stringer]()) {
		return false
	}
	if t.Kind() == reflect.Pointer {
		t = t.Elem()
	}
	return !codec.Promoted(t, "String") || t.NumField() == 1
}

// reaches reports whether the cell of a value of the type from could hold a value of the type to. A type that reaches
// itself, as a tree does, has no schema.
func reaches(from, to reflect.Type, seen map[reflect.Type]bool) bool {
	var parts []reflect.Type
	switch from.Kind() {
	case reflect.Map:
		parts = []reflect.Type{from.Key(), from.Elem()}
	case reflect.Pointer, reflect.Array, reflect.Slice:
		parts = []reflect.Type{from.Elem()}
	default:
		for _, f := range FieldsOf(from) {
			parts = append(parts, f.Type)
		}
	}
	seen[from] = true
	return slices.ContainsFunc(parts, func(part reflect.Type) bool {
		return part == to || !seen[part] && reaches(part, to, seen)
	})
}
