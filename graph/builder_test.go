package graph_test

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"os"
	"slices"
	"strconv"
	"testing"

	"go.uber.org/goleak"

	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/internal/testing/testgraph"
	"github.com/pregel-go/pregel/internal/testing/testkit"
	"github.com/pregel-go/pregel/spill"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

// dump lists a graph's arcs on one side by name, in the graph's own order.
func dump(g *graph.Graph, side graph.Direction) (arcs []string) {
	for v := range graph.ID(g.Vertices()) {
		for u, weight := range g.EdgesOf(v, side) {
			ends := map[graph.Direction][2]graph.ID{graph.Out: {v, u}, graph.In: {u, v}}[side]
			arcs = append(arcs, fmt.Sprint(g.Name(ends[0]), " ", g.Name(ends[1]), " ", weight))
		}
	}
	return arcs
}

// model is what dump should give, in any order.
func model(spec testgraph.Spec, name func(int) string, policy graph.Duplicates) (arcs []string) {
	weights := map[[2]int][]float64{}
	for _, e := range spec.Edges {
		weights[[2]int{e.From, e.To}] = append(weights[[2]int{e.From, e.To}], e.Weight)
		if spec.Undirected && e.From != e.To {
			weights[[2]int{e.To, e.From}] = append(weights[[2]int{e.To, e.From}], e.Weight)
		}
	}
	for ends, all := range weights {
		slices.Sort(all)
		for ; len(all) > 1 && policy == graph.AddWeights; all = all[1:] {
			all[1] += all[0]
		}
		if policy == graph.KeepLightest {
			all = all[:1]
		}
		for _, weight := range all {
			arcs = append(arcs, fmt.Sprint(name(ends[0]), " ", name(ends[1]), " ", weight))
		}
	}
	return arcs
}

var namings = []func(int) string{
	strconv.Itoa,
	func(v int) string { return strconv.Itoa(1000 + 3*v) },
	func(v int) string { return strconv.FormatUint(uint64(v)*0x9e3779b97f4a7c15-1, 10) },
	func(v int) string {
		return []string{"", "0", "a long prefix that many share, é"}[(v+2)%3] + strconv.Itoa(v+1)
	},
}

func build(t *testing.T, spec testgraph.Spec, name func(int) string, o graph.Options) *graph.Graph {
	t.Helper()
	o.Undirected = spec.Undirected
	b := graph.NewBuilder(o)
	other := b.NewBatch()
	number := func(v int) (uint64, bool) {
		n, err := strconv.ParseUint(name(v), 10, 64)
		return n, err == nil && strconv.FormatUint(n, 10) == name(v)
	}
	for v := range spec.N {
		if n, ok := number(v); ok {
			other.AddVertex(n)
		} else {
			other.AddLabeledVertex([]byte(name(v)))
		}
	}
	for _, e := range spec.Edges {
		from, numbered := number(e.From)
		if to, too := number(e.To); numbered && too {
			b.AddEdge(from, to, e.Weight)
		} else {
			other.AddLabeledEdge([]byte(name(e.From)), []byte(name(e.To)), e.Weight)
		}
	}
	other.Flush()
	return testkit.Closing[*graph.Graph](t)(b.Build(t.Context()))
}

func TestBuilderMatchesAModel(t *testing.T) {
	testkit.Seeds(t, 120, func(t *testing.T, seed int) {
		spec, r := testgraph.Random(seed, 700), testkit.Rand(seed)
		name, policy := namings[r.IntN(4)], graph.Duplicates(r.IntN(3))
		scale := []float64{1, 1, 0.25, -0.1, 1e5}[r.IntN(5)]
		for i := range spec.Edges {
			spec.Edges[i].Weight = spec.Edges[i].Weight*scale + 0
		}
		for i := 0; seed%4 == 1 && i < 300; i++ { // more repeats of one edge than a sorter holds
			spec.Edges = append(spec.Edges, testgraph.Edge{From: spec.N - 1, Weight: float64(i%3) / 10})
		}
		g := build(t, spec, name, graph.Options{Duplicates: policy, Workers: 1})
		want := slices.Sorted(slices.Values(model(spec, name, policy)))
		for _, side := range []graph.Direction{graph.Out, graph.In} {
			if got := slices.Sorted(slices.Values(dump(g, side))); !slices.Equal(got, want) {
				t.Fatalf("side %d:\n%q\nwant\n%q", side, got, want)
			}
		}
		checkNames(t, g, spec.N)
		if seed%2 == 0 {
			return
		}
		dir := t.TempDir()
		r.Shuffle(len(spec.Edges), func(i, j int) { spec.Edges[i], spec.Edges[j] = spec.Edges[j], spec.Edges[i] })
		stored := build(t, spec, name, graph.Options{Duplicates: policy, Workers: 3, Budget: spill.Always(dir)})
		info := stored.Info()
		info.Stored = !info.Stored
		if info != g.Info() || !slices.Equal(dump(stored, graph.Out), dump(g, graph.Out)) ||
			!slices.Equal(dump(stored, graph.In), dump(g, graph.In)) {
			t.Fatalf("built out of core, it differs:\n%+v\n%+v", stored.Info(), g.Info())
		}
		checkNames(t, stored, spec.N)
		testkit.Check(t, stored.Close())
		if left, _ := os.ReadDir(dir); len(left) > 0 {
			t.Errorf("scratch space is left: %v", left)
		}
	})
}

func checkNames(t *testing.T, g *graph.Graph, n int) {
	t.Helper()
	var names []string
	for v := range g.All() {
		if found, ok := g.Lookup(g.Name(v)); !ok || found != v || g.Ordinal(v) != len(names) {
			t.Fatalf("vertex %d, named %s, is found as %d", v, g.Name(v), found)
		}
		if !slices.IsSorted(g.Neighbors(v, graph.In)) || len(g.Neighbors(v, graph.Both)) != g.Degree(v, graph.Both) {
			t.Fatalf("vertex %s has the neighbours %v", g.Name(v), g.Neighbors(v, graph.Both))
		}
		names = append(names, g.Name(v))
	}
	sorted := slices.IsSortedFunc(names, func(a, b string) int {
		if g.Info().Labeled {
			return cmp.Compare(a, b)
		}
		return cmp.Or(len(a)-len(b), cmp.Compare(a, b))
	})
	if _, found := g.Lookup("99999"); found || !sorted || len(names) != n {
		t.Fatalf("the names are %q", names)
	}
}

func TestOrderFollowsSkewAndIgnoresRepeats(t *testing.T) {
	star := testgraph.Spec{N: 1000, Undirected: true}
	for v := range 999 {
		star.Edges = append(star.Edges, testgraph.Edge{From: v, To: 999, Weight: 1})
	}
	if g := star.Build(t); g.Name(0) != "999" {
		t.Errorf("a star starts with vertex %s, want its hub", g.Name(0))
	}
	path := testgraph.Path(1000)
	path.Edges = append(path.Edges, slices.Repeat(path.Edges[500:501], 5000)...)
	if g := path.Build(t); g.Name(0) != "0" || g.Info().Repeats != 5000 {
		t.Errorf("a path starts with vertex %s, after %d repeats", g.Name(0), g.Info().Repeats)
	}
}

func TestWeightsAreStoredAsNarrowlyAsIsExact(t *testing.T) {
	size := func(weight float64) int64 {
		g := testgraph.Spec{N: 2, Edges: []testgraph.Edge{{From: 0, To: 1, Weight: weight}}}.Build(t)
		for _, got := range g.EdgesOf(0, graph.Out) {
			if got != weight || math.Signbit(got) != (weight < 0) {
				t.Errorf("the weight %v came back as %v", weight, got)
			}
		}
		return g.Info().Bytes
	}
	sizes := map[float64]int64{255: 1, math.Copysign(0, -1): 1, 256: 2, 65536: 4, -1: 4, 0.5: 4, 0.1: 8, 1<<24 + 1: 8}
	for weight, want := range sizes {
		if got := (size(weight) - size(1)) / 2; got != want {
			t.Errorf("the weight %v takes %d bytes, want %d", weight, got, want)
		}
	}
}

func TestBuilderRefusals(t *testing.T) {
	for want, fill := range map[string]func(*graph.Builder){
		"must be finite":      func(b *graph.Builder) { b.AddEdge(1, 2, math.NaN()) },
		"more than the limit": func(b *graph.Builder) { b.AddRange(0, 1<<32) },
		"needs at least":      func(b *graph.Builder) { b.AddRange(0, 1<<30) },
		"more than a float64": func(b *graph.Builder) { b.AddEdge(1, 2, 1e308); b.AddEdge(1, 2, 1e308) },
		"already been used":   func(b *graph.Builder) { _ = b.Discard() },
	} {
		b := graph.NewBuilder(graph.Options{Duplicates: graph.AddWeights, Budget: spill.NewBudget(64<<20, t.TempDir())})
		fill(b)
		_, err := b.Build(t.Context())
		testkit.Fails(t, err, want)
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	b := graph.NewBuilder(graph.Options{})
	b.AddEdge(1, 2, 1)
	if _, err := b.Build(ctx); !errors.Is(err, context.Canceled) {
		t.Errorf("a cancelled build gave %v", err)
	}
}

func ExampleBuilder() {
	b := graph.NewBuilder(graph.Options{Undirected: true})
	b.AddLabeledEdge([]byte("Oslo"), []byte("Bergen"), 463)
	b.AddLabeledEdge([]byte("Bergen"), []byte("Oslo"), 305) // a repeat: the lighter is kept
	g, err := b.Build(context.Background())
	if err != nil {
		panic(err)
	}
	defer g.Close()
	for v := range g.All() {
		for u, weight := range g.EdgesOf(v, graph.Out) {
			fmt.Println(g.Name(v), g.Name(u), weight)
		}
	}
	// Output:
	// Bergen Oslo 305
	// Oslo Bergen 305
}
