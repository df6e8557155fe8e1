package cli

import (
	"reflect"
	"slices"
	"strings"

	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/internal/command/cells"
	"github.com/pregel-go/pregel/internal/engine/inspect"
	"github.com/pregel-go/pregel/internal/storage/rows"
	"github.com/pregel-go/pregel/vertex"
)

// A layout says how the values of one type are divided into columns.
type layout struct {
	of    reflect.Type
	names []string // the names of the columns
	keyed bool     // The first column is the id of the vertex that holds the value.
	parts [][]int  // for each part of a value, the indexes of the fields that lead to it
}

// These types give several columns when they are parts of an emitted row.
var (
	arcType  = reflect.TypeFor[graph.Arc]()
	edgeType = reflect.TypeFor[graph.Edge]()
)

// layoutOf returns the layout of the vertices' values.
func layoutOf(t reflect.Type) layout {
	l := layout{of: t, names: []string{"id"}, keyed: true}
	l.addFields(t, nil, "value")
	return l
}

// rowLayoutOf returns the layout of emitted rows.
func rowLayoutOf(t reflect.Type) layout {
	l := layout{of: t}
	l.addFields(t, nil, "value")
	return l
}

// addFields adds a part for each exported field of the struct at a path. A type without such fields is one part, which
// gets the given name. The tag `pregel:"NAME"` names a field's column, and `pregel:"inline"` gives each of the field's
// own fields a column.
func (l *layout) addFields(t reflect.Type, path []int, name string) {
	before := len(l.parts)
	isEdge := !l.keyed && (t == arcType || t == edgeType)
	for i := 0; t.Kind() == reflect.Struct && !isEdge && i < t.NumField(); i++ {
		field, inner := t.Field(i), append(slices.Clip(path), i)
		switch tag := field.Tag.Get("pregel"); {
		case !field.IsExported():
		case tag == "inline":
			l.addFields(field.Type, inner, strings.ToLower(field.Name))
		case tag != "":
			l.addPart(field.Type, inner, tag)
		default:
			l.addPart(field.Type, inner, strings.ToLower(field.Name))
		}
	}
	if len(l.parts) == before {
		l.addPart(t, path, name)
	}
}

func (l *layout) addPart(t reflect.Type, path []int, name string) {
	names := []string{name}
	if !l.keyed && (t == arcType || t == edgeType) {
		names = []string{"u", "v", "weight"}
		if t == arcType {
			names = names[:2]
		}
		for i := 0; len(l.parts) > 0 && i < len(names); i++ {
			names[i] = name + "_" + names[i]
		}
	}
	for _, name := range names {
		for slices.Contains(l.names, name) {
			name = "value_" + name
		}
		l.names = append(l.names, name)
	}
	l.parts = append(l.parts, path)
}

// split returns the parts of a value.
func (l layout) split(whole reflect.Value) (parts []reflect.Value) {
	for _, path := range l.parts {
		part := whole
		for _, i := range path {
			part = part.Field(i)
		}
		parts = append(parts, part)
	}
	return parts
}

// example implements [Answer.Example].
func (l layout) example(t *Table) {
	if l.keyed {
		t.NoVertex()
	}
	for _, cell := range l.split(reflect.New(l.of).Elem()) {
		switch {
		case !l.keyed && cell.Type() == arcType:
			t.NoVertex().NoVertex()
		case !l.keyed && cell.Type() == edgeType:
			t.NoVertex().NoVertex().Float(0)
		case cell.Kind() <= reflect.Float64 || t.lists && cells.ListDepth(cell.Type()) > 0:
			t.reflected(cell, false, 0)
		default:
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

// emittedRow adds a whole row, from the parts of an emitted one.
func (t *Table) emittedRow(parts []reflect.Value, vertices int) {
	for _, cell := range parts {
		switch cell.Type() {
		case arcType:
			arc, _ := reflect.TypeAssert[graph.Arc](cell)
			t.Arc(arc)
		case edgeType:
			edge, _ := reflect.TypeAssert[graph.Edge](cell)
			t.Edge(edge)
		default:
			t.reflected(cell, true, vertices)
		}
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
