package main

import (
	"cmp"
	"context"
	_ "embed"
	"fmt"
	"io"
	"maps"
	"math"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/graph/format"
	"github.com/pregel-go/pregel/internal/base/fault"
	"github.com/pregel-go/pregel/programs/toposort"
)

//go:embed igraph.py
var igraphScript string

// A testGraph is a graph whose vertices have been renumbered at random, from 0.
type testGraph struct {
	name, path                  string
	vertices, source, sink      int
	edges                       int64
	directed, negative, acyclic bool
}

// An answer is a job's time, and a figure of its result.
type answer struct{ seconds, figure float64 }

// A comparison holds the median answers of pregel and of igraph for one job on one graph.
type comparison struct {
	testGraph
	ours, theirs answer
}

// margin returns pregel's time as a share of its limit, which is twice igraph's time plus 50 ms.
func (d comparison) margin() float64 { return d.ours.seconds / (2*d.theirs.seconds + 0.05) }

var igraphJobs = []string{
	"bfs --source SOURCE", "sssp --source SOURCE", "apsp --sources SOURCE,SINK", "wcc",
	"scc", "mst", "pagerank --tolerance 1e-9", "betweenness", "closeness",
	"cdlp", "lcc", "triangles", "kcore", "leiden",
	"maxflow --source SOURCE --sink SINK --duplicates min", "connectivity --source SOURCE --sink SINK", "mincut",
	"cycles --max-length 4", "toposort", "walks --length 20 --per-vertex 1",
}

func (b *bench) testGraph(name string, g *graph.Graph, source, sink graph.ID) testGraph {
	names := rand.New(rand.NewPCG(1, 2)).Perm(g.Vertices()) //nolint:gosec // repeatable by design
	s := testGraph{
		name: name, vertices: g.Vertices(), source: names[source], sink: names[sink],
		edges: g.Edges(), directed: g.Directed(), negative: g.Info().MinWeight < 0,
	}
	if sorted, err := toposort.Sort(context.Background(), g); err == nil {
		s.acyclic = true
		fault.Check(sorted.Close())
	}
	s.path = b.writtenBy("renamed "+name, g.Vertices(), func(w io.Writer, v int) {
		for u, weight := range g.EdgesOf(graph.ID(v), graph.Out) {
			if g.Directed() || graph.ID(v) <= u {
				_, _ = fmt.Fprintln(w, names[v], names[u], weight)
			}
		}
	})
	fault.Check(g.Close())
	return s
}

func (b *bench) testGraphs() (all []testGraph) {
	ctx := context.Background()
	for _, s := range awkwardShapes {
		for _, n := range []int{2500, 100_000} {
			builder := graph.NewBuilder(graph.Options{Undirected: !s.directed})
			random := rand.New(rand.NewPCG(1, 2)) //nolint:gosec // repeatable by design
			s.edges(n, random, func(u, v int, weight float64) { builder.AddEdge(uint64(u), uint64(v), weight) })
			g, err := builder.Build(ctx)
			fault.Check(err)
			all = append(all, b.testGraph(fmt.Sprint(s.name, " ", n), g, g.AtOrdinal(0), g.AtOrdinal(g.Vertices()-1)))
		}
	}
	// Without the public test data, the pattern matches no files.
	files, _ := filepath.Glob(filepath.Join(os.Getenv("PREGEL_TESTDATA"), "graphs", "*"))
	files = slices.DeleteFunc(files, func(path string) bool { return strings.HasSuffix(path, ".tsv") })
	names := map[string]string{
		b.kronecker(18).path: "kron 18",
		b.generated("road", "grid --side 1000 --remove 0.2 --max-weight 1000", 0).path: "road 1000",
	}
	for _, path := range slices.Concat(files, slices.Sorted(maps.Keys(names))) {
		g, err := format.Read(ctx, path, format.Options{Options: graph.Options{Undirected: names[path] != ""}})
		fault.Check(err)
		source, sink, found := format.SourceAndSink(g)
		if !found {
			byDegree := slices.SortedStableFunc(g.All(), func(u, v graph.ID) int {
				return g.Degree(v, graph.Out) - g.Degree(u, graph.Out)
			})
			source, sink = byDegree[0], byDegree[g.Vertices()/10]
		}
		all = append(all, b.testGraph(cmp.Or(names[path], filepath.Base(path)), g, source, sink))
	}
	return all
}

// jobsFor returns the jobs to run on a graph. It leaves out any job that is not defined on the graph, or that would
// take either side minutes.
func (b *bench) jobsFor(s testGraph) []string {
	return slices.DeleteFunc(slices.Clone(igraphJobs), func(args string) bool {
		name := strings.Fields(args)[0]
		needsPositive := name == "leiden" || name == "maxflow" || name == "mincut" || name == "walks"
		negativeCycles := s.negative && !strings.HasPrefix(s.name, "comb")
		undefined := s.negative && needsPositive || negativeCycles && (name == "sssp" || name == "apsp")
		tooSlow := (name == "betweenness" || name == "closeness") && int64(s.vertices)*s.edges > 1e9
		undefined = undefined || name == "toposort" && !s.acyclic
		tooSlow = tooSlow || name == "cycles" && s.edges > 10*int64(s.vertices)
		return undefined || tooSlow || !b.rows.MatchString(name+", "+s.name)
	})
}

func (b *bench) compareWithIgraph(s testGraph, jobs []string) map[string]comparison {
	direction := map[bool]string{true: "--directed", false: "--undirected"}[s.directed]
	words := []string{
		"-c", igraphScript, s.path, strconv.Itoa(s.vertices), map[bool]string{true: "1", false: "0"}[s.directed],
		strconv.Itoa(s.source), strconv.Itoa(s.sink),
	}
	for _, args := range jobs {
		words = append(words, strings.Fields(args)[0])
	}
	lone := b.writtenBy(fmt.Sprint("vertices ", s.vertices), s.vertices, func(w io.Writer, v int) {
		_, _ = fmt.Fprintln(w, v)
	})
	answers := map[string]*[2][]answer{}
	for round := range b.repeat {
		for line := range strings.Lines(execute(exec.Command(b.python, words...)).log) {
			var name string
			var theirs answer
			if _, err := fmt.Sscan(line, &name, &theirs.seconds, &theirs.figure); err != nil {
				fault.Throwf("igraph on %s: %s", s.name, line)
			}
			ends := input{source: strconv.Itoa(s.source), sink: strconv.Itoa(s.sink)}
			args := ends.expand(jobs[slices.Index(words[7:], name)])
			m := b.measure(args+" "+direction+" --vertices "+lone, s.path)
			if round == 0 {
				answers[name] = new([2][]answer)
			}
			figure := map[string]string{"leiden": "modularity", "maxflow": "flow", "mincut": "weight"}[name]
			answers[name][0] = append(answers[name][0], answer{m.Compute, m.Result[figure]})
			answers[name][1] = append(answers[name][1], theirs)
		}
	}
	all := map[string]comparison{}
	for name, sides := range answers {
		var middle [2]answer
		for i, side := range sides {
			byTime := func(a, b answer) int { return cmp.Compare(a.seconds, b.seconds) }
			middle[i] = slices.SortedFunc(slices.Values(side), byTime)[len(side)/2]
		}
		all[name] = comparison{s, middle[0], middle[1]}
		if ours, theirs := middle[0].figure, middle[1].figure; name != "leiden" && math.Abs(ours-theirs) > 1e-9*theirs {
			fault.Throwf("%s on %s gives %v, and igraph %v", name, s.name, ours, theirs)
		}
		fmt.Fprintf(os.Stderr, "%s, %s: %.2f %v %v\n", name, s.name, all[name].margin(), middle[0], middle[1])
	}
	return all
}

// igraph compares every program that igraph also has, on awkward shapes, on the public graphs and on two large
// graphs.
func (b *bench) igraph() {
	if b.python == "" {
		fmt.Println("\n-python does not name a Python that has igraph, so there is no table of that.")
		return
	}
	byJob := map[string][]comparison{}
	for _, s := range b.testGraphs() {
		if jobs := b.jobsFor(s); len(jobs) > 0 {
			for name, d := range b.compareWithIgraph(s, jobs) {
				byJob[name] = append(byJob[name], d)
			}
		}
	}
	heading("Program", "Graphs", "Over the limit", "Nearest to it", "Ours / igraph's there", "kron 18", "road 1000")
	both := func(d comparison) string { return fmt.Sprintf("%.2g / %.2g s", d.ours.seconds, d.theirs.seconds) }
	for _, args := range igraphJobs {
		name := strings.Fields(args)[0]
		if all := byJob[name]; all != nil {
			worst := slices.MaxFunc(all, func(a, b comparison) int { return cmp.Compare(a.margin(), b.margin()) })
			large := map[string]string{}
			for _, d := range all {
				large[d.name] = both(d)
			}
			over := slices.DeleteFunc(slices.Clone(all), func(d comparison) bool { return d.margin() <= 1 })
			row("`"+name+"`", strconv.Itoa(len(all)), strconv.Itoa(len(over)), worst.name,
				both(worst), large["kron 18"], large["road 1000"])
		}
	}
	if all := byJob["leiden"]; all != nil {
		share := func(d comparison) float64 { return (d.ours.figure + 1e-9) / (d.theirs.figure + 1e-9) }
		worst := slices.MinFunc(all, func(a, b comparison) int { return cmp.Compare(share(a), share(b)) })
		fmt.Printf("\nThe modularity of leiden is at least %.1f%% of igraph's, which is on %s.\n",
			100*share(worst), worst.name)
	}
}
