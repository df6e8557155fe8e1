package main

import (
	"fmt"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
)

// A job is one computation, with the arguments that ask pregel and GAP for it.
type job struct{ title, ours, gap string }

var (
	bfs        = job{"BFS", "bfs --source SOURCE", "bfs -r SOURCE"}
	sssp       = job{"SSSP", "sssp --source SOURCE", "sssp -r SOURCE -d DELTA"}
	pageRank   = job{"PageRank, 10 rounds", "pagerank --iterations 10", "pr_spmv -i 10 -t 0"}
	components = job{"Components", "wcc", "cc"}

	trialTime  = regexp.MustCompile(`Trial Time:\s*(\S+)`)
	loadTime   = regexp.MustCompile(`(?:Read|Build) Time:\s*(\S+)`)
	verifyTime = regexp.MustCompile(`verified \((\S+) s\)`)
)

func (b *bench) runGAP(args string, more ...string) string {
	words := strings.Fields(args)
	return execute(exec.Command(filepath.Join(b.gap, words[0]), append(words[1:], more...)...)).log
}

// gapTime times a job on the graph in GAP's own binary form.
func (b *bench) gapTime(j job, g input) float64 {
	convert, extension := "converter -s", ".sg"
	if j == sssp {
		convert, extension = "converter -s -w", ".wsg"
	}
	binary := b.made(filepath.Base(g.path)+extension, func(path string) { b.runGAP(convert, "-f", g.path, "-b", path) })
	args := strings.ReplaceAll(g.expand(j.gap), "DELTA", fmt.Sprint(g.delta))
	return median(numbers(trialTime, b.runGAP(args, "-f", binary, "-n", fmt.Sprint(b.repeat+1)))[1:])
}

// beside returns a contest between pregel and GAP on a job. Without GAP, the peer is the serial verifier.
func (b *bench) beside(j job, g input, target string) contest {
	title := j.title + ", " + g.name
	if b.gap == "" {
		return b.besideVerifier(title, j.ours, g)
	}
	measure := func() (ours, theirs float64) { return b.timed(j.ours, g).Compute, b.gapTime(j, g) }
	return contest{title: title, peer: "GAP " + strings.Fields(j.gap)[0], target: target, measure: measure}
}

func (b *bench) besideVerifier(title, args string, g input) contest {
	return contest{title: title, peer: "no peer given: serial verifier", measure: func() (ours, theirs float64) {
		m := b.timed(args+" --verify", g)
		return m.Compute, numbers(verifyTime, m.log)[0]
	}}
}

// speed prints the jobs that have a target.
func (b *bench) speed() {
	kron, smaller, road := b.kronecker(b.scale), b.kronecker(b.scale-2), b.road()
	contests := slices.Concat(
		[]contest{
			b.beside(bfs, kron, "0.5"), b.beside(sssp, kron, "0.6"), b.beside(pageRank, kron, "0.5"),
			b.beside(components, kron, "0.4"),
		},
		b.likeRoad(road),
		[]contest{b.forests(smaller), b.forests(road)},
		b.loading(smaller),
		b.graph500("bfs", "", "at least 25", b.command),
		b.graph500("sssp", "", "at least 7", b.command),
		[]contest{
			{
				title: "Writing the result of BFS, " + kron.name, peer: "our PageRank", target: "0.33",
				measure: func() (ours, theirs float64) {
					return b.timed(bfs.ours, kron).Write, b.timed(pageRank.ours, kron).Compute
				},
			},
			b.against("Weighted PageRank", "weighted-pagerank", "our unweighted", pageRank.ours, kron, "1.5"),
			b.against("Weighted PageRank", "weighted-pagerank", "our unweighted", pageRank.ours, road, "1.5"),
			b.queries(),
		})
	for _, j := range []job{bfs, sssp, pageRank, components} {
		contests = append(contests, b.firstRun(j, kron), b.firstRun(j, road))
	}
	for _, j := range []job{bfs, sssp, pageRank} {
		contests = append(contests,
			b.against(j.title+" on 2 workers", j.ours, "1 worker", j.ours+" --workers 1", kron, "0.59"))
	}
	b.tabulate(contests...)
}

// likeRoad returns the contests for the four basic jobs on a graph, with the targets of the road graph.
func (b *bench) likeRoad(g input) []contest {
	return []contest{
		b.beside(bfs, g, "1.0"), b.beside(sssp, g, "1.0"), b.beside(pageRank, g, "1.5"),
		b.beside(components, g, "2.0"),
	}
}

func (b *bench) loading(g input) []contest {
	if b.gap == "" {
		return nil
	}
	measure := func() (ours, theirs float64) {
		times := numbers(loadTime, b.runGAP("sssp -s -n 0 -f", g.path))
		return b.measure("wcc --undirected", g.path).Load, times[0] + times[1]
	}
	return []contest{{title: "Read and build, " + g.name, peer: "GAP sssp -f", target: "0.4", measure: measure}}
}

func (b *bench) firstRun(j job, g input) contest {
	title := "First run of " + j.title + ", " + g.name
	return contest{title: title, peer: "a warmed one", target: "1.4", measure: func() (ours, theirs float64) {
		m := b.timed(j.ours, g)
		return m.Repeats[0], m.Compute
	}}
}

// queries returns a contest between many short searches on a large grid and the same number on a small grid.
func (b *bench) queries() contest {
	onGrid := func(side string) float64 { return b.timed("queries", b.generated("", "grid --side "+side, 0)).Compute }
	return contest{
		title: "1,000 paths of 6 hops, grid of 4,000,000", peer: "on 40,000", target: "3",
		measure: func() (ours, theirs float64) { return onGrid("2000"), onGrid("200") },
	}
}

// shapes prints the basic jobs on other graphs, to show that nothing is tuned to one graph.
func (b *bench) shapes() {
	contests := b.likeRoad(b.uniform())
	if streets, found := b.newYork(); found {
		contests = append(contests, b.likeRoad(streets)...)
	}
	b.tabulate(contests...)
}

// users prints the times of programs whose messages are arrays and slices.
func (b *bench) users() {
	streets, found := b.newYork()
	if !found {
		streets = b.generated("road of 500 × 500", "grid --side 500 --remove 0.2", 0)
	}
	var contests []contest
	for _, g := range []input{b.kronecker(b.scale - 2), streets} {
		contests = append(contests,
			b.against("16 floats summed by `Combine`", "vectors", "our PageRank", pageRank.ours, g, ""),
			b.against("The same by `CombineInPlace`", "vectors-in-place", "our PageRank", pageRank.ours, g, ""))
	}
	walks := b.against("Walks of 40 steps under 64 MiB", "walks --memory 64MiB", "in memory", "walks", streets, "")
	trails := b.against("Trails with strings under 128 MiB", "trails --memory 128MiB", "in memory", "trails",
		b.kronecker(max(b.scale-6, 4)), "2")
	b.tabulate(append(contests, walks, trails)...)
}

// extremes prints the times on graphs that would break an engine with a high cost for each superstep, or a limit
// for each vertex.
func (b *bench) extremes() {
	path := b.written("path of 1,000,000", 999_999, func(i int) (int, int, int) { return i, i + 1, 1 })
	star := b.written("star of 10,000,000", 10_000_000, func(i int) (int, int, int) { return i + 1, 0, 1 })
	heading("Job", "Supersteps", "Time")
	verified := func(title, args string, g input) {
		m := b.timed(args+" --verify", g)
		row(title+", "+g.name, fmt.Sprint(m.Supersteps), spread(m.Repeats[1:], "s"))
	}
	for _, g := range []input{path, star} {
		for _, j := range []job{bfs, components} {
			verified(j.title, j.ours, g)
		}
	}
	dense := b.written("4,000 vertices and 4,000,000 edges", 4_000_000, func(i int) (int, int, int) {
		return i / 1000, (i/1000 + 1 + i%1000) % 4000, 1 + i*7919%10007
	})
	verified("Spanning forest", "mst", dense)
}
