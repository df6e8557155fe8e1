package cli

import (
	"reflect"

	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/internal/command/cells"
	"github.com/pregel-go/pregel/internal/engine/inspect"
	"github.com/pregel-go/pregel/vertex"
)

// A layout says how the values of one type are divided into columns.
type layout struct {
	of    reflect.Type
	names []string // the names of the columns
	keyed bool     // The first column is the id of the vertex that holds the value.
	parts []part
}

// A part is a field of a value, or a whole value that has no fields.
type part struct {
	cells.Field
	types [cells.Styles]*cells.Type // what the part is in each style
}

// These types give several columns when they are parts of an emitted row.
var (
	arcType  = reflect.TypeFor[graph.Arc]()
	edgeType = reflect.TypeFor[graph.Edge]()
)

// layoutOf returns the layout of the vertices' values.
func layoutOf(t reflect.Type) layout {
	l := layout{of: t, names: []string{"id"}, keyed: true}
	if t == arcType {
		l.addParts([]cells.Field{{Name: "edge", Type: t}})
	} else {
		l.addParts(cells.FieldsOf(t))
	}
	return l
}

// rowLayoutOf returns the layout of emitted rows.
func rowLayoutOf(t reflect.Type) layout {
	l := layout{of: t}
	l.addParts(cells.FieldsOf(t, arcType, edgeType))
	return l
}

// addParts adds a part for each field. A type without fields is one part.
func (l *layout) addParts(fields []cells.Field) {
	if fields == nil {
		fields = []cells.Field{{Name: "value", Type: l.of}}
	}
	for _, f := range fields {
		names := []string{f.Name}
		if !l.keyed && (f.Type == arcType || f.Type == edgeType) {
			names = []string{"u", "v", "weight"}
			if f.Type == arcType {
				names = names[:2]
			}
			for i := 0; len(l.parts) > 0 && i < len(names); i++ {
				names[i] = f.Name + "_" + names[i]
			}
		}
		for _, name := range names {
			l.names = append(l.names, cells.FreeName(name, l.names))
		}
		l.parts = append(l.parts, part{f, typesOf(f.Type)})
	}
}

func typesOf(t reflect.Type) (types [cells.Styles]*cells.Type) {
	for style := range cells.Styles {
		types[style] = cells.TypeOf(t, style)
	}
	return types
}

// split returns the parts of a value.
func (l layout) split(whole reflect.Value) (parts []reflect.Value) {
	for _, p := range l.parts {
		part := whole
		for _, i := range p.Index {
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
	for _, p := range l.parts {
		switch {
		case !l.keyed && p.Type == arcType:
			t.NoVertex().NoVertex()
		case !l.keyed && p.Type == edgeType:
			t.NoVertex().NoVertex().Float(0)
		default:
			t.add(t.maker.Null(p.types[t.style]))
		}
	}
	t.End()
}

// vertexRow adds a whole row: a vertex, and then the parts of its value. An ID is written as a vertex's name only if
// the ID is less than vertices, and computed says that Compute has had the chance to set the ID.
func (t *Table) vertexRow(l *layout, v vertex.ID, parts []reflect.Value, computed bool, vertices int) {
	t.maker.Vertices = vertices
	t.Vertex(v)
	for i, value := range parts {
		t.value(l.parts[i].types[t.style], value, computed)
	}
	t.End()
}

// emittedRow adds a whole row, from the parts of an emitted one.
func (t *Table) emittedRow(l *layout, parts []reflect.Value, vertices int) {
	t.maker.Vertices = vertices
	for i, value := range parts {
		switch p := &l.parts[i]; p.Type {
		case arcType:
			arc, _ := reflect.TypeAssert[graph.Arc](value)
			t.Arc(arc)
		case edgeType:
			edge, _ := reflect.TypeAssert[graph.Edge](value)
			t.Edge(edge)
		default:
			t.value(p.types[max(t.style, cells.Text)], value, true)
		}
	}
	t.End()
}

// value adds a cell of any type.
func (t *Table) value(of *cells.Type, v reflect.Value, computed bool) {
	if v.Type() == inspect.IDType && computed && v.Uint() < uint64(t.maker.Vertices) {
		t.Vertex(vertex.ID(v.Uint())) // --with may be about this vertex
	} else {
		t.add(t.maker.Cell(of, v, computed))
	}
}
