package dot

import (
	"strings"

	"github.com/pregel-go/pregel/graph/format/internal/export"
	"github.com/pregel-go/pregel/internal/base/number"
	"github.com/pregel-go/pregel/internal/storage/csr"
	"github.com/pregel-go/pregel/internal/storage/rows"
)

var escaper = strings.NewReplacer(`\`, `\\`, `"`, `\"`, "\n", `\n`, "\r", `\r`)

func quote(text string) string { return `"` + escaper.Replace(text) + `"` }

// Write writes a graph as DOT, with the weights as the labels of the edges, and the kept columns as attributes.
func Write(e *export.Writer) {
	kind, arrow := "graph", "--"
	if e.Graph.Directed() {
		kind, arrow = "digraph", "->"
	}
	e.Printf("%s G {\n", kind)
	names := export.Headings(nil, e.Kept.OfVertices)
	for v := range e.Graph.All() {
		e.Printf("  %s", quote(e.Graph.Name(v)))
		endStatement(e, attributes(nil, names, e.Kept.OfVertices, uint64(v)))
	}
	// Graphviz's own "weight" must be a whole number, and pulls the ends together.
	own := []string{"weight"}
	if e.Info.Weighted {
		own = append(own, "label")
	}
	names = export.Headings(own, e.Kept.OfEdges)[len(own):]
	for edge := range e.Edges(false) {
		e.Printf("  %s %s %s", quote(e.Graph.Name(edge.From)), arrow, quote(e.Graph.Name(edge.To)))
		var label []string
		if e.Info.Weighted {
			label = []string{"label=" + quote(string(number.Append(nil, edge.Weight)))}
		}
		endStatement(e, attributes(label, names, e.Kept.OfEdges, edge.Place))
	}
	e.Printf("}\n")
}

// attributes appends to all the cells that some columns have at a place, under the given names.
func attributes(all, names []string, columns []*csr.Column, place uint64) []string {
	for i, c := range columns {
		if cell := new(rows.ColumnReader).Cell(c, csr.Out, place); !cell.Null {
			all = append(all, quote(names[i])+"="+quote(string(rows.AppendText(nil, &cell))))
		}
	}
	return all
}

func endStatement(e *export.Writer, attributes []string) {
	if attributes != nil {
		e.Printf(" [%s]", strings.Join(attributes, ", "))
	}
	e.Printf(";\n")
}
