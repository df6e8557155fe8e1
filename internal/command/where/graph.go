package where

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"sync"
	"time"

	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/internal/base/fault"
	"github.com/pregel-go/pregel/internal/base/opaque"
	"github.com/pregel-go/pregel/internal/storage/column"
	"github.com/pregel-go/pregel/internal/storage/csr"
)

// This file makes tables of a graph's edges and vertices.

// An item is the edge or vertex that one row stands for.
type item interface{ graph.Arc | graph.ID }

// A PageTest sets keep[i] to whether items[i] passes. It may be called concurrently, and throws its failures.
type PageTest[X item] func(items []X, keep []bool)

// Weights describes the variable called weight, in an expression about edges.
type Weights struct {
	Of     func(graph.Arc) float64
	Single bool // the weights were float32s in their file; see [Column.Single]
}

// Edges returns the expression as a test of a graph's edges.
func (e *Expression) Edges(g *graph.Graph, weights Weights) (PageTest[graph.Arc], error) {
	describe := func(a graph.Arc) string { return fmt.Sprintf("the edge from %s to %s", g.Name(a.From), g.Name(a.To)) }
	return newPageTest(e, g, describe, func(page *[]graph.Arc, name string) Column {
		switch hidden := inner(g).ColumnIndex(name, true) >= 0; {
		case hidden:
		case name == "source":
			return nameColumn(g, page, func(a graph.Arc) graph.ID { return a.From })
		case name == "target":
			return nameColumn(g, page, func(a graph.Arc) graph.ID { return a.To })
		case name == "weight":
			return Column{Type: Float, Single: weights.Single, Read: func(rows Rows, into *Cells) {
				for _, row := range rows {
					into.Floats[row] = weights.Of((*page)[row])
				}
			}}
		}
		return storedColumn(g, page, inner(g).FindColumn(name, true).Layout)
	})
}

// Vertices returns the expression as a test of a graph's vertices.
func (e *Expression) Vertices(g *graph.Graph) (PageTest[graph.ID], error) {
	describe := func(v graph.ID) string { return "the vertex " + g.Name(v) }
	return newPageTest(e, g, describe, func(page *[]graph.ID, name string) Column {
		if name == "id" && inner(g).ColumnIndex(name, false) < 0 {
			return nameColumn(g, page, func(v graph.ID) graph.ID { return v })
		}
		return storedColumn(g, page, inner(g).FindColumn(name, false).Layout)
	})
}

func inner(g *graph.Graph) *csr.Graph { return opaque.Open((*csr.Opaque)(g)) }

// A tester is a filter, and the page that its columns read.
type tester[X item] struct {
	filter *Filter
	page   []X
}

func newPageTest[X item](
	e *Expression, g *graph.Graph, describe func(X) string, find func(page *[]X, name string) Column,
) (PageTest[X], error) {
	var unknown error
	newTester := func() (t *tester[X], err error) {
		t = new(tester[X])
		t.filter, err = e.NewFilter(func(name string) (_ Column, err error) {
			defer fault.Catch(&err)
			return find(&t.page, name), nil
		})
		return t, err
	}
	for _, name := range e.Names {
		func() {
			defer fault.Catch(&unknown)
			find(new([]X), name)
		}()
		if unknown != nil {
			return nil, e.explain(unknown)
		}
	}
	first, err := newTester()
	if err != nil {
		return nil, fmt.Errorf("%w; %s", err, inner(g).ListColumns())
	}
	var idle sync.Pool
	idle.Put(first)
	return func(items []X, keep []bool) {
		t, _ := idle.Get().(*tester[X])
		if t == nil {
			var err error
			t, err = newTester()
			fault.Check(err)
		}
		defer idle.Put(t)
		for t.page = range slices.Chunk(items, PageSize) {
			err := t.filter.Test(keep[:len(t.page)])
			if failure, ok := errors.AsType[*RowError](err); ok {
				fault.Throwf("%w, for %s", err, describe(t.page[failure.Row]))
			}
			fault.Check(err)
			keep = keep[len(t.page):]
		}
	}, nil
}

// nameColumn reads the names of vertices: as integers if all are int64s, and otherwise as text.
func nameColumn[X item](g *graph.Graph, page *[]X, vertex func(X) graph.ID) Column {
	if g.Vertices() == 0 {
		return Column{Type: Empty}
	}
	if last, numbered := g.Number(g.AtOrdinal(g.Vertices() - 1)); !numbered || last > math.MaxInt64 {
		return Column{Type: Text, Read: func(rows Rows, into *Cells) {
			for _, row := range rows {
				into.Texts[row] = g.Name(vertex((*page)[row]))
			}
		}}
	}
	return Column{Type: Int, Read: func(rows Rows, into *Cells) {
		for _, row := range rows {
			name, _ := g.Number(vertex((*page)[row]))
			into.Ints[row] = int64(name)
		}
	}}
}

func storedColumn[X item](g *graph.Graph, page *[]X, l *column.Layout) Column {
	c := columnAs(g, page, l, l.Kind)
	switch {
	case l.Dates == column.Unsettled:
		c.Unsettled = true
	case l.Second != column.Missing:
		c.Second = new(columnAs(g, page, l, l.Second))
	case l.Kind == column.Int && l.Least >= 0 && l.Most <= 1:
		c.Second = new(columnAs(g, page, l, column.Bool))
	}
	return c
}

func columnAs[X item](g *graph.Graph, page *[]X, l *column.Layout, kind column.Kind) Column {
	switch kind {
	case column.Bool:
		return typedColumn(g, page, l, Bool, func(into *Cells, row int32, value bool) { into.Bools[row] = value })
	case column.Int:
		return typedColumn(g, page, l, Int, func(into *Cells, row int32, value int64) { into.Ints[row] = value })
	case column.Float:
		return typedColumn(g, page, l, Float, func(into *Cells, row int32, value float64) { into.Floats[row] = value })
	case column.Time:
		return typedColumn(g, page, l, Time, func(into *Cells, row int32, value time.Time) { into.Times[row] = value })
	case column.Text:
		return typedColumn(g, page, l, Text, func(into *Cells, row int32, value string) { into.Texts[row] = value })
	case column.Vector:
		return typedColumn(g, page, l, List, func(into *Cells, row int32, value []float64) { into.Boxes[row] = value })
	default:
		return Column{Type: Empty}
	}
}

// A reader is a [graph.EdgeColumn] or a [graph.VertexColumn].
type reader[X item, T any] interface {
	Of(X) T
	Has(X) bool
}

func typedColumn[X item, T any](
	g *graph.Graph, page *[]X, l *column.Layout, of Type, set func(*Cells, int32, T),
) Column {
	var opened any
	var err error
	if l.OfEdges {
		opened, err = graph.OpenEdgeColumn[T](g, l.Name)
	} else {
		opened, err = graph.OpenVertexColumn[T](g, l.Name)
	}
	fault.Check(err)
	cells, _ := opened.(reader[X, T])
	gaps := l.Gaps || l.Second != column.Missing && of != Text // a word such as NA is then missing too
	return Column{Type: of, Single: l.Single, Read: func(rows Rows, into *Cells) {
		for _, row := range rows {
			x := (*page)[row]
			into.Missing[row] = gaps && !cells.Has(x)
			if !into.Missing[row] {
				set(into, row, cells.Of(x))
			}
		}
	}}
}
