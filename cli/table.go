package cli

import (
	"bufio"
	"context"
	"strconv"

	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/graph/format"
	"github.com/pregel-go/pregel/internal/fault"
	"github.com/pregel-go/pregel/vertex"
)

// A Table takes the rows of an answer, a cell at a time:
//
//	t.Vertex(v).Float(rank).End()
type Table struct {
	ctx   context.Context //nolint:containedctx // lives for one call of Rows
	graph *graph.Graph
	out   *bufio.Writer
	line  []byte
}

// Vertex adds a vertex, by its name.
func (t *Table) Vertex(v vertex.ID) *Table { return t.add(t.graph.AppendName(t.line, v)) }

// NoVertex adds a cell where a vertex would be, such as the parent of one that was not reached.
func (t *Table) NoVertex() *Table { return t.add(append(t.line, '-')) }

// Int adds a whole number.
func (t *Table) Int(n int64) *Table { return t.add(strconv.AppendInt(t.line, n, 10)) }

// InfiniteInt adds a cell that is infinite in a column of whole numbers.
func (t *Table) InfiniteInt() *Table { return t.add(append(t.line, "Infinity"...)) }

// Float adds a number.
func (t *Table) Float(x float64) *Table { return t.add(format.AppendNumber(t.line, x)) }

func (t *Table) add(line []byte) *Table {
	t.line = line
	t.line = append(t.line, '\t')
	return t
}

// End ends the row. If the output has failed or the command was interrupted, it
// does not return, and the command reports why.
func (t *Table) End() {
	t.line[len(t.line)-1] = '\n'
	if len(t.line) > t.out.Available() {
		fault.Check(context.Cause(t.ctx))
	}
	_, err := t.out.Write(t.line)
	fault.Check(err)
	t.line = t.line[:0]
}
