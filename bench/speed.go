package main

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"

	"github.com/pregel-go/pregel/graph"
)

// A job is one computation, as pregel and as GAP are asked for it.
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

// beside prints a job's time beside GAP's, or else beside the verifier's.
func (b *bench) beside(j job, g input, target ...string) {
	title := j.title + ", " + g.name
	if b.gap == "" {
		b.besideVerifier(title, j.ours, g, target...)
		return
	}
	ours, peer := b.timed(j.ours, g).Compute, b.gapTime(j, g)
	row(append([]string{title, seconds(ours), "GAP " + strings.Fields(j.gap)[0], seconds(peer), ratio(ours, peer)}, target...)...)
}

func (b *bench) besideVerifier(title, args string, g input, target ...string) {
	m := b.timed(args+" --verify", g)
	serial := numbers(verifyTime, m.log)[0]
	cells := []string{title, seconds(m.Compute), "no peer given: serial verifier", seconds(serial), ratio(m.Compute, serial)}
	row(append(cells, make([]string, len(target))...)...)
}

// speed is the jobs that have a target.
func (b *bench) speed() {
	kron, road := b.kronecker(b.scale), b.road()
	heading("Job", "pregel", "Peer", "Peer's time", "Ratio", "Target")
	b.beside(bfs, kron, "1.0")
	b.beside(sssp, kron, "0.8")
	b.beside(pageRank, kron, "1.0")
	b.beside(components, kron, "1.0")
	b.beside(bfs, road, "1.25")
	b.beside(sssp, road, "1.25")
	b.loading(b.kronecker(b.scale - 2))
	b.forests(b.kronecker(b.scale - 2))
	b.forests(road)
}

func (b *bench) loading(g input) {
	title := "Read and build, " + g.name
	ours := medianOf(b.repeat, func() float64 { return b.measure("wcc --undirected", g.path).Load })
	if b.gap == "" {
		row(title, seconds(ours), "no peer given", "", "", "")
		return
	}
	peer := medianOf(b.repeat, func() float64 {
		times := numbers(loadTime, b.runGAP("sssp -s -n 0 -f", g.path))
		return times[0] + times[1]
	})
	row(title, seconds(ours), "GAP sssp -f", seconds(peer), ratio(ours, peer), "0.6")
}

// shapes is the same jobs on other graphs, to show what is not tuned for.
func (b *bench) shapes() {
	heading("Job", "pregel", "Peer", "Peer's time", "Ratio")
	b.beside(pageRank, b.road())
	b.beside(components, b.road())
	for _, j := range []job{bfs, sssp, pageRank, components} {
		b.beside(j, b.uniform())
	}
	if streets := filepath.Join(os.Getenv("PREGEL_TESTDATA"), "graphs", "NY.gr.gz"); os.Getenv("PREGEL_TESTDATA") != "" {
		g := read(input{path: streets})
		var edges [][3]int
		for v := range g.All() {
			for u, weight := range g.EdgesOf(v, graph.Out) {
				edges = append(edges, [3]int{g.Rank(v), g.Rank(u), int(weight)})
			}
		}
		newYork := b.written("New York", len(edges), func(i int) (int, int, int) { return edges[i][0], edges[i][1], edges[i][2] })
		b.beside(bfs, newYork)
		b.beside(sssp, newYork)
	}
}

// extremes is the shapes that break an engine with a cost per superstep or a limit per vertex.
func (b *bench) extremes() {
	path := b.written("path of 1,000,000", 999_999, func(i int) (int, int, int) { return i, i + 1, 1 })
	star := b.written("star of 10,000,000", 10_000_000, func(i int) (int, int, int) { return i + 1, 0, 1 })
	heading("Job", "Supersteps", "Time")
	for _, g := range []input{path, star} {
		for _, j := range []job{bfs, components} {
			m := b.timed(j.ours+" --verify", g)
			row(j.title+", "+g.name, fmt.Sprint(m.Supersteps), seconds(m.Compute))
		}
	}
	dense := b.written("4,000 vertices and 4,000,000 edges", 4_000_000, func(i int) (int, int, int) {
		return i / 1000, (i/1000 + 1 + i%1000) % 4000, 1 + i*7919%10007
	})
	m := b.timed("mst --verify", dense)
	row("Spanning forest, "+dense.name, fmt.Sprint(m.Supersteps), seconds(m.Compute))
}
