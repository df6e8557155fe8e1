package main

import (
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"strings"

	"github.com/pregel-go/pregel/internal/base/fault"
)

// A lopsided graph is small by its counts, but has one part that is far larger than the average.
type lopsided struct {
	name     string
	vertices int
	label    func(v int) string
	file     string
	reading  string // the flags that tell import what else to read
	flags    string // the flags that make a run print the large part
}

func (g lopsided) store() string { return g.file + ".store" }

// promised returns the flag for the budget that the manual promises to a program with so many bytes for each vertex.
func (g lopsided) promised(vertexBytes int) string {
	return fmt.Sprint(" --memory ", 64<<20+vertexBytes*g.vertices)
}

// A peakJob is a shipped program, and the bytes for each vertex that the manual allows it beyond the usual 16.
type peakJob struct {
	args       string
	extraBytes int
}

// peakJobs lists every shipped program. FIRST and SECOND stand for two vertices.
var peakJobs = []peakJob{
	{"bfs --source FIRST", 0},
	{"sssp --source FIRST", 0},
	{"apsp --sources FIRST,SECOND", 32},
	{"wcc", 0},
	{"scc", 0},
	{"mst", 0},
	{"steiner --terminals FIRST,SECOND", 0},
	{"pagerank --weighted --iterations 3", 0},
	{"betweenness --samples 2", 12},
	{"stress --samples 2", 12},
	{"closeness --samples 2", 18},
	{"radiality --samples 2", 18},
	{"cdlp --iterations 2", 0},
	{"leiden", 0},
	{"kcore", 0},
	{"lcc", 0},
	{"triangles", 0},
	{"truss", 0},
	{"similar", 0},
	{"independent-set", 0},
	{"dominating-set", 0},
	{"vertex-cover", 0},
	{"matching", 0},
	{"coloring", 14},
	{"maxflow --source FIRST --sink SECOND", 0},
	{"connectivity --source FIRST --sink SECOND", 0},
	{"mincut", 0},
	{"cycles --max-length 4", 0},
	{"toposort", 0},
	{"walks --length 4 --per-vertex 2 --q 2", 0},
}

// lopsidedGraphs returns a graph with a hub, one with long labels, and one with a column of skewed text.
func (b *bench) lopsidedGraphs() []lopsided {
	number := func(v int) string { return fmt.Sprint(v) }
	padding := strings.Repeat("abcdefgh", 1000)
	hub := lopsided{name: "Hub", vertices: 200_001, label: number}
	labels := lopsided{name: "Long labels", vertices: 20_000, label: func(v int) string {
		return fmt.Sprint("v", v, padding)
	}}
	text := lopsided{name: "Skewed text", vertices: 400_000, label: number, flags: " --with text"}

	hub.file = b.writtenBy(hub.name, 6_000_000, func(w io.Writer, i int) {
		_, _ = fmt.Fprintln(w, 0, i%(hub.vertices-1)+1, i%9+1)
	})
	labels.file = b.randomTree(labels)
	text.file = b.randomTree(text)
	text.reading = " --vertices " + b.writtenBy("skewed cells", text.vertices+1, func(w io.Writer, line int) {
		switch {
		case line == 0:
			_, _ = fmt.Fprintln(w, "id,text")
		case line > 2 && line <= 4002: // The first two vertices are sources, whose text would be in every row.
			_, _ = fmt.Fprint(w, line-1, ",t", line, strings.Repeat(padding, 5), "\n")
		default:
			_, _ = fmt.Fprint(w, line-1, ",t", line, "\n")
		}
	})
	return []lopsided{hub, labels, text}
}

// randomTree returns a file in which each vertex but the first has an edge from an earlier vertex.
func (b *bench) randomTree(g lopsided) string {
	random := rand.New(rand.NewPCG(1, 2))
	return b.writtenBy(g.name, g.vertices-1, func(w io.Writer, i int) {
		_, _ = fmt.Fprintln(w, g.label(random.IntN(i+1)), g.label(i+1), i%9+1)
	})
}

// peaks samples the peak memory of every program on the lopsided graphs, under the budget that the manual promises.
func (b *bench) peaks() {
	heading("Peak RssAnon", "Hub", "Long labels", "Skewed text")
	graphs := b.lopsidedGraphs()
	imports := []string{"`import`"}
	for _, g := range graphs {
		runs := b.imports("--duplicates keep"+g.reading+g.promised(16), g.file, g.store())
		imports = append(imports, highestPeak(runs))
	}
	row(imports...)
	for _, job := range peakJobs {
		cells := []string{"`" + strings.Fields(job.args)[0] + "`"}
		for _, g := range graphs {
			args := strings.NewReplacer("FIRST", g.label(0), "SECOND", g.label(1)).Replace(job.args)
			args += g.flags + g.promised(16+job.extraBytes)
			runs := several(b.repeat, func() measurement { return b.measure(args, g.store()) })
			cells = append(cells, highestPeak(runs))
		}
		row(cells...)
	}
	budgets := []string{"64 MiB and 16 bytes for each vertex"}
	for _, g := range graphs {
		budgets = append(budgets, mebibytes(int64(64<<20+16*g.vertices)))
		fault.Check(os.RemoveAll(g.store()))
	}
	row(budgets...)
}
