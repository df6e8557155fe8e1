// Package export gives the writers of all formats a graph's edges in the order of their names, a buffered output,
// and a record of what the format cannot hold. Failures are thrown.
package export

import (
	"bufio"
	"bytes"
	"cmp"
	"context"
	"fmt"
	"io"
	"iter"
	"slices"

	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/graph/format/internal/text"
	"github.com/pregel-go/pregel/internal/base/fault"
	"github.com/pregel-go/pregel/internal/base/opaque"
	"github.com/pregel-go/pregel/internal/storage/csr"
	"github.com/pregel-go/pregel/internal/storage/rows"
)

// A Writer is the state of writing one graph in one format.
type Writer struct {
	Graph  *graph.Graph
	Info   graph.Info
	Format string // the format's name, for messages
	Out    *bufio.Writer
	Line   []byte    // the line being put together, which [Writer.EndLine] writes
	Kept   rows.Kept // the columns to write, where the format has room for them

	ctx    context.Context //nolint:containedctx // a Writer lives for one call
	losses []string
}

// New returns a writer of g to w. Its user must call [Writer.Finish].
func New(ctx context.Context, w io.Writer, g *graph.Graph, format string) *Writer {
	return &Writer{Graph: g, Info: g.Info(), Format: format, Out: bufio.NewWriter(w), ctx: ctx}
}

// Context returns the context of the write.
func (e *Writer) Context() context.Context { return e.ctx }

// Finish flushes the output, and returns the sentences that were given to [Writer.Loses].
func (e *Writer) Finish() (losses []string, err error) { return e.losses, e.Out.Flush() }

// Loses notes something that the format cannot hold. A sentence is noted only once.
func (e *Writer) Loses(format string, args ...any) {
	if content := fmt.Sprintf(format, args...); !slices.Contains(e.losses, content) {
		e.losses = append(e.losses, content)
	}
}

// LosesDirection notes, for an undirected graph, that the format cannot say so.
func (e *Writer) LosesDirection() {
	if !e.Graph.Directed() {
		e.Loses("the format has no direction, so read it with --undirected")
	}
}

// RefuseIf throws if refused is true. It is for a graph that the format would falsify.
func (e *Writer) RefuseIf(refused bool, why string) {
	if refused {
		fault.Throwf("the graph cannot be written as %s: %s", e.Format, why)
	}
}

// Printf writes formatted text straight to the output.
func (e *Writer) Printf(format string, args ...any) {
	_, err := fmt.Fprintf(e.Out, format, args...)
	fault.Check(err)
}

// EndLine writes Line with a line feed, and empties Line.
func (e *Writer) EndLine() {
	_, err := e.Out.Write(append(e.Line, '\n'))
	fault.Check(err)
	e.Line = e.Line[:0]
}

// AppendWord appends a vertex's name to Line, and refuses a name that would not be read back as one word.
func (e *Writer) AppendWord(v graph.ID) {
	start := len(e.Line)
	e.Line = e.Graph.AppendName(e.Line, v)
	name := e.Line[start:]
	e.RefuseIf(bytes.ContainsAny(name, " \t\r\n") || text.IsComment(name) ||
		bytes.ContainsAny(name[len(name)-1:], ":,"),
		"the label "+text.Show(name)+" would not be read back as one word; use csv, tsv or parquet")
}

// An Edge is an edge, and the place of its cells on the side [csr.Out]. The place is set only if columns are kept.
type Edge struct {
	graph.Edge
	Place uint64
}

// Rows yields each vertex and its out-edges, both in the order of the names. The slice of edges is reused. If Rows
// were inlined, it would be compiled again for each format.
//
//go:noinline
func (e *Writer) Rows() iter.Seq2[graph.ID, []Edge] {
	return func(yield func(graph.ID, []Edge) bool) {
		var row []Edge
		for v := range e.Graph.All() {
			row = row[:0]
			if e.Graph.Ordinal(v)%1024 == 0 {
				fault.Check(context.Cause(e.ctx))
			}
			var place uint64
			if e.Kept.OfEdges != nil {
				place = opaque.Open((*csr.Opaque)(e.Graph)).FirstArc(csr.Out, uint32(v))
			}
			for u, weight := range e.Graph.EdgesOf(v, graph.Out) {
				row = append(row, Edge{graph.Edge{From: v, To: u, Weight: weight}, place})
				place++
			}
			slices.SortFunc(row, func(a, b Edge) int {
				return cmp.Or(e.Graph.Ordinal(a.To)-e.Graph.Ordinal(b.To), cmp.Compare(a.Weight, b.Weight),
					cmp.Compare(a.Place, b.Place))
			})
			if !yield(v, row) {
				return
			}
		}
	}
}

// Edges yields every edge in the order of the names. An undirected edge comes once, from its lesser end, unless
// bothWays is set.
func (e *Writer) Edges(bothWays bool) iter.Seq[Edge] {
	return func(yield func(Edge) bool) {
		for v, row := range e.Rows() {
			for _, edge := range row {
				if (bothWays || e.Graph.Directed() || e.Graph.Ordinal(v) <= e.Graph.Ordinal(edge.To)) && !yield(edge) {
					return
				}
			}
		}
	}
}

// Headings returns the names that a format has of its own, followed by distinct names for some columns.
func Headings(own []string, columns []*csr.Column) []string {
	all := slices.Clone(own)
	for _, c := range columns {
		name := c.Name
		for slices.Contains(all, name) {
			name = map[bool]string{true: "edge_", false: "vertex_"}[c.OfEdges] + name
		}
		all = append(all, name)
	}
	return all
}

// NumberedFrom reports whether the names are consecutive numbers from first.
func (e *Writer) NumberedFrom(first uint64) bool {
	if e.Graph.Vertices() == 0 {
		return true
	}
	least, numbered := e.Graph.Number(e.Graph.AtOrdinal(0))
	most, _ := e.Graph.Number(e.Graph.AtOrdinal(e.Graph.Vertices() - 1))
	return numbered && least == first && most-least == uint64(e.Graph.Vertices()-1)
}
