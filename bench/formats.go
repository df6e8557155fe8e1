package main

import (
	"fmt"
	"io"
	"math/rand/v2"
	"strings"
)

// A layout is how a format is written: what comes before, between and after the vertices and the edges.
type layout struct{ name, head, vertex, middle, edge, tail string }

var layouts = []layout{
	{name: "CSV", head: "source,target,weight\n", edge: "%d,%d,%d\n"},
	{name: "CSV with ids such as 2.0", head: "source,target,weight\n", edge: "%d.0,%d.0,%d\n"},
	{
		"GraphML", `<graphml><key id="w" for="edge" attr.name="weight"/><graph edgedefault="directed">`, "<node id=\"%d\"/>\n", "",
		"<edge source=\"%d\" target=\"%d\"><data key=\"w\">%d</data></edge>\n", "</graph></graphml>",
	},
	{"GEXF", "<gexf><graph><nodes>", "<node id=\"%d\"/>\n", "</nodes><edges>", "<edge source=\"%d\" target=\"%d\" weight=\"%d\"/>\n", "</edges></graph></gexf>"},
	{"GML", "graph [\n", "node [ id %d label \"v%[1]d\" ]\n", "", "edge [ source %d target %d value %d ]\n", "]"},
	{"Pajek", "*Vertices VERTICES\n", "%d \"v%[1]d\"\n", "*Arcs\n", "%d %d %d\n", ""},
	{"DOT", "digraph {\n", "%d;\n", "", "%d -> %d [weight=%d];\n", "}"},
	{"Node-link JSON", `{"nodes": [{"id": 0}`, ",\n{\"id\": %d}", `], "links": [{"source": 0, "target": 1, "weight": 1}`, ",\n{\"source\": %d, \"target\": %d, \"weight\": %d}", "]}"},
	{name: "JSON lines", edge: "{\"source\": %d, \"target\": %d, \"weight\": %d}\n"},
	{name: "JSON records", head: `[{"source": 0, "target": 1, "weight": 1}`, edge: ",\n{\"source\": %d, \"target\": %d, \"weight\": %d}", tail: "]"},
	{name: "Giraph", edge: "[%d,0,[[%d,%d]]]\n"},
	{name: "Tuples", edge: "(%d, %d, %d)\n"},
}

// formats is how the time and memory of each reader follow the size of its file.
func (b *bench) formats() {
	heading("Format", "100,000 edges", "1,000,000 edges", "Time ratio", "Memory ratio")
	for _, l := range layouts {
		b.growthRow(l.name, 100_000, func(edges int) string {
			random, vertices := rand.New(rand.NewPCG(1, 2)), edges/10 //nolint:gosec // repeatable by design
			return b.writtenBy(fmt.Sprint(l.name, edges), vertices+edges, func(w io.Writer, i int) {
				parts := map[int]string{0: strings.ReplaceAll(l.head, "VERTICES", fmt.Sprint(vertices)), vertices: l.middle}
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
