package adjacency

import (
	"bytes"
	"math"
	"slices"

	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/graph/format/internal/export"
	"github.com/pregel-go/pregel/graph/format/internal/scalar"
	"github.com/pregel-go/pregel/graph/format/internal/settings"
	"github.com/pregel-go/pregel/graph/format/internal/sink"
	"github.com/pregel-go/pregel/graph/format/internal/table"
	"github.com/pregel-go/pregel/graph/format/internal/text"
	"github.com/pregel-go/pregel/internal/base/number"
	"github.com/pregel-go/pregel/internal/storage/rows"
)

// IsMatrix reports whether a file has the labels of its columns down its side too, and no option says that it is a
// table of edges.
func IsMatrix(t *text.File, o *settings.Options) bool {
	if o.Columns != nil || o.Weight != "" && o.Weight != settings.NoWeight || o.Header == "no" {
		return false
	}
	first := t.Sample()
	line, _ := first.Next()
	second, _ := first.Next()
	if len(second) == 0 || text.IsComment(line) || !bytes.Contains(line, bytes.TrimRight(second[:1], "\"")) {
		return false // Most files are ruled out here, without the cost of finding the separator.
	}
	rows, _ := table.Sample(t, table.ChooseSeparator(t))
	if len(rows) < 2 {
		return false
	}
	labels := rows[0].Fields[min(max(len(rows[0].Fields)+1-rows[1].Cells, 0), 1):]
	for i, row := range rows[1:] {
		if i >= len(labels) || row.Cells != len(labels)+1 || !bytes.Equal(row.Fields[0], labels[i]) ||
			slices.ContainsFunc(row.Fields[1:], scalar.IsWording) {
			return false
		}
	}
	// Pandas writes a few edges in the same way, if its columns have no names.
	complete := len(rows) == len(labels)+1 || !t.Ended() || len(rows) == table.SampleRows
	return complete && len(labels) > 1 && (len(labels) > 3 || !text.IsNumber(labels[0]))
}

// ReadMatrix reads a square of numbers, perhaps with labels along the top and down the side. With
// Options.Bipartite, its rows and columns are two kinds of vertex. An entry that is 0, empty or infinite is no
// edge.
func ReadMatrix(out *sink.Graph, t *text.File) {
	t.MaxLine = text.MaxRowLine
	notation := scalar.Notation{Separator: table.ChooseSeparator(t), Mark: out.Options.DecimalMark()}
	if out.Options.Bipartite {
		out.Separate("row", "column")
	}
	w := out.Serial()
	var names [][]byte
	var row int
	for rows := table.Delimited(t, notation.Separator).Rows(); rows.Next(); {
		fields, line := rows.Fields, rows.Line
		switch {
		case len(line) == 0 || text.IsComment(line) || len(table.TrimEmpty(fields)) == 0 && names == nil:
			w.Skipped++
			continue
		case names == nil:
			var labelled bool
			if names, labelled = matrixNames(out, t, fields); labelled {
				continue
			}
		case row == len(names) && !out.Options.Bipartite:
			t.Fail("the matrix has more rows than its %d columns; if they are two kinds of vertex, use --bipartite",
				len(names))
		}
		if len(fields) == len(names) && row == 0 && out.Report.Skipped > 0 && len(names) > 1 &&
			(scalar.IsWording(fields[0]) || scalar.IsWording(names[0]) && !scalar.IsWording(names[1])) {
			names = names[1:] // The corner has a name too.
		}
		from := []byte(text.Itoa(uint64(row)))
		if !out.Options.Bipartite {
			from = names[row]
		}
		if len(fields) == len(names)+1 && out.Report.Skipped > 0 {
			from, fields = fields[0], fields[1:]
			isRow := func(name []byte) bool { return bytes.Equal(name, from) }
			if !out.Options.Bipartite && !isRow(names[row]) && !slices.ContainsFunc(names, isRow) {
				t.Fail("the row %s has no column of that name; "+
					"if rows and columns are two kinds of vertex, use --bipartite", text.Show(from))
			}
		}
		w.NamedVertex(&t.Lines, from, 0)
		row++
		if len(fields) != len(names) {
			t.Fail("the row has %d entries, and the matrix %d columns", len(fields), len(names))
		}
		for column, field := range fields {
			if x, ok := text.ParseReal(field); len(field) > 0 && !math.IsInf(x, 1) && (!ok || x != 0) {
				if weight := notation.ParseWeight(&t.Lines, field); weight != 0 {
					w.NamedEdge(&t.Lines, from, names[column], weight)
				}
			}
		}
	}
	out.Report.Weights = "the entries"
	if row != len(names) && !out.Options.Bipartite {
		t.FailFile("the matrix has %d columns and %d rows; if they are two kinds of vertex, use --bipartite",
			len(names), row)
	}
	for _, name := range names {
		w.NamedVertex(&t.Lines, name, 1)
	}
}

// matrixNames returns the names of the columns, and whether the first row gives them. Otherwise the names count from 0.
func matrixNames(out *sink.Graph, t *text.File, first [][]byte) (names [][]byte, labelled bool) {
	isLabel := func(f []byte) bool {
		_, ok := text.ParseReal(f)
		return len(f) > 0 && !ok && !text.IsNumber(f)
	}
	corner := len(first[0]) == 0 && !slices.ContainsFunc(first[1:], func(f []byte) bool { return len(f) == 0 })
	if labelled = out.Options.Header == "yes" ||
		out.Options.Header == "" && (corner || slices.ContainsFunc(first, isLabel)); labelled {
		out.Report.Skipped++
		out.Report.Remark("line %d was read as the labels (see --header)", t.Number)
	}
	if labelled && corner {
		first = first[1:]
	}
	for i, name := range first {
		if !labelled {
			name = []byte(text.Itoa(uint64(i)))
		}
		names = append(names, bytes.Clone(name))
	}
	return names, labelled
}

// maxMatrix is the most vertices that are written as a matrix, so that a mistake cannot fill a disk.
const maxMatrix = 50_000

// WriteMatrix writes bare numbers if the names count from 0, and otherwise CSV with labels.
func WriteMatrix(e *export.Writer) {
	e.RefuseIf(e.Graph.Vertices() > maxMatrix, "it has over 50,000 vertices; use mtx")
	e.RefuseIf(e.Info.Duplicates == graph.KeepAll && e.Info.Repeats > 0, "it has parallel edges")
	e.LosesDirection()
	separator := byte(' ')
	labelled := !e.NumberedFrom(0)
	if labelled {
		separator = ','
		for v := range e.Graph.All() {
			e.Line = rows.AppendQuoted(append(e.Line, ','), e.Graph.AppendName(nil, v), ",")
		}
		e.EndLine()
	}
	for v, row := range e.Rows() {
		if labelled {
			e.Line = append(rows.AppendQuoted(e.Line, e.Graph.AppendName(nil, v), ","), ',')
		}
		for column := range e.Graph.All() {
			weight := 0.0
			if len(row) > 0 && row[0].To == column {
				weight, row = row[0].Weight, row[1:]
				e.RefuseIf(weight == 0, "an edge weighs 0, which there means no edge")
			}
			e.Line = append(number.Append(e.Line, weight), separator)
		}
		e.Line = e.Line[:len(e.Line)-1]
		e.EndLine()
	}
}
