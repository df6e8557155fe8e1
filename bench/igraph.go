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
)

//go:embed igraph.py
var igraphScript string

// A specimen is a graph whose vertices have been renamed at random, from 0.
type specimen struct {
	name, path             string
	vertices, source, sink int
	edges                  int64
	directed, negative     bool
}

// An answer is a job's time, and a figure of its result.
type answer struct{ seconds, figure float64 }

// A duel is one job on one graph, by the medians of both sides.
type duel struct {
	specimen
	ours, theirs answer
}

// margin is our time over the most that it may be.
func (d duel) margin() float64 { return d.ours.seconds / (2*d.theirs.seconds + 0.05) }

var igraphJobs = []string{
	"bfs --source SOURCE", "sssp --source SOURCE", "apsp --sources SOURCE,SINK", "wcc", "scc", "mst", "pagerank --tolerance 1e-9", "betweenness", "closeness",
	"cdlp", "lcc", "triangles", "kcore", "leiden", "maxflow --source SOURCE --sink SINK --duplicates min", "connectivity --source SOURCE --sink SINK", "mincut",
}

func (b *bench) specimen(name string, g *graph.Graph, source, sink graph.ID) specimen {
	names := rand.New(rand.NewPCG(1, 2)).Perm(g.Vertices()) //nolint:gosec // repeatable by design
	s := specimen{
		name: name, vertices: g.Vertices(), source: names[source], sink: names[sink], edges: g.Edges(), directed: g.Directed(), negative: g.Info().MinWeight < 0,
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

func (b *bench) specimens() (all []specimen) {
	ctx := context.Background()
	for _, s := range awkwardShapes {
		for _, n := range []int{2500, 100_000} {
			builder := graph.NewBuilder(graph.Options{Undirected: !s.directed})
			s.edges(n, rand.New(rand.NewPCG(1, 2)), func(u, v int, weight float64) { builder.AddEdge(uint64(u), uint64(v), weight) }) //nolint:gosec // likewise
			g, err := builder.Build(ctx)
			fault.Check(err)
			all = append(all, b.specimen(fmt.Sprint(s.name, " ", n), g, g.AtOrdinal(0), g.AtOrdinal(g.Vertices()-1)))
		}
	}
	files, _ := filepath.Glob(filepath.Join(os.Getenv("PREGEL_TESTDATA"), "graphs", "*")) // without the data there are none
	names := map[string]string{b.kronecker(18).path: "kron 18", b.generated("road", "grid --side 1000 --remove 0.2 --max-weight 1000", 0).path: "road 1000"}
	for _, path := range slices.Concat(slices.DeleteFunc(files, func(path string) bool { return strings.HasSuffix(path, ".tsv") }), slices.Sorted(maps.Keys(names))) {
		g, err := format.Read(ctx, path, format.Options{Options: graph.Options{Undirected: names[path] != ""}})
		fault.Check(err)
		source, sink, found := format.SourceAndSink(g)
		if !found {
			byDegree := slices.SortedStableFunc(g.All(), func(u, v graph.ID) int { return g.Degree(v, graph.Out) - g.Degree(u, graph.Out) })
			source, sink = byDegree[0], byDegree[g.Vertices()/10]
		}
		all = append(all, b.specimen(cmp.Or(names[path], filepath.Base(path)), g, source, sink))
	}
	return all
}

// jobsFor leaves out what is not defined on a graph, or would take either side minutes.
func (b *bench) jobsFor(s specimen) []string {
	return slices.DeleteFunc(slices.Clone(igraphJobs), func(args string) bool {
		name := strings.Fields(args)[0]
		needsPositive, cycles := name == "leiden" || name == "maxflow" || name == "mincut", s.negative && !strings.HasPrefix(s.name, "comb")
		return s.negative && needsPositive || cycles && (name == "sssp" || name == "apsp") || (name == "betweenness" || name == "closeness") && int64(s.vertices)*s.edges > 1e9 ||
			!b.rows.MatchString(name+", "+s.name)
	})
}

func (b *bench) duels(s specimen, jobs []string) map[string]duel {
	direction := map[bool]string{true: "--directed", false: "--undirected"}[s.directed]
	words := []string{"-c", igraphScript, s.path, strconv.Itoa(s.vertices), map[bool]string{true: "1", false: "0"}[s.directed], strconv.Itoa(s.source), strconv.Itoa(s.sink)}
	for _, args := range jobs {
		words = append(words, strings.Fields(args)[0])
	}
	lone := b.writtenBy(fmt.Sprint("vertices ", s.vertices), s.vertices, func(w io.Writer, v int) { _, _ = fmt.Fprintln(w, v) })
	answers := map[string]*[2][]answer{}
	for round := range b.repeat {
		for line := range strings.Lines(execute(exec.Command(b.python, words...)).log) {
			var name string
			var theirs answer
			if _, err := fmt.Sscan(line, &name, &theirs.seconds, &theirs.figure); err != nil {
				fault.Throwf("igraph on %s: %s", s.name, line)
			}
			args := input{source: strconv.Itoa(s.source), sink: strconv.Itoa(s.sink)}.expand(jobs[slices.Index(words[7:], name)])
			m := b.measure(args+" "+direction+" --vertices "+lone, s.path)
			if round == 0 {
				answers[name] = new([2][]answer)
			}
			answers[name][0] = append(answers[name][0], answer{m.Compute, m.Result[map[string]string{"leiden": "modularity", "maxflow": "flow", "mincut": "weight"}[name]]})
			answers[name][1] = append(answers[name][1], theirs)
		}
	}
	all := map[string]duel{}
	for name, sides := range answers {
		var middle [2]answer
		for i, side := range sides {
			middle[i] = slices.SortedFunc(slices.Values(side), func(a, b answer) int { return cmp.Compare(a.seconds, b.seconds) })[len(side)/2]
		}
		all[name] = duel{s, middle[0], middle[1]}
		if ours, theirs := middle[0].figure, middle[1].figure; name != "leiden" && math.Abs(ours-theirs) > 1e-9*theirs {
			fault.Throwf("%s on %s gives %v, and igraph %v", name, s.name, ours, theirs)
		}
		fmt.Fprintf(os.Stderr, "%s, %s: %.2f %v %v\n", name, s.name, all[name].margin(), middle[0], middle[1])
	}
	return all
}

// igraph is every program that igraph has too, on awkward shapes, on the public graphs and on two large ones.
func (b *bench) igraph() {
	if b.python == "" {
		fmt.Println("\n-python does not name a Python that has igraph, so there is no table of that.")
		return
	}
	byJob := map[string][]duel{}
	for _, s := range b.specimens() {
		if jobs := b.jobsFor(s); len(jobs) > 0 {
			for name, d := range b.duels(s, jobs) {
				byJob[name] = append(byJob[name], d)
			}
		}
	}
	heading("Program", "Graphs", "Over the limit", "Nearest to it", "Ours / igraph's there", "kron 18", "road 1000")
	both := func(d duel) string { return fmt.Sprintf("%.2g / %.2g s", d.ours.seconds, d.theirs.seconds) }
	for _, args := range igraphJobs {
		name := strings.Fields(args)[0]
		if all := byJob[name]; all != nil {
			worst, large := slices.MaxFunc(all, func(a, b duel) int { return cmp.Compare(a.margin(), b.margin()) }), map[string]string{}
			for _, d := range all {
				large[d.name] = both(d)
			}
			over := slices.DeleteFunc(slices.Clone(all), func(d duel) bool { return d.margin() <= 1 })
			row("`"+name+"`", strconv.Itoa(len(all)), strconv.Itoa(len(over)), worst.name, both(worst), large["kron 18"], large["road 1000"])
		}
	}
	if all := byJob["leiden"]; all != nil {
		share := func(d duel) float64 { return (d.ours.figure + 1e-9) / (d.theirs.figure + 1e-9) }
		worst := slices.MinFunc(all, func(a, b duel) int { return cmp.Compare(share(a), share(b)) })
		fmt.Printf("\nThe modularity of leiden is at least %.1f%% of igraph's, which is on %s.\n", 100*share(worst), worst.name)
	}
}
