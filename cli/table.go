package cli

import (
	"context"
	"reflect"

	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/internal/base/fault"
	"github.com/pregel-go/pregel/internal/base/parallel"
	"github.com/pregel-go/pregel/internal/command/cells"
	"github.com/pregel-go/pregel/internal/engine/exchange"
	"github.com/pregel-go/pregel/internal/storage/rows"
	"github.com/pregel-go/pregel/vertex"
)

// A Table takes the rows of an answer, a cell at a time, and writes them in the format that the user asked for. All
// cells of a column must have the same type.
//
//	t.Vertex(v).Float(score).End()
type Table struct {
	tableConfig
	out     rows.Writer
	row     []rows.Cell
	maker   cells.Maker
	leading []vertex.ID // the vertices that the current row starts with
	subject vertex.ID   // the vertex in the current row's first cell
	edge    rowEdge     // the edge that the current row starts with
	reader  rows.ColumnReader
	count   int
	_       parallel.Pad
}

// A tableConfig is what all the tables of one answer have in common.
type tableConfig struct {
	ctx     context.Context //nolint:containedctx // lives for one call of Rows
	graph   *graph.Graph
	columns int          // the number of columns, without the columns of --with
	workers int          // the number of goroutines for Parallel
	style   cells.Style  // how much of the values' structure the output format keeps
	graphML bool         // each row ends in a further cell, which says which edge the row is about
	extra   extraColumns // the columns that --with adds
	ends    int          // the number of a row's leading vertices that --with needs
	labeled bool         // a labels.Writer fills in the vertices' labels later

	ranks        *exchange.Cluster // the job's ranks, or nil in one process
	leaderFormat rows.Writer       // a writer of the format that rank 0 writes
	partFile     rows.Writer       // the writer of this rank's own file, under --output-parts
}

func newTable(s tableConfig, out rows.Writer) *Table {
	return &Table{
		tableConfig: s, out: out, row: parallel.Apart[rows.Cell](), leading: parallel.Apart[vertex.ID](),
		maker: cells.NewMaker(s.graph, s.labeled), reader: rows.ColumnReader{Lists: s.style == cells.Typed},
	}
}

// Vertex adds a vertex, by its name.
func (t *Table) Vertex(v vertex.ID) *Table {
	if len(t.row) == 0 {
		t.subject = v
	}
	if len(t.row) < t.ends && len(t.row) == len(t.leading) {
		t.leading = append(t.leading, v)
	}
	return t.add(t.maker.Vertex(v))
}

var vertexListTypes = typesOf(reflect.TypeFor[[]vertex.ID]())

// Vertices adds one cell that lists vertices. In a format without lists, the cell is text such as [a b].
func (t *Table) Vertices(list []vertex.ID) *Table {
	return t.add(t.maker.Cell(vertexListTypes[t.style], reflect.ValueOf(list), true))
}

// NoVertex adds an empty cell to a column of vertices, such as the parent of a vertex that was not reached.
func (t *Table) NoVertex() *Table { return t.add(t.maker.NoVertex()) }

// Int adds a whole number.
func (t *Table) Int(n int64) *Table { return t.add(rows.Cell{Kind: rows.Int, Int: n}) }

// InfiniteInt adds a cell that is infinite in a column of whole numbers.
func (t *Table) InfiniteInt() *Table { return t.add(rows.Cell{Kind: rows.Int, Missing: true}) }

// Float adds a floating-point number.
func (t *Table) Float(x float64) *Table { return t.add(rows.Cell{Kind: rows.Float, Float: x}) }

// Text adds a cell of text.
func (t *Table) Text(s string) *Table { return t.add(t.maker.Text(s)) }

func (t *Table) add(c rows.Cell) *Table {
	t.row = append(t.row, c)
	return t
}

// End ends the row. If the output has failed or the command was interrupted, End does not return, and the command
// reports why.
func (t *Table) End() {
	if len(t.row) != t.columns {
		fault.Throwf("a row has %d cells, and the answer names %d columns", len(t.row), t.columns)
	}
	t.countRow()
	t.addExtra()
	if t.graphML {
		t.add(t.whichEdge())
	}
	fault.Check(t.out.Write(t.row))
	t.row, t.leading = t.row[:0], t.leading[:0]
	t.maker.Reset()
	t.reader.Reset()
	t.edge.weighed, t.edge.placed = false, false
}

// countRow counts a row that is about to be written, and from time to time throws if the command was interrupted.
func (t *Table) countRow() {
	t.count++
	if t.count%1024 == 0 {
		fault.Check(context.Cause(t.ctx))
	}
}
