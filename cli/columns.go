package cli

import (
	"context"
	"errors"
	"fmt"
	"reflect"
	"strconv"
	"strings"

	"github.com/pregel-go/pregel/bsp"
	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/graph/format"
	"github.com/pregel-go/pregel/internal/mem"
	"github.com/pregel-go/pregel/internal/rows"
	"github.com/pregel-go/pregel/internal/values"
	"github.com/pregel-go/pregel/vertex"
)

// A layout is how a value of type V goes into columns.
type layout[V any] struct {
	names  []string // "id" first
	fields []int    // of a struct; nil for a value that is one column
}

func layoutOf[V any]() layout[V] {
	l, t := layout[V]{names: []string{"id"}}, reflect.TypeFor[V]()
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

// cells returns the parts of the value at p that are columns.
func (l layout[V]) cells(p *V) (cells []reflect.Value) {
	whole := reflect.ValueOf(p).Elem()
	if l.fields == nil {
		return []reflect.Value{whole}
	}
	for _, i := range l.fields {
		cells = append(cells, whole.Field(i))
	}
	return cells
}

func (l layout[V]) rows(result *bsp.Result[V]) func(*Table) error {
	return func(t *Table) error {
		var v vertex.ID
		var value V
		cells := l.cells(&value)
		for v, value = range result.All() {
			t.Vertex(v)
			for _, cell := range cells {
				t.reflected(cell, result.Visited(v), result.Vertices)
			}
			t.End()
		}
		return nil
	}
}

// reflected adds a cell of any type. An ID names a vertex only if Compute has
// had the chance to set it, and it is one of so many.
func (t *Table) reflected(cell reflect.Value, computed bool, vertices int) {
	switch {
	case cell.Type() == values.IDType && computed && cell.Uint() < uint64(vertices):
		t.Vertex(vertex.ID(cell.Uint()))
	case cell.Type() == values.IDType:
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
	default:
		t.Text(values.Format(t.graph, cell.Interface()))
	}
}

// read returns the values in a file, and zero for the vertices that it leaves out.
func (l layout[V]) read(ctx context.Context, job *Job, path string) (value func(vertex.ID) V, release func(), err error) {
	g, account := job.Graph, job.Graph.Budget().NewAccount()
	if err := account.Require(mem.HeapCost(int64(g.Vertices()*mem.SizeOf[V]())), "holding the first values"); err != nil {
		return nil, nil, err
	}
	all, first := make([]V, g.Vertices()), true
	err = format.ReadRows(ctx, path, job.session.input.Encoding, func(fields []string) error {
		v, found := g.Lookup(fields[0])
		header := first && !found && strings.EqualFold(fields[0], "id")
		switch first = false; {
		case header:
			return nil
		case !found:
			return fmt.Errorf("%s is not a vertex of the graph", fields[0])
		case len(fields) != len(l.names):
			return fmt.Errorf("expected the columns %s, and found %d", strings.Join(l.names, ", "), len(fields))
		}
		for i, cell := range l.cells(&all[v]) {
			if err := parseCell(g, cell, fields[i+1]); err != nil {
				return fmt.Errorf("%q cannot be read as %s, of type %s: %w", fields[i+1], l.names[i+1], cell.Type(), err)
			}
		}
		return nil
	})
	if err != nil {
		account.Close()
	}
	return func(v vertex.ID) (value V) {
		if int(v) < len(all) { // an editor may have added more
			value = all[v]
		}
		return value
	}, account.Close, err
}

func parseCell(g *graph.Graph, cell reflect.Value, text string) (err error) {
	switch {
	case cell.Type() == values.IDType:
		v, found := g.Lookup(text)
		if cell.SetUint(uint64(v)); !found && text != "-" {
			return errors.New("no such vertex")
		}
	case cell.CanInt():
		var n int64
		n, err = strconv.ParseInt(text, 10, cell.Type().Bits())
		cell.SetInt(n)
	case cell.CanUint():
		var n uint64
		n, err = strconv.ParseUint(text, 10, cell.Type().Bits())
		cell.SetUint(n)
	case cell.CanFloat():
		var x float64
		x, err = strconv.ParseFloat(text, 64)
		cell.SetFloat(x)
	case cell.Kind() == reflect.Bool:
		var b bool
		b, err = strconv.ParseBool(text)
		cell.SetBool(b)
	case cell.Kind() == reflect.String:
		cell.SetString(text)
	default:
		return errors.New("only numbers, booleans, strings and vertices can be; use bsp.Initial")
	}
	return errors.Unwrap(err) // without the text again
}
