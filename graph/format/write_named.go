package format

import (
	"bytes"
	"strings"

	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/internal/base/fault"
	"github.com/pregel-go/pregel/internal/base/opaque"
	"github.com/pregel-go/pregel/internal/storage/csr"
	"github.com/pregel-go/pregel/internal/storage/rows"
)

// This file writes the formats that keep the names of vertices.

func (e *export) columns() []string {
	if e.info.Weighted {
		return []string{"source", "target", "weight"}
	}
	return []string{"source", "target"}
}

func (e *export) nameCell(c *rows.Cell, v graph.ID) {
	if number, ok := e.g.Number(v); ok {
		c.Kind, c.Uint = rows.Number, number
	} else {
		c.Kind, c.Text = rows.Text, e.g.AppendName(c.Text[:0], v)
	}
}

func (e *export) table(w rows.Writer) {
	row := make([]rows.Cell, 3)
	for edge := range e.edges(false) {
		e.nameCell(&row[0], edge.From)
		e.nameCell(&row[1], edge.To)
		row[2] = rows.Cell{Kind: rows.Float, Float: edge.Weight}
		fault.Check(w.Write(row[:len(e.columns())]))
	}
	fault.Check(w.Close())
	if e.format == "graphalytics" {
		return // its other files hold both
	}
	e.losesDirection()
	if e.info.Isolated > 0 {
		e.loses("%d vertices without edges are left out", e.info.Isolated)
	}
}

func (e *export) appendWord(b, label []byte) []byte {
	e.refuseIf(bytes.ContainsAny(label, "\r\n"), "a label holds a line break; use csv, tsv or parquet")
	return rows.AppendQuoted(b, label, " ,")
}

func (e *export) edgeList() {
	if e.info.Labeled {
		e.printf("# %s\n", strings.Join(e.columns(), " ")) // or the first edge might pass for a header
	}
	e.table(rows.Delimited(e.out, ' ', nil, e.appendWord))
}

func (e *export) csv() {
	e.table(rows.Delimited(e.out, ',', e.columns(), func(b, label []byte) []byte {
		safe := rows.Neutralize(label)
		if len(safe) != len(label) {
			e.loses("labels that a spreadsheet would run as formulas begin with an apostrophe; tsv keeps them exact")
		}
		return rows.AppendQuoted(b, safe, ",")
	}))
}

func (e *export) tsv() {
	e.table(rows.Delimited(e.out, '\t', e.columns(), func(b, label []byte) []byte { return rows.AppendQuoted(b, label, "") }))
}

func (e *export) parquet() {
	w, name := rows.New("parquet", e.out, e.columns()), rows.Cell{Kind: rows.Number}
	if e.info.Labeled {
		name.Kind = rows.Text
	}
	if typed, ok := w.(rows.Typed); ok {
		typed.OnClose(func([]rows.Cell) []rows.Cell { return []rows.Cell{name, name, {Kind: rows.Float}} })
	}
	e.table(w)
}

func (e *export) graphalytics() {
	e.refuseIf(e.info.Labeled, "its ids are text")
	e.table(rows.Delimited(e.out, ' ', nil, nil))
}

func (e *export) appendBare(v graph.ID) {
	start := len(e.line)
	e.line = e.g.AppendName(e.line, v)
	name := e.line[start:]
	e.refuseIf(bytes.ContainsAny(name, " \t\r\n") || isComment(name) || bytes.ContainsAny(name[len(name)-1:], ":,"),
		"the label "+show(name)+" would not be read back as one word; use csv, tsv or parquet")
}

func (e *export) vertices() {
	for v := range e.g.All() {
		e.appendBare(v)
		e.endLine()
	}
}

func (e *export) adjacency() {
	e.refuseIf(e.info.Weighted, "it has weights")
	e.losesDirection()
	for v, row := range e.rows() {
		e.appendBare(v)
		for _, edge := range row {
			if e.g.Directed() || e.g.Ordinal(v) <= e.g.Ordinal(edge.To) {
				e.line = append(e.line, ' ')
				e.appendBare(edge.To)
			}
		}
		e.endLine()
	}
}

// maxMatrix keeps a slip from filling a disk.
const maxMatrix = 50_000

// matrix writes bare numbers if the names count from 0, and otherwise CSV with labels.
func (e *export) matrix() {
	e.refuseIf(e.g.Vertices() > maxMatrix, "it has over 50,000 vertices; use mtx")
	e.refuseIf(e.info.Duplicates == graph.KeepAll && e.info.Repeats > 0, "it has parallel edges")
	e.losesDirection()
	separator, labelled := byte(' '), !e.numberedFrom(0)
	if labelled {
		separator = ','
		for v := range e.g.All() {
			e.line = rows.AppendQuoted(append(e.line, ','), e.g.AppendName(nil, v), ",")
		}
		e.endLine()
	}
	for v, row := range e.rows() {
		if labelled {
			e.line = append(rows.AppendQuoted(e.line, e.g.AppendName(nil, v), ","), ',')
		}
		for column := range e.g.All() {
			weight := 0.0
			if len(row) > 0 && row[0].To == column {
				weight, row = row[0].Weight, row[1:]
				e.refuseIf(weight == 0, "an edge weighs 0, which there means no edge")
			}
			e.line = append(AppendNumber(e.line, weight), separator)
		}
		e.line = e.line[:len(e.line)-1]
		e.endLine()
	}
}

func (e *export) dot() {
	kind, arrow := "graph", "--"
	if e.g.Directed() {
		kind, arrow = "digraph", "->"
	}
	escape := strings.NewReplacer(`\`, `\\`, `"`, `\"`, "\n", `\n`, "\r", `\r`)
	name := func(v graph.ID) string { return `"` + escape.Replace(e.g.Name(v)) + `"` }
	e.printf("%s G {\n", kind)
	for v := range e.g.All() {
		e.printf("  %s;\n", name(v))
	}
	for edge := range e.edges(false) {
		// Graphviz's own "weight" must be a whole number, and pulls the ends together.
		e.printf("  %s %s %s", name(edge.From), arrow, name(edge.To))
		if e.info.Weighted {
			e.printf(` [label="%s"]`, AppendNumber(nil, edge.Weight))
		}
		e.printf(";\n")
	}
	e.printf("}\n")
}

func (e *export) graphML() {
	fault.Check(rows.NewGraphML(e.ctx, e.out, opaque.Open((*csr.Opaque)(e.g)), nil).Close())
}
