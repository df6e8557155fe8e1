package cli

import (
	"reflect"
	"strings"

	"github.com/pregel-go/pregel/internal/engine/inspect"
	"github.com/pregel-go/pregel/internal/storage/rows"
	"github.com/pregel-go/pregel/vertex"
)

// A layout is how a value goes into columns.
type layout struct {
	of     reflect.Type
	names  []string // "id" first
	fields []int    // of a struct; nil for a value that is one column
}

func layoutOf(t reflect.Type) layout {
	l := layout{of: t, names: []string{"id"}}
	for i := 0; t.Kind() == reflect.Struct && i < t.NumField(); i++ {
		if field := t.Field(i); field.IsExported() {
			name := strings.ToLower(field.Name)
			if name == "id" {
				name = "value_id"
			}
			l.names, l.fields = append(l.names, name), append(l.fields, i)
		}
	}
	if l.fields == nil {
		l.names = append(l.names, "value")
	}
	return l
}

// cells returns the parts of a value that are columns.
func (l layout) cells(whole reflect.Value) (cells []reflect.Value) {
	if l.fields == nil {
		return []reflect.Value{whole}
	}
	for _, i := range l.fields {
		cells = append(cells, whole.Field(i))
	}
	return cells
}

// example is [Answer.Example] for the rows of a value.
func (l layout) example(t *Table) {
	t.NoVertex()
	for _, cell := range l.cells(reflect.New(l.of).Elem()) {
		if kind := cell.Kind(); kind <= reflect.Float64 || t.lists && listDepth(cell.Type()) > 0 {
			t.reflected(cell, false, 0)
		} else {
			t.Text("") // a zero value may not be fit to print itself
		}
	}
	t.End()
}

// vertexRow adds a vertex and the cells of its value, as [Table.reflected] does.
func (t *Table) vertexRow(v vertex.ID, cells []reflect.Value, computed bool, vertices int) {
	t.Vertex(v)
	for _, cell := range cells {
		t.reflected(cell, computed, vertices)
	}
	t.End()
}

// reflected adds a cell of any type. An ID names a vertex only if Compute has
// had the chance to set it, and it is one of so many.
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
	case t.lists && listDepth(cell.Type()) > 0:
		t.add(t.list(cell, computed, vertices))
	default:
		t.Text(inspect.Format(t.graph, cell.Interface()))
	}
}
