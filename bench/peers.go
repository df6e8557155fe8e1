package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/graph/format"
	"github.com/pregel-go/pregel/internal/base/fault"
)

// forests returns a contest between the spanning forest and GBBS's Borůvka program.
func (b *bench) forests(g input) contest {
	title := "Spanning forest, " + g.name
	if b.gbbs == "" {
		return b.besideVerifier(title, "mst", g)
	}
	return contest{title: title, peer: "GBBS Borůvka", target: "0.9", measure: func() (ours, theirs float64) {
		file := b.made(filepath.Base(g.path)+".adj", func(path string) { writeAdjacency(g, path) })
		program := filepath.Join(b.gbbs, "MinimumSpanningForest")
		log := execute(exec.Command(program, "-s", "-rounds", fmt.Sprint(b.repeat+1), file)).log
		return b.timed("mst", g).Compute, median(numbers(regexp.MustCompile(`Running Time:\s*(\S+)`), log)[1:])
	}}
}

func read(g input) *graph.Graph {
	read, err := format.Read(context.Background(), g.path, format.Options{Options: graph.Options{Undirected: true}})
	fault.Check(err)
	return read
}

// writeAdjacency writes GBBS's text format: the counts, and then the offsets, the
// targets and the weights, a number to a line.
func writeAdjacency(in input, path string) {
	g := read(in)
	var offsets, targets, weights []int
	for v := range g.All() {
		var arcs [][2]int
		for u, weight := range g.EdgesOf(v, graph.Out) {
			if u != v {
				arcs = append(arcs, [2]int{g.Ordinal(u), int(weight)})
			}
		}
		slices.SortFunc(arcs, func(a, b [2]int) int { return a[0] - b[0] })
		offsets = append(offsets, len(targets))
		for _, arc := range arcs {
			targets, weights = append(targets, arc[0]), append(weights, arc[1])
		}
	}
	text := fmt.Appendf(nil, "WeightedAdjacencyGraph\n%d\n%d\n", len(offsets), len(targets))
	for _, list := range [][]int{offsets, targets, weights} {
		for _, n := range list {
			text = append(strconv.AppendInt(text, int64(n), 10), '\n')
		}
	}
	fault.Check(errors.Join(os.WriteFile(path, text, 0o666), g.Close()))
}

// mpirun returns a command that launches a job on several ranks, using only this machine's shared memory and
// loopback.
func mpirun(ranks int, words ...string) *exec.Cmd {
	return exec.Command("mpirun", append(strings.Fields(fmt.Sprint(
		"--allow-run-as-root --oversubscribe --bind-to none --mca pml ob1 ",
		"--mca btl self,vader --mca oob_tcp_if_include lo ",
		"--mca btl_vader_single_copy_mechanism none -np ", ranks)), words...)...)
}

// field returns a figure of a Graph500 report.
func field(report, name string) float64 {
	pattern := `(?m)^\s*` + strings.ReplaceAll(name, " ", `\s+`) + `:[\s!]*([\d.e+-]+)`
	return numbers(regexp.MustCompile(pattern), report)[0]
}

func mteps(report, kernel string) float64 { return field(report, kernel+" harmonic_mean_TEPS") / 1e6 }

// graph500 returns a contest between "pregel graph500", as command starts it, and the reference code. Neither side
// validates. Without the reference code there is no contest.
func (b *bench) graph500(kernel, where, target string, command func(words ...string) *exec.Cmd) []contest {
	if b.reference == "" {
		return nil
	}
	scale := fmt.Sprint(b.scale - 2)
	figure := func(cmd *exec.Cmd) float64 {
		cmd.Env = append(os.Environ(), "SKIP_VALIDATION=1")
		return mteps(once(b.round.logs, cmd.String(), func() string { return execute(cmd).log }), kernel)
	}
	return []contest{{
		title: "Graph500 " + strings.ToUpper(kernel) + where + ", scale " + scale,
		peer:  "the reference, 2 ranks", target: target,
		unit: func(x float64) string { return fmt.Sprintf("%.0f MTEPS", x) },
		measure: func() (ours, theirs float64) {
			return figure(command("graph500", "--no-validate", "--scale", scale, "--spill-dir", b.dir)),
				figure(mpirun(2, filepath.Join(b.reference, "graph500_reference_bfs_sssp"), scale))
		},
	}}
}

// scales prints validated Graph500 runs of growing size.
func (b *bench) scales() {
	heading("Scale", "Keys", "BFS", "SSSP", "Construction", "Peak RssAnon")
	for scale := b.scale - 6; scale <= b.scale+2; scale += 2 {
		keys := min(64, max(4, 16>>max(scale-20, 0)))
		runs := several(b.repeat, func() outcome {
			return b.pregel(fmt.Sprint("graph500 --scale ", scale, " --roots ", keys, " --spill-dir"), b.dir)
		})
		rate := func(kernel string) string {
			return spread(each(runs, func(o outcome) float64 { return mteps(o.log, kernel) }), "MTEPS")
		}
		construction := each(runs, func(o outcome) float64 { return field(o.log, "construction_time") })
		row(fmt.Sprint(scale), fmt.Sprint(keys), rate("bfs"), rate("sssp"),
			spread(construction, "s"), highestPeak(runs))
	}
}
