// Package adjacency reads and writes the formats that have all of a vertex's edges on one line: adjacency lists and
// dense adjacency matrices.
package adjacency

import (
	"bytes"

	"github.com/pregel-go/pregel/graph/format/internal/export"
	"github.com/pregel-go/pregel/graph/format/internal/sink"
	"github.com/pregel-go/pregel/graph/format/internal/table"
	"github.com/pregel-go/pregel/graph/format/internal/text"
)

// ReadList reads lines of a vertex followed by its neighbours, between blanks or as Gephi's CSV has them.
func ReadList(out *sink.Graph, t *text.File) {
	t.MaxLine = text.MaxRowLine
	separator := table.ChooseSeparator(t)
	if (separator == ';' || separator == ',') && !bytes.Contains(t.Start(), []byte(", ")) {
		w := out.Serial()
		for rows := table.Delimited(t, separator).Rows(); rows.NextFilled(); {
			w.NamedVertex(rows.At, rows.Fields[0], 0)
			for _, u := range rows.Fields[1:] {
				if len(u) > 0 {
					w.NamedEdge(rows.At, rows.Fields[0], u, 1)
				}
			}
		}
		return
	}
	out.InParallel(t, func(w *sink.Worker, chunk *text.Lines) {
		for line, ok := chunk.Next(); ok; line, ok = chunk.Next() {
			if len(line) == 0 || text.IsComment(line) {
				w.Skipped++
				continue
			}
			v, rest := text.CutWord(line)
			v = bytes.TrimSuffix(v, []byte(":"))
			w.NamedVertex(chunk, v, 0)
			for u, rest := text.CutWord(rest); len(u) > 0 && u[0] != '#'; u, rest = text.CutWord(rest) {
				if u = bytes.TrimSuffix(u, []byte(",")); string(u) != ":" {
					w.NamedEdge(chunk, v, u, 1)
				}
			}
		}
	})
}

// WriteList writes a line for each vertex of a graph without weights. An undirected edge is listed once.
func WriteList(e *export.Writer) {
	e.RefuseIf(e.Info.Weighted, "it has weights")
	e.LosesDirection()
	for v, row := range e.Rows() {
		e.AppendWord(v)
		for _, edge := range row {
			if e.Graph.Directed() || e.Graph.Ordinal(v) <= e.Graph.Ordinal(edge.To) {
				e.Line = append(e.Line, ' ')
				e.AppendWord(edge.To)
			}
		}
		e.EndLine()
	}
}
