package catalog_test

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"runtime/debug"
	"slices"
	"strconv"
	"strings"
	"sync"
	"testing"

	"github.com/spf13/cobra"

	"github.com/pregel-go/pregel/bsp"
	"github.com/pregel-go/pregel/cli"
	"github.com/pregel-go/pregel/cmd/pregel/internal/catalog"
	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/internal/command/console"
	"github.com/pregel-go/pregel/internal/engine/exchange"
	"github.com/pregel-go/pregel/internal/testing/testgraph"
	"github.com/pregel-go/pregel/internal/testing/testkit"
	"github.com/pregel-go/pregel/spill"
)

// invocations is how the suite runs each program. Every program must be here.
var invocations = map[string][]string{
	"bfs": {"--source 0", "--source 0 --max-depth 3"},
	"sssp": {
		"--source 0", "--source 0 --method bellman-ford", "--source 0 --targets 5,77",
		"--source 0 --targets 5,77 --paths",
	},
	"pagerank": {
		"--iterations 5", "--tolerance 0.01", "--iterations 5 --weighted", "--iterations 5 --personalize 3,50",
	},
	"mst": {""},
	"steiner": {
		"--terminals 0,9,33,50,77,98", "--terminals 0,9,33,50,77,98 --method kmb --batch 4",
		"--terminals 0,9,33,50,77,98 --method grow --starts 2", "--terminals 0,9,33,50,77,98 --method tree",
		"--terminals 0,9,33,50,77,98 --method descent", "--terminals 0,9,33,50,77,98 --method kmb-each",
	},
	"wcc":             {""},
	"scc":             {"", "--method vertex"},
	"apsp":            {"--sources 0,5,77", "--sources 0,5,77 --method floyd", "--sources 0,5,77 --method vertex"},
	"betweenness":     {"--samples 2", "--samples 2 --method vertex"},
	"stress":          {"--samples 2 --weighted", "--samples 2 --weighted --method vertex"},
	"closeness":       {"--samples 70", "--samples 70 --method vertex"},
	"radiality":       {"--samples 3 --weighted", "--samples 3 --weighted --method vertex"},
	"cdlp":            {"--iterations 3"},
	"leiden":          {"", "--method vertex"},
	"kcore":           {""},
	"lcc":             {""},
	"triangles":       {""},
	"truss":           {""},
	"similar":         {"--k 3", "--k 2 --measure adamic-adar --neighbors in", "--measure overlap"},
	"independent-set": {""},
	"dominating-set":  {""},
	"vertex-cover":    {""},
	"matching":        {""},
	"coloring":        {"--interchange"},
	"maxflow":         {"--source 1 --sink 14", "--source 1 --sink 14 --method vertex"},
	"connectivity":    {"--source 1 --sink 14", "--source 1 --sink 14 --method vertex"},
	"mincut":          {"", "--trials 2"},
	"cycles":          {"--max-length 5", "--max-length 6 --increasing weight"},
	"toposort":        {""},
	"walks":           {"--length 5 --per-vertex 2", "--length 4 --per-vertex 2 --p 0.5 --q 2"},
}

// suiteGraphs returns a skewed directed graph with real weights, an undirected
// grid with tied ones, and crumbs. Each has several blocks and a spine that
// joins its first 100 vertices.
func suiteGraphs() map[string]testgraph.Spec {
	r := testkit.Rand(7)
	skewed, grid, crumbs := testgraph.Spec{N: 300}, testgraph.Spec{N: 288, Undirected: true}, testgraph.Spec{N: 400}
	add := func(s *testgraph.Spec, from, to int, weight float64) {
		s.Edges = append(s.Edges, testgraph.Edge{From: from, To: to, Weight: weight})
	}
	for range 1500 {
		add(&skewed, r.IntN(1+r.IntN(1+r.IntN(300))), r.IntN(1+r.IntN(300)), 0.01+r.Float64())
	}
	for v := range grid.N - 12 {
		add(&grid, v, v+12, float64(1+r.IntN(3)))
		if v%12 != 11 && (v < 12 || r.IntN(5) > 0) {
			add(&grid, v, v+1, float64(1+r.IntN(3)))
		}
	}
	for v := 1; v < 100; v++ {
		add(&skewed, v/2, v, 2)
		add(&crumbs, v/2, v, 1)
		add(&crumbs, 100+r.IntN(300), 100+r.IntN(300), 1)
		add(&crumbs, 100+r.IntN(300), 100+r.IntN(300), 1)
	}
	return map[string]testgraph.Spec{"skewed": skewed, "grid": grid, "crumbs": crumbs}
}

// acyclic returns a graph without its self-loops, and with each edge leading to its greater end.
func acyclic(spec testgraph.Spec) testgraph.Spec {
	forward := testgraph.Spec{N: spec.N}
	for _, e := range spec.Edges {
		if e.From != e.To {
			e.From, e.To = min(e.From, e.To), max(e.From, e.To)
			forward.Edges = append(forward.Edges, e)
		}
	}
	return forward
}

// execute runs a program as the command line does, with further engine options
// for rank 0. The ranks, if there are several, are goroutines.
func execute(ctx context.Context, ranks int, program, args string, options ...bsp.Option) (string, error) {
	var out bytes.Buffer
	if ranks == 1 {
		err := newCommand(program, args, &out, options).ExecuteContext(ctx)
		return out.String(), err
	}
	errs := make([]error, ranks)
	var all sync.WaitGroup
	for rank, x := range exchange.Local(ranks) {
		cmd := newCommand(program, args, &out, options)
		all.Go(func() { _, errs[rank] = console.Spread(ctx, cmd, x) })
		options = nil
	}
	all.Wait()
	return out.String(), errors.Join(errs...)
}

func newCommand(program, args string, out io.Writer, options []bsp.Option) *cobra.Command {
	all := catalog.All()
	command := all[slices.IndexFunc(all, func(c *cli.Command) bool { return c.Name == program })]
	run := command.Run
	command.Run = func(ctx context.Context, job *cli.Job) (*cli.Answer, error) {
		job.Options = slices.Concat(job.Options, options)
		return run(ctx, job)
	}
	cmd := command.Cobra()
	cmd.SilenceUsage = true
	cmd.SetArgs(strings.Fields(args))
	cmd.SetOut(out)
	cmd.SetErr(io.Discard)
	return cmd
}

// rounding is the programs that add up floating-point messages, whose last digits
// may differ on several ranks.
var rounding = map[string]bool{"pagerank": true}

func nearlyEqual(got, want string) bool {
	return slices.EqualFunc(strings.Fields(got), strings.Fields(want), func(a, b string) bool {
		x, _ := strconv.ParseFloat(a, 64)
		y, _ := strconv.ParseFloat(b, 64)
		return a == b || math.Abs(x/y-1) <= 1e-12
	})
}

// In a thorough run, every invocation runs on every graph in memory. The modes that use the disk are
// slow, so each invocation has them on one graph, in turn. A quick run has only that graph,
// and those modes for a quarter of the invocations.
func TestEveryProgramGivesTheSameBytesInEveryMode(t *testing.T) {
	previous := debug.SetGCPercent(800) // thousands of small commands
	t.Cleanup(func() { debug.SetGCPercent(previous) })
	graphs, turn := suiteGraphs(), 0
	for _, command := range catalog.All() {
		if invocations[command.Name] == nil {
			t.Errorf("%s is not in the suite", command.Name)
		}
		names := []string{"skewed", "grid", "crumbs"}
		if command.Name == "mincut" {
			names = names[:2] // crumbs have no cut to print
		}
		for _, args := range invocations[command.Name] {
			turn++
			names := names
			if strings.Contains(args, "--increasing") {
				names = names[:1] // The other graphs have too few distinct weights.
			}
			for i, name := range names {
				onDisk := i == turn%len(names)
				if !testkit.Thorough() {
					if !onDisk {
						continue
					}
					onDisk = turn%4 == 0
				}
				t.Run(name+"/"+command.Name+" "+args, func(t *testing.T) {
					t.Parallel()
					spec := graphs[name]
					if command.Name == "toposort" {
						spec = acyclic(spec)
					}
					compareModes(t, spec, command, args, onDisk)
				})
			}
		}
	}
}

// scattered returns a graph whose edges lead from each block to all the others. It has a giant component and a few
// crumbs, and then a path with shuffled names through so many further vertices.
func scattered(path int, undirected bool) testgraph.Spec {
	const n = 3000
	r := testkit.Rand(path)
	spec, names := testgraph.Spec{N: n + path, Undirected: undirected}, r.Perm(n+path)
	add := func(from, to int) {
		spec.Edges = append(spec.Edges, testgraph.Edge{From: names[from], To: names[to], Weight: r.Float64()})
	}
	for range 3 * n {
		add(r.IntN(n-20), r.IntN(n-20))
	}
	for range 15 {
		add(n-1-r.IntN(20), n-1-r.IntN(20))
	}
	for v := n + 1; v < n+path; v++ {
		add(v-1, v)
	}
	return spec
}

// On a graph without locality, a small budget has these programs go by messages, which take other supersteps.
func TestMethodsThatFollowTheBudgetGiveTheSameBytes(t *testing.T) {
	for _, command := range catalog.All() {
		if command.Name != "wcc" && command.Name != "mst" {
			continue
		}
		for name, spec := range map[string]testgraph.Spec{"crumbs": scattered(0, false), "path": scattered(300, true)} {
			t.Run(name+"/"+command.Name, func(t *testing.T) {
				t.Parallel()
				if ample, small := compareModes(t, spec, command, "", true); ample == small {
					t.Errorf("both budgets took %d supersteps, and so the same method", ample)
				}
			})
		}
	}
}

// compareModes returns the supersteps with an ample budget, and with a small budget if onDisk is set.
func compareModes(
	t *testing.T, spec testgraph.Spec, command *cli.Command, args string, onDisk bool,
) (ample, small int) {
	t.Helper()
	file := testkit.File(t, "graph.txt", spec.Text())
	store := t.TempDir()
	scratch := t.TempDir()
	if spec.Undirected {
		args += " --undirected"
	}
	want, err := execute(t.Context(), 1, command.Name, args+" --verify "+file,
		bsp.Observe(func(bsp.Step) { ample++ }))
	testkit.Check(t, err)
	if want == "" {
		t.Fatal("no output")
	}
	ranks, exact := 1, true
	same := func(mode string, options ...bsp.Option) {
		t.Helper()
		got, err := execute(t.Context(), ranks, command.Name, args+" "+mode, options...)
		if err != nil || got != want && (exact || !nearlyEqual(got, want)) {
			t.Fatalf("%s on %d ranks: the output differs (%v)", mode, ranks, err)
		}
	}
	for _, workers := range []int{1, 2, 3, 7} {
		for _, partitioner := range []string{"hash", "range"} {
			for _, delivery := range []bsp.Delivery{bsp.Automatic, bsp.Push, bsp.Pull} {
				same(fmt.Sprintf("--workers %d --partitioner %s %s", workers, partitioner, file), bsp.Deliver(delivery))
			}
		}
	}

	if !onDisk {
		return ample, 0
	}
	b := graph.NewBuilder(graph.Options{
		Undirected: spec.Undirected,
		Duplicates: command.Duplicates,
		Budget:     spill.Always(scratch),
		Store:      store,
	})
	for _, e := range spec.Edges {
		b.AddEdge(uint64(e.From), uint64(e.To), e.Weight)
	}
	testkit.Closing[*graph.Graph](t)(b.Build(t.Context()))
	tiny := spill.Always(scratch)
	supersteps := 0
	same("--workers 2 "+store, bsp.Memory(tiny), bsp.Observe(func(bsp.Step) { supersteps++ }))
	same("--workers 3 "+store, bsp.Memory(tiny), bsp.Deliver(bsp.Push))
	same("--workers 2 "+store, bsp.Memory(tiny), bsp.Deliver(bsp.Pull))
	if tiny.Spilled() == 0 && !strings.Contains(args, "grow") { // which has no values, and few messages
		t.Error("nothing was spilled")
	}

	// Crash twice, and go on each time with other workers, budgets and ranks.
	crashTwice := func(legs [3]int) {
		resume := fmt.Sprintf(" --checkpoint %s --checkpoint-every %d --resume ", t.TempDir(), max(1, supersteps/8))
		crash := errors.New("crash")
		for leg, mode := range []string{"--workers 3" + resume + store, "--workers 1" + resume + file} {
			ctx, cancel := context.WithCancelCause(t.Context())
			left := supersteps/3 + 1
			_, err := execute(ctx, legs[leg], command.Name, args+" "+mode, []bsp.Option{bsp.Memory(tiny), {}}[leg],
				bsp.Observe(func(bsp.Step) {
					left--
					if left < 0 {
						cancel(crash)
					}
				}))
			cancel(nil)
			if err != nil && !errors.Is(err, crash) {
				t.Fatalf("%s: %v", mode, err)
			}
		}
		again := 0
		ranks = legs[2]
		same("--workers 2"+resume+store, bsp.Observe(func(bsp.Step) { again++ }))
		if left, _ := os.ReadDir(scratch); len(left) > 0 || again >= supersteps && supersteps > 2 {
			t.Errorf("%d of %d supersteps were run after resuming, and %v is left", again, supersteps, left)
		}
	}
	crashTwice([3]int{1, 1, 1})

	exact = !rounding[command.Name]
	for i, mode := range []string{
		"--spill-dir " + scratch + " " + file, "--workers 2 --partitioner range " + store, store,
	} {
		ranks = 2 + i
		same(mode)
	}
	if supersteps != ample {
		same(store, bsp.Memory(tiny))
	}
	crashTwice([3]int{3, 1, 2})
	return ample, supersteps
}
