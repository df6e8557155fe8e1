package cells

import (
	"bytes"
	"cmp"
	"reflect"
	"slices"
	"time"

	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/internal/base/opaque"
	"github.com/pregel-go/pregel/internal/engine/inspect"
	"github.com/pregel-go/pregel/internal/storage/csr"
	"github.com/pregel-go/pregel/internal/storage/rows"
	"github.com/pregel-go/pregel/vertex"
)

// A Maker makes the cells of one row at a time. The cells are valid until [Maker.Reset].
type Maker struct {
	// Vertices is the number of the IDs that stand for vertices. It is more than the graph has if a run has added some.
	Vertices int

	graph   *graph.Graph
	names   rows.Kind // Number or Text, which is also an index into Type.shapes
	labeled bool
	sorting int // how many maps are around the cell that is being made
	text    []byte
	items   rows.Room
}

// NewMaker returns a Maker for values that are about g. If labeled is set, the cell for a vertex asks a labels.Writer
// for its label.
func NewMaker(g *graph.Graph, labeled bool) Maker {
	m := Maker{Vertices: g.Vertices(), graph: g, names: rows.Number, labeled: labeled}
	if opaque.Open((*csr.Opaque)(g)).Naming.Kind == csr.Labels {
		m.names = rows.Text
	}
	return m
}

// Reset lets the Maker reuse the memory of the cells that it has made.
func (m *Maker) Reset() {
	m.text = m.text[:0]
	m.items.Reset()
}

// Vertex returns the cell for a vertex's name.
func (m *Maker) Vertex(v vertex.ID) rows.Cell {
	if number, ok := m.graph.Number(v); ok {
		return rows.Cell{Kind: rows.Number, Uint: number}
	}
	if m.labeled {
		return rows.Cell{Kind: rows.Text, Uint: uint64(m.graph.Ordinal(v)) + 1}
	}
	start := len(m.text)
	m.text = m.graph.AppendName(m.text, v)
	return rows.Cell{Kind: rows.Text, Text: m.text[start:]}
}

// NoVertex returns the cell that stands for no vertex.
func (m *Maker) NoVertex() rows.Cell { return rows.Cell{Kind: m.names, Missing: true} }

// Text returns the cell for some text.
func (m *Maker) Text(s string) rows.Cell {
	start := len(m.text)
	m.text = append(m.text, s...)
	return rows.Cell{Kind: rows.Text, Text: m.text[start:]}
}

// Null returns a cell of a type that has no value.
func (m *Maker) Null(t *Type) rows.Cell {
	shape := &t.shapes[m.names]
	c := rows.Cell{Kind: shape.Kind, Null: true}
	if c.Kind.Nests() {
		c.Items = m.items.Take(shape, 0)
	}
	return c
}

// Cell returns the cell for a value of a type. Unless computed is set, the value may be a zero one, whose IDs stand
// for no vertex. An ID behind a pointer, or in a slice or a map, is never part of a zero value.
func (m *Maker) Cell(t *Type, v reflect.Value, computed bool) (c rows.Cell) {
	m.set(&c, t, v, computed)
	return c
}

func (m *Maker) set(c *rows.Cell, t *Type, v reflect.Value, computed bool) {
	switch t.form {
	case vertexName:
		m.setVertex(c, v.Uint(), computed)
	case vertexOrID:
		*c = rows.Cell{Kind: rows.Number, Uint: v.Uint()}
		if c.Uint < uint64(m.graph.Vertices()) {
			*c = m.Vertex(vertex.ID(c.Uint))
		}
	case signed:
		if v.CanInt() {
			*c = rows.Cell{Kind: rows.Int, Int: v.Int()}
		} else {
			*c = rows.Cell{Kind: rows.Int, Int: int64(v.Uint())}
		}
	case unsigned:
		*c = rows.Cell{Kind: rows.Number, Uint: v.Uint()}
	case floating:
		*c = rows.Cell{Kind: rows.Float, Float: v.Float()}
	case boolean:
		*c = rows.Cell{Kind: rows.Bool}
		if v.Bool() {
			c.Int = 1
		}
	case plainString:
		*c = m.Text(v.String())
	case instant:
		when, _ := reflect.TypeAssert[time.Time](v)
		*c = rows.Cell{Kind: rows.Micros, Null: when.IsZero(), Int: when.Unix(), Uint: uint64(when.Nanosecond())}
	case pointer:
		if v.IsNil() {
			*c = m.Null(t)
		} else {
			m.set(c, t.elem, v.Elem(), true)
		}
		c.Unranked = true // it is text in the style Debug, and --top must pick the same rows in every format
	case list:
		items := m.nest(c, t, v.Len())
		for i := range items {
			m.set(&items[i], t.elem, v.Index(i), computed || v.Kind() == reflect.Slice)
		}
	case record:
		items := m.nest(c, t, len(t.fields))
		for i, f := range t.fields {
			m.set(&items[i], f.of, v.FieldByIndex(f.Index), computed)
		}
	case set, mapping:
		m.setEntries(m.nest(c, t, v.Len()), t, v)
	case printed, printedOrNull:
		if t.form == printedOrNull && v.IsNil() {
			*c = m.Null(t)
		} else {
			*c = m.Text(inspect.Format(m.graph, v.Interface()))
		}
	}
}

func (m *Maker) setVertex(c *rows.Cell, id uint64, computed bool) {
	if !computed || id >= uint64(m.Vertices) {
		*c = m.NoVertex()
		return
	}
	*c = m.Vertex(vertex.ID(id))
	if m.sorting > 0 {
		c.Int = int64(m.graph.Ordinal(vertex.ID(id))) // for compare, as the cell may not have its label yet
	}
}

// nest makes c a cell with n items, and returns those.
func (m *Maker) nest(c *rows.Cell, t *Type, n int) []rows.Cell {
	shape := &t.shapes[m.names]
	*c = rows.Cell{Kind: shape.Kind, Items: m.items.Take(shape, n)}
	return c.Items.Cells
}

// setEntries sets the items of a set or a map, in ascending order of their keys.
func (m *Maker) setEntries(items []rows.Cell, t *Type, v reflect.Value) {
	m.sorting++
	entries := v.MapRange()
	for i := 0; entries.Next(); i++ {
		if t.form == set {
			m.set(&items[i], t.elem, entries.Key(), true)
			continue
		}
		entry := m.nest(&items[i], t.elem, 2)
		m.set(&entry[0], t.elem.fields[0].of, entries.Key(), true)
		m.set(&entry[1], t.elem.fields[1].of, entries.Value(), true)
		if t.shapes[m.names].Kind == rows.Map {
			entry[0].Null = false // the zero time is a key like any other
		}
	}
	m.sorting--
	slices.SortFunc(items, compare)
}

// compare orders the cells of one type. What has no value comes last.
func compare(a, b rows.Cell) int {
	switch absentA, absentB := a.Null || a.Missing, b.Null || b.Missing; {
	case absentA && !absentB:
		return 1
	case absentB && !absentA:
		return -1
	case a.Kind.Nests():
		return slices.CompareFunc(a.Items.Cells, b.Items.Cells, compare)
	}
	return cmp.Or(cmp.Compare(a.Int, b.Int), cmp.Compare(a.Uint, b.Uint), cmp.Compare(a.Float, b.Float),
		bytes.Compare(a.Text, b.Text))
}
