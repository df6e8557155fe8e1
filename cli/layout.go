package cli

import (
	"reflect"
	"strings"

	"github.com/pregel-go/pregel/internal/command/cells"
	"github.com/pregel-go/pregel/internal/engine/inspect"
	"github.com/pregel-go/pregel/internal/storage/rows"
	"github.com/pregel-go/pregel/vertex"
)

// A layout says how the values of one type are divided into columns.
type layout struct {
	of     reflect.Type
	names  []string // the names of the columns, starting with "id"
	fields []int    // the indexes of a struct's exported fields; nil if the whole value is one column
}

func layoutOf(t reflect.Type) layout {
	l := layout{of: t, names: []string{"id"}}
	for i := 0; t.Kind() == reflect.Struct && i < t.NumField(); i++ {
		if field := t.Field(i); field.IsExported() {
			name := strings.ToLower(field.Name)
			if name == "id" {
				name = "value_id"
			}
			l.names = append(l.names, name)
			l.fields = append(l.fields, i)
		}
	}
	if l.fields == nil {
		l.names = append(l.names, "value")
	}
	return l
}

// split returns the parts of a value that become columns.
func (l layout) split(whole reflect.Value) (parts []reflect.Value) {
	if l.fields == nil {
		return []reflect.Value{whole}
	}
	for _, i := range l.fields {
		parts = append(parts, whole.Field(i))
	}
	return parts
}

// example implements [Answer.Example] for rows that hold a vertex and its value.
func (l layout) example(t *Table) {
	t.NoVertex()
	for _, cell := range l.split(reflect.New(l.of).Elem()) {
		if kind := cell.Kind(); kind <= reflect.Float64 || t.lists && cells.ListDepth(cell.Type()) > 0 {
			t.reflected(cell, false, 0)
		} else {
			t.Text("") // a zero value may not be fit to print itself
		}
	}
	t.End()
}

// vertexRow adds a whole row: a vertex, and then the parts of its value. See [Table.reflected] for the other
// arguments.
func (t *Table) vertexRow(v vertex.ID, parts []reflect.Value, computed bool, vertices int) {
	t.Vertex(v)
	for _, cell := range parts {
		t.reflected(cell, computed, vertices)
	}
	t.End()
}

// reflected adds a cell of any type. An ID is written as a vertex's name only if the ID is less than vertices, and
// computed says that Compute has had the chance to set the ID.
func (t *Table) reflected(cell reflect.Value, computed bool, vertices int) {
	switch {
	case cell.Type() == inspect.IDType && computed && cell.Uint() < uint64(vertices):
		t.Vertex(vertex.ID(cell.Uint()))
	case cell.Type() == inspect.IDType:
		t.NoVertex()
	case cell.CanInt():
		t.Int(cell.Int())
	case cell.CanUint() && cell.Type().Bits() < 64:
		t.Int(int64(cell.Uint()))
	case cell.CanUint():
		t.add(rows.Cell{Kind: rows.Number, Uint: cell.Uint()})
	case cell.CanFloat():
		t.Float(cell.Float())
	case cell.Kind() == reflect.String:
		t.Text(cell.String())
	case t.lists && cells.ListDepth(cell.Type()) > 0:
		t.add(t.list(cell, computed, vertices))
	default:
		t.Text(inspect.Format(t.graph, cell.Interface()))
	}
}
