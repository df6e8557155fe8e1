package main

import (
	"fmt"
	"io"
	"math/rand/v2"
	"strings"
)

// A layout holds the templates of one format: for a vertex, for an edge, and for the text before, between and after
// them.
type layout struct{ name, head, vertex, middle, edge, tail string }

var layouts = []layout{
	{name: "CSV", head: "source,target,weight\n", edge: "%d,%d,%d\n"},
	{name: "CSV with ids such as 2.0", head: "source,target,weight\n", edge: "%d.0,%d.0,%d\n"},
	{
		name:   "GraphML",
		head:   `<graphml><key id="w" for="edge" attr.name="weight"/><graph edgedefault="directed">`,
		vertex: "<node id=\"%d\"/>\n",
		edge:   "<edge source=\"%d\" target=\"%d\"><data key=\"w\">%d</data></edge>\n",
		tail:   "</graph></graphml>",
	},
	{
		name:   "GEXF",
		head:   "<gexf><graph><nodes>",
		vertex: "<node id=\"%d\"/>\n",
		middle: "</nodes><edges>",
		edge:   "<edge source=\"%d\" target=\"%d\" weight=\"%d\"/>\n",
		tail:   "</edges></graph></gexf>",
	},
	{"GML", "graph [\n", "node [ id %d label \"v%[1]d\" ]\n", "", "edge [ source %d target %d value %d ]\n", "]"},
	{"Pajek", "*Vertices VERTICES\n", "%d \"v%[1]d\"\n", "*Arcs\n", "%d %d %d\n", ""},
	{"DOT", "digraph {\n", "%d;\n", "", "%d -> %d [weight=%d];\n", "}"},
	{
		name:   "Node-link JSON",
		head:   `{"nodes": [{"id": 0}`,
		vertex: ",\n{\"id\": %d}",
		middle: `], "links": [{"source": 0, "target": 1, "weight": 1}`,
		edge:   ",\n{\"source\": %d, \"target\": %d, \"weight\": %d}",
		tail:   "]}",
	},
	{name: "JSON lines", edge: "{\"source\": %d, \"target\": %d, \"weight\": %d}\n"},
	{
		name: "JSON records",
		head: `[{"source": 0, "target": 1, "weight": 1}`,
		edge: ",\n{\"source\": %d, \"target\": %d, \"weight\": %d}",
		tail: "]",
	},
	{name: "Giraph", edge: "[%d,0,[[%d,%d]]]\n"},
	{name: "Tuples", edge: "(%d, %d, %d)\n"},
}

// formats prints how the time and the memory of each reader grow with the size of its file.
func (b *bench) formats() {
	heading("Format", "100,000 edges", "1,000,000 edges", "Time ratio", "Memory ratio")
	for _, l := range layouts {
		b.growthRow(l.name, 100_000, func(edges int) string {
			vertices := edges / 10
			random := rand.New(rand.NewPCG(1, 2)) //nolint:gosec // repeatable by design
			return b.writtenBy(fmt.Sprint(l.name, edges), vertices+edges, func(w io.Writer, i int) {
				parts := map[int]string{
					0: strings.ReplaceAll(l.head, "VERTICES", fmt.Sprint(vertices)), vertices: l.middle,
				}
				_, _ = io.WriteString(w, parts[i])
				if i >= vertices {
					_, _ = fmt.Fprintf(w, l.edge, 1+random.IntN(vertices), 1+random.IntN(vertices), 1+random.IntN(255))
				} else if l.vertex != "" {
					_, _ = fmt.Fprintf(w, l.vertex, i+1)
				}
				if i == vertices+edges-1 {
					_, _ = io.WriteString(w, l.tail)
				}
			})
		})
	}
}
