package dot

import (
	"strings"

	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/graph/format/internal/export"
	"github.com/pregel-go/pregel/internal/base/number"
)

// Write writes a graph as DOT, with the weights as the labels of the edges.
func Write(e *export.Writer) {
	kind, arrow := "graph", "--"
	if e.Graph.Directed() {
		kind, arrow = "digraph", "->"
	}
	escape := strings.NewReplacer(`\`, `\\`, `"`, `\"`, "\n", `\n`, "\r", `\r`)
	name := func(v graph.ID) string { return `"` + escape.Replace(e.Graph.Name(v)) + `"` }
	e.Printf("%s G {\n", kind)
	for v := range e.Graph.All() {
		e.Printf("  %s;\n", name(v))
	}
	for edge := range e.Edges(false) {
		// Graphviz's own "weight" must be a whole number, and pulls the ends together.
		e.Printf("  %s %s %s", name(edge.From), arrow, name(edge.To))
		if e.Info.Weighted {
			e.Printf(` [label="%s"]`, number.Append(nil, edge.Weight))
		}
		e.Printf(";\n")
	}
	e.Printf("}\n")
}
