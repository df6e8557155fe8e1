package format

import (
	"bufio"
	"cmp"
	"context"
	"fmt"
	"io"
	"iter"
	"maps"
	"slices"

	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/internal/base/fault"
	"github.com/pregel-go/pregel/internal/base/number"
	"github.com/pregel-go/pregel/internal/storage/rows"
)

// AppendNumber appends the shortest form of x that reads back exactly. A whole
// number has no exponent, and an infinite one is "Infinity" or "-Infinity".
func AppendNumber(b []byte, x float64) []byte { return number.Append(b, x) }

type writer struct {
	write      func(*export)
	extensions []string
}

func writers() map[string]writer {
	return map[string]writer{
		"edgelist":     {(*export).edgeList, []string{".txt", ".el", ".wel", ".edges", ".edgelist"}},
		"csv":          {(*export).csv, []string{".csv"}},
		"tsv":          {(*export).tsv, []string{".tsv"}},
		"parquet":      {(*export).parquet, []string{".parquet"}},
		"graphalytics": {(*export).graphalytics, []string{".e"}},
		"vertices":     {(*export).vertices, []string{".v"}},
		"adjacency":    {(*export).adjacency, []string{".adj", ".adjlist"}},
		"dimacs":       {(*export).dimacs, []string{".gr", ".col", ".clq", ".max", ".dimacs"}},
		"mtx":          {(*export).matrixMarket, []string{".mtx", ".mm"}},
		"metis":        {(*export).metis, []string{".graph", ".metis"}},
		"stp":          {(*export).steinLib, []string{".stp"}},
		"matrix":       {(*export).matrix, []string{".matrix", ".mat"}},
		rows.GraphML:   {(*export).graphML, []string{".graphml"}},
		"dot":          {(*export).dot, []string{".dot", ".gv"}},
	}
}

// Writable lists the formats that [Write] takes.
func Writable() []string { return slices.Sorted(maps.Keys(writers())) }

// ForFile returns the format to write that a file's name suggests, or "".
func ForFile(name string) string {
	for format, w := range writers() {
		if slices.Contains(w.extensions, Extension(name)) {
			return format
		}
	}
	return ""
}

// Write writes a graph in one of the [Writable] formats, with its edges in the
// order of their names. It refuses a graph that the format would falsify, and
// returns a sentence for each lesser thing that the format cannot hold.
func Write(ctx context.Context, w io.Writer, g *graph.Graph, format string) (losses []string, err error) {
	defer fault.Catch(&err)
	chosen, known := writers()[format]
	if !known {
		return nil, fmt.Errorf("%q is not a format that can be written", format)
	}
	e := &export{ctx: ctx, g: g, info: g.Info(), out: bufio.NewWriter(w), format: format}
	chosen.write(e)
	if format != "stp" && format != "vertices" && len(Terminals(g)) > 0 {
		e.loses("the terminals are left out")
	}
	if len(g.Columns()) > 0 {
		e.loses("the columns are left out")
	}
	return e.losses, e.out.Flush()
}

// An export is the state of one Write.
type export struct {
	ctx    context.Context //nolint:containedctx // lives for one call
	g      *graph.Graph
	info   graph.Info
	format string
	out    *bufio.Writer
	line   []byte
	losses []string
}

func (e *export) loses(format string, args ...any) {
	if text := fmt.Sprintf(format, args...); !slices.Contains(e.losses, text) {
		e.losses = append(e.losses, text)
	}
}

func (e *export) refuseIf(refused bool, why string) {
	if refused {
		fault.Throwf("the graph cannot be written as %s: %s", e.format, why)
	}
}

func (e *export) printf(format string, args ...any) {
	_, err := fmt.Fprintf(e.out, format, args...)
	fault.Check(err)
}

func (e *export) endLine() {
	_, err := e.out.Write(append(e.line, '\n'))
	fault.Check(err)
	e.line = e.line[:0]
}

// rows yields each vertex and its out-edges, both in the order of the names. Inlined, it
// would be compiled again for each format.
//
//go:noinline
func (e *export) rows() iter.Seq2[graph.ID, []graph.Edge] {
	return func(yield func(graph.ID, []graph.Edge) bool) {
		var row []graph.Edge
		for v := range e.g.All() {
			row = row[:0]
			if e.g.Ordinal(v)%1024 == 0 {
				fault.Check(context.Cause(e.ctx))
			}
			for u, weight := range e.g.EdgesOf(v, graph.Out) {
				row = append(row, graph.Edge{From: v, To: u, Weight: weight})
			}
			slices.SortFunc(row, func(a, b graph.Edge) int {
				return cmp.Or(e.g.Ordinal(a.To)-e.g.Ordinal(b.To), cmp.Compare(a.Weight, b.Weight))
			})
			if !yield(v, row) {
				return
			}
		}
	}
}

// edges yields every edge, an undirected one once from its lesser end unless both ways are wanted.
func (e *export) edges(bothWays bool) iter.Seq[graph.Edge] {
	return func(yield func(graph.Edge) bool) {
		for v, row := range e.rows() {
			for _, edge := range row {
				if (bothWays || e.g.Directed() || e.g.Ordinal(v) <= e.g.Ordinal(edge.To)) && !yield(edge) {
					return
				}
			}
		}
	}
}

// numberedFrom reports whether the names are consecutive numbers from first.
func (e *export) numberedFrom(first uint64) bool {
	if e.g.Vertices() == 0 {
		return true
	}
	least, numbered := e.g.Number(e.g.AtOrdinal(0))
	most, _ := e.g.Number(e.g.AtOrdinal(e.g.Vertices() - 1))
	return numbered && least == first && most-least == uint64(e.g.Vertices()-1)
}

func (e *export) losesDirection() {
	if !e.g.Directed() {
		e.loses("the format has no direction, so read it with --undirected")
	}
}
