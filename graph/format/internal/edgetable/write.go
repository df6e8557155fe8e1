package edgetable

import (
	"bytes"
	"context"
	"strings"

	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/graph/format/internal/export"
	"github.com/pregel-go/pregel/internal/base/fault"
	"github.com/pregel-go/pregel/internal/storage/csr"
	"github.com/pregel-go/pregel/internal/storage/rows"
)

func headings(e *export.Writer) []string {
	own := []string{"source", "target"}
	if e.Info.Weighted {
		own = append(own, "weight")
	}
	return export.Headings(own, e.Kept.OfEdges)
}

func nameCell(e *export.Writer, c *rows.Cell, v graph.ID) {
	if number, ok := e.Graph.Number(v); ok {
		c.Kind = rows.Number
		c.Uint = number
	} else {
		c.Kind = rows.Text
		c.Text = e.Graph.AppendName(c.Text[:0], v)
	}
}

// writeRows writes a row for each edge, and closes w.
func writeRows(e *export.Writer, w rows.Writer) {
	row := []rows.Cell{{}, {}}
	if e.Info.Labeled {
		row[0].Kind, row[1].Kind = rows.Text, rows.Text
	}
	if e.Info.Weighted {
		row = append(row, rows.Cell{Kind: rows.Float})
	}
	own := len(row)
	reader := rows.ColumnReader{Lists: rows.HasLists(e.Format)}
	for _, c := range e.Kept.OfEdges {
		row = append(row, reader.Null(c))
	}
	if typed, ok := w.(rows.Typed); ok {
		typed.OnClose(func([]rows.Cell) []rows.Cell { return row })
	}
	for edge := range e.Edges(false) {
		nameCell(e, &row[0], edge.From)
		nameCell(e, &row[1], edge.To)
		if e.Info.Weighted {
			row[2].Float = edge.Weight
		}
		reader.Reset()
		for i, c := range e.Kept.OfEdges {
			row[own+i] = reader.Cell(c, csr.Out, edge.Place)
		}
		fault.Check(w.Write(row))
	}
	fault.Check(w.Close())
}

// writeTable is writeRows for a file that stands alone, and so loses the direction and the isolated vertices.
func writeTable(e *export.Writer, w rows.Writer) {
	writeRows(e, w)
	e.LosesDirection()
	if e.Info.Isolated > 0 {
		e.Loses("%d vertices without edges are left out", e.Info.Isolated)
	}
}

// WriteEdgeList writes an edge on each line, with blanks between the fields.
func WriteEdgeList(e *export.Writer) {
	if e.Info.Labeled {
		e.Printf("# %s\n", strings.Join(headings(e), " ")) // Otherwise the first edge might pass for a header.
	}
	writeTable(e, rows.Delimited(e.Out, ' ', nil, func(b, label []byte) []byte {
		e.RefuseIf(bytes.ContainsAny(label, "\r\n"), "a label holds a line break; use csv, tsv or parquet")
		return rows.AppendQuoted(b, label, " ,")
	}))
}

// WriteCSV writes CSV with a header. It guards labels that a spreadsheet would run as formulas.
func WriteCSV(e *export.Writer) {
	writeTable(e, rows.Delimited(e.Out, ',', headings(e), func(b, label []byte) []byte {
		safe := rows.Neutralize(label)
		if len(safe) != len(label) {
			e.Loses("labels that a spreadsheet would run as formulas begin with an apostrophe; " +
				"tsv and --exact-csv keep them exact")
		}
		return rows.AppendQuoted(b, safe, ",")
	}))
}

// WriteExactCSV is like [WriteCSV], but keeps all text as it is.
func WriteExactCSV(e *export.Writer) { writeTable(e, rows.New(rows.ExactCSV, e.Out, headings(e))) }

func newTSV(e *export.Writer, header []string) rows.Writer {
	return rows.Delimited(e.Out, '\t', header, func(b, label []byte) []byte { return rows.AppendQuoted(b, label, "") })
}

// WriteTSV writes tab-separated values with a header.
func WriteTSV(e *export.Writer) { writeTable(e, newTSV(e, headings(e))) }

// WriteParquet writes a Parquet file of the edges.
func WriteParquet(e *export.Writer) { writeTable(e, rows.New("parquet", e.Out, headings(e))) }

// WriteVertices writes the name of a vertex on each line, as in the .v file of Graphalytics. If columns of the
// vertices are kept, it writes tab-separated values with a header.
func WriteVertices(e *export.Writer) {
	if e.Kept.OfVertices == nil {
		for v := range e.Graph.All() {
			e.AppendWord(v)
			e.EndLine()
		}
		return
	}
	w := newTSV(e, export.Headings([]string{"id"}, e.Kept.OfVertices))
	row := make([]rows.Cell, 1+len(e.Kept.OfVertices))
	var reader rows.ColumnReader
	for v := range e.Graph.All() {
		if v%1024 == 0 {
			fault.Check(context.Cause(e.Context()))
		}
		nameCell(e, &row[0], v)
		reader.Reset()
		for i, c := range e.Kept.OfVertices {
			row[1+i] = reader.Cell(c, csr.Out, uint64(v))
		}
		fault.Check(w.Write(row))
	}
	fault.Check(w.Close())
}

// WriteGraphalytics writes the .e file of Graphalytics, whose other files hold the direction and the vertices.
func WriteGraphalytics(e *export.Writer) {
	e.RefuseIf(e.Info.Labeled, "its ids are text")
	writeRows(e, rows.Delimited(e.Out, ' ', nil, nil))
}
