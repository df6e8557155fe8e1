package edgetable

import (
	"bytes"
	"strings"

	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/graph/format/internal/export"
	"github.com/pregel-go/pregel/internal/base/fault"
	"github.com/pregel-go/pregel/internal/storage/rows"
)

func headings(e *export.Writer) []string {
	if e.Info.Weighted {
		return []string{"source", "target", "weight"}
	}
	return []string{"source", "target"}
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
	row := make([]rows.Cell, 3)
	for edge := range e.Edges(false) {
		nameCell(e, &row[0], edge.From)
		nameCell(e, &row[1], edge.To)
		row[2] = rows.Cell{Kind: rows.Float, Float: edge.Weight}
		fault.Check(w.Write(row[:len(headings(e))]))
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
			e.Loses("labels that a spreadsheet would run as formulas begin with an apostrophe; tsv keeps them exact")
		}
		return rows.AppendQuoted(b, safe, ",")
	}))
}

// WriteTSV writes tab-separated values with a header.
func WriteTSV(e *export.Writer) {
	writeTable(e, rows.Delimited(e.Out, '\t', headings(e), func(b, label []byte) []byte {
		return rows.AppendQuoted(b, label, "")
	}))
}

// WriteParquet writes a Parquet file of the edges.
func WriteParquet(e *export.Writer) {
	w := rows.New("parquet", e.Out, headings(e))
	name := rows.Cell{Kind: rows.Number}
	if e.Info.Labeled {
		name.Kind = rows.Text
	}
	if declared, ok := w.(rows.Typed); ok {
		declared.OnClose(func([]rows.Cell) []rows.Cell { return []rows.Cell{name, name, {Kind: rows.Float}} })
	}
	writeTable(e, w)
}

// WriteGraphalytics writes the .e file of Graphalytics, whose other files hold the direction and the vertices.
func WriteGraphalytics(e *export.Writer) {
	e.RefuseIf(e.Info.Labeled, "its ids are text")
	writeRows(e, rows.Delimited(e.Out, ' ', nil, nil))
}
