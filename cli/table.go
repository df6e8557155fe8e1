package cli

import (
	"context"
	"reflect"

	"github.com/pregel-go/pregel/internal/engine/exchange"

	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/internal/base/fault"
	"github.com/pregel-go/pregel/internal/base/opaque"
	"github.com/pregel-go/pregel/internal/base/parallel"
	"github.com/pregel-go/pregel/internal/storage/column"
	"github.com/pregel-go/pregel/internal/storage/csr"
	"github.com/pregel-go/pregel/internal/storage/rows"
	"github.com/pregel-go/pregel/vertex"
)

// A Table takes the rows of an answer, a cell at a time, and writes them in
// whichever format was asked for. Each column keeps to one type.
//
//	t.Vertex(v).Float(rank).End()
type Table struct {
	sheet
	out     rows.Writer
	row     []rows.Cell
	text    []byte      // of the row
	about   []vertex.ID // the vertices that it starts with
	subject vertex.ID   // the first of those
	cell    column.Cell
	count   int
	_       parallel.Pad
}

// A sheet is what all the tables of one answer have in common.
type sheet struct {
	ctx     context.Context //nolint:containedctx // lives for one call of Rows
	graph   *graph.Graph
	columns int             // the answer's own
	workers int             // for Parallel
	lists   bool            // the format has them
	extra   []*column.Array // of --with
	ends    int             // for how many vertices of a row
	labeled bool            // labels are looked up later, by a labeler

	ranks *exchange.Cluster // nil in one process
	like  rows.Writer       // one of the format that rank 0 writes
	own   rows.Writer       // of this rank's own file, if each has one
}

func newTable(s sheet, out rows.Writer) *Table {
	return &Table{sheet: s, out: out, row: parallel.Apart[rows.Cell](), about: parallel.Apart[vertex.ID]()}
}

// names returns the kind of the vertices' names.
func (t *Table) names() rows.Kind {
	if opaque.Open((*csr.Opaque)(t.graph)).Naming.Kind == csr.Labels {
		return rows.Text
	}
	return rows.Number
}

// Vertex adds a vertex, by its name.
func (t *Table) Vertex(v vertex.ID) *Table {
	if len(t.row) == 0 {
		t.subject = v
	}
	if len(t.row) < t.ends && len(t.row) == len(t.about) {
		t.about = append(t.about, v)
	}
	if number, ok := t.graph.Number(v); ok {
		return t.add(rows.Cell{Kind: rows.Number, Uint: number})
	}
	if t.labeled {
		return t.add(rows.Cell{Kind: rows.Text, Uint: uint64(t.graph.Ordinal(v)) + 1})
	}
	start := len(t.text)
	t.text = t.graph.AppendName(t.text, v)
	return t.add(rows.Cell{Kind: rows.Text, Text: t.text[start:]})
}

// Vertices adds a list of vertices, which in a format without lists is text such as [a b].
func (t *Table) Vertices(list []vertex.ID) *Table {
	t.reflected(reflect.ValueOf(list), true, t.graph.Vertices())
	return t
}

// NoVertex adds a cell where a vertex would be, such as the parent of one that was not reached.
func (t *Table) NoVertex() *Table { return t.add(rows.Cell{Kind: t.names(), Missing: true}) }

// Int adds a whole number.
func (t *Table) Int(n int64) *Table { return t.add(rows.Cell{Kind: rows.Int, Int: n}) }

// InfiniteInt adds a cell that is infinite in a column of whole numbers.
func (t *Table) InfiniteInt() *Table { return t.add(rows.Cell{Kind: rows.Int, Missing: true}) }

// Float adds a number.
func (t *Table) Float(x float64) *Table { return t.add(rows.Cell{Kind: rows.Float, Float: x}) }

// Text adds text.
func (t *Table) Text(s string) *Table { return t.add(rows.Cell{Kind: rows.Text, Text: []byte(s)}) }

func (t *Table) add(c rows.Cell) *Table {
	t.row = append(t.row, c)
	return t
}

// End ends the row. If the output has failed or the command was interrupted, it
// does not return, and the command reports why.
func (t *Table) End() {
	if len(t.row) != t.columns {
		fault.Throwf("a row has %d cells, and the answer names %d columns", len(t.row), t.columns)
	}
	t.count++
	if t.count%1024 == 0 {
		fault.Check(context.Cause(t.ctx))
	}
	t.addExtra()
	fault.Check(t.out.Write(t.row))
	t.row, t.text, t.about = t.row[:0], t.text[:0], t.about[:0]
}
