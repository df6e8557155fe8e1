package build_test

import (
	"cmp"
	"math"
	"slices"
	"testing"

	"github.com/pregel-go/pregel/internal/base/opaque"
	"github.com/pregel-go/pregel/internal/storage/build"
	"github.com/pregel-go/pregel/internal/storage/column"
	"github.com/pregel-go/pregel/internal/storage/csr"
	"github.com/pregel-go/pregel/internal/storage/naming"
	"github.com/pregel-go/pregel/internal/testing/testkit"
	"github.com/pregel-go/pregel/spill"
)

type edge struct {
	from, to uint64
	weight   float64
}

func add(b *build.Batch, e edge) {
	b.MakeRoom()
	b.Ends = append(b.Ends, e.from, e.to)
	b.Weights = append(b.Weights, e.weight)
}

func newInput(t *testing.T, budget *spill.Budget) *build.Input {
	return testkit.Closing[*build.Input](t)(build.NewInput(budget), nil)
}

func finish(t *testing.T, b *build.Batch, o build.Options) *csr.Graph {
	t.Helper()
	b.Flush()
	hidden, err := b.Input.Build(t.Context(), o)
	testkit.Check(t, err)
	return testkit.Closing[*csr.Graph](t)(opaque.Open(hidden), nil)
}

func graphOf(t *testing.T, budget *spill.Budget, o build.Options, edges []edge) *csr.Graph {
	t.Helper()
	b := newInput(t, budget).NewBatch()
	for _, e := range edges {
		add(&b, e)
	}
	return finish(t, &b, o)
}

func roomy(t *testing.T) *spill.Budget { return spill.NewBudget(1<<30, t.TempDir()) }

func compare(a, b edge) int {
	return cmp.Or(cmp.Compare(a.from, b.from), cmp.Compare(a.to, b.to), cmp.Compare(a.weight, b.weight))
}

// arcsOf returns the out-arcs of a graph by the names of their ends, sorted.
func arcsOf(g *csr.Graph) (arcs []edge) {
	c := csr.NewCursor(g)
	name := func(v uint32) uint64 { return g.Names.Number(g.Names.Ordinal(v)) }
	for v := range uint32(g.Vertices) {
		for u, weight := range csr.Arcs[uint32](func() (uint32, []csr.Tile, []csr.Tile) { return c.Weighted(v, 1) }) {
			arcs = append(arcs, edge{name(v), name(u), weight})
		}
	}
	slices.SortFunc(arcs, compare)
	return arcs
}

func TestTheGraphDependsOnTheEdgesAlone(t *testing.T) {
	// The three spacings of the ids are numbered as a range, by a bitmap and by search.
	kinds := map[uint64]naming.Kind{1: naming.Consecutive, 5: naming.Numbers, 1 << 50: naming.Numbers}
	for spacing, kind := range kinds {
		const vertices = 300
		r := testkit.Rand(1)
		var edges []edge
		for i := range uint64(build.BatchSize + 500) {
			edges = append(edges, edge{7 + i%vertices*spacing, 7 + r.Uint64N(vertices)*spacing, float64(r.IntN(9)) / 4})
		}
		o := build.Options{Directed: true, Duplicates: build.KeepAll, Workers: 1}
		resident := graphOf(t, roomy(t), o, edges)
		slices.SortFunc(edges, compare)
		o.Workers = 3
		stored := graphOf(t, spill.Always(t.TempDir()), o, edges)
		if resident.Stored() || !stored.Stored() || resident.Fingerprint != stored.Fingerprint {
			t.Errorf("spacing %d: want one graph in memory, and the same graph in a store", spacing)
		}
		for _, g := range []*csr.Graph{resident, stored} {
			if g.Vertices != vertices || g.Naming.Kind != kind || !slices.Equal(arcsOf(g), edges) {
				t.Errorf("spacing %d: the edges have changed, or the summary is wrong: %+v", spacing, g.Summary)
			}
		}
	}
}

func TestRepeatedEdgesFollowThePolicy(t *testing.T) {
	edges := []edge{{1, 2, 5}, {2, 1, 3}, {2, 2, 1}}
	for policy, want := range map[string][]edge{
		build.KeepLightest: {{1, 2, 3}, {2, 1, 3}, {2, 2, 1}},
		build.AddUp:        {{1, 2, 8}, {2, 1, 8}, {2, 2, 1}},
		build.KeepAll:      {{1, 2, 3}, {1, 2, 5}, {2, 1, 3}, {2, 1, 5}, {2, 2, 1}},
	} {
		g := graphOf(t, roomy(t), build.Options{Duplicates: policy}, edges)
		if got := arcsOf(g); !slices.Equal(got, want) || g.Repeats != 1 || g.SelfLoops != 1 {
			t.Errorf("%s: got %v with %d repeats and %d loops, want %v", policy, got, g.Repeats, g.SelfLoops, want)
		}
	}
}

func TestOnlySkewedDegreesReorderTheVertices(t *testing.T) {
	var path, star []edge
	for v := range uint64(99) {
		path = append(path, edge{v, v + 1, 1})
		star = append(star, edge{v, 99, 1})
	}
	o := build.Options{Duplicates: build.KeepLightest}
	if graphOf(t, roomy(t), o, path).Reordered {
		t.Error("a path has lost the order of its names")
	}
	if g := graphOf(t, roomy(t), o, star); !g.Reordered || g.Names.Ordinal(0) != 99 || g.MaxDegree != 99 {
		t.Errorf("a star starts with the ordinal %d, want its hub", g.Names.Ordinal(0))
	}
}

func TestOneLabelMakesEveryNameText(t *testing.T) {
	in := newInput(t, roomy(t))
	in.AddRange(9, 2)
	numbers, text := in.NewBatch(), in.NewBatch()
	add(&numbers, edge{2, 10, 1})
	numbers.Flush()
	text.Labeled = true
	add(&text, edge{text.Labels.Add([]byte("a")), text.Labels.Add([]byte("2")), 1})
	g := finish(t, &text, build.Options{Duplicates: build.KeepLightest})
	var got []string
	for ordinal := range uint32(g.Vertices) {
		got = append(got, string(g.Names.Append(nil, ordinal)))
	}
	if want := []string{"10", "2", "9", "a"}; !slices.Equal(got, want) || g.Edges != 2 || g.Isolated != 1 {
		t.Errorf("got the names %q, %d edges and %d isolated vertices", got, g.Edges, g.Isolated)
	}
}

func TestCellsFollowTheirEdgesToBothSides(t *testing.T) {
	const vertices = 100
	for _, budget := range []*spill.Budget{roomy(t), spill.Always(t.TempDir())} {
		b := newInput(t, budget).NewBatch()
		field := b.Input.Field("tail", true)
		for _, v := range testkit.Rand(1).Perm(vertices) {
			add(&b, edge{uint64(v), uint64(v+1) % vertices, 1})
			if v%3 != 0 {
				b.Set(field, &column.Cell{Kind: column.Int, Int: int64(v)})
			}
		}
		g := finish(t, &b, build.Options{Directed: true, Duplicates: build.KeepAll})
		tails := g.FindColumn("tail", true)
		for v := range uint32(vertices) {
			for side, end := range []uint32{csr.Out: v, csr.In: (v + 1) % vertices} {
				var c column.Cell
				tails.Arrays[side].Read(&c, g.FirstArc(csr.Side(side), g.Names.Index(end)))
				if missing := c.Kind == column.Missing; missing != (v%3 == 0) || !missing && c.Int != int64(v) {
					t.Fatalf("the edge from %d has the cell %+v on side %d", v, c, side)
				}
			}
		}
	}
}

func TestBadInputIsReportedByBuild(t *testing.T) {
	for message, fill := range map[string]func(b *build.Batch){
		"weights must be finite":  func(b *build.Batch) { add(b, edge{1, 2, math.NaN()}) },
		"are more than the limit": func(b *build.Batch) { b.Input.AddRange(0, 1<<32) },
		"is set before the edge": func(b *build.Batch) {
			b.Parse(b.Input.Field("x", true), []byte("1"), column.Plain)
		},
		"more than a float64 holds": func(b *build.Batch) {
			add(b, edge{1, 2, math.MaxFloat64})
			add(b, edge{1, 2, math.MaxFloat64})
		},
	} {
		b := newInput(t, roomy(t)).NewBatch()
		fill(&b)
		b.Flush()
		_, err := b.Input.Build(t.Context(), build.Options{Duplicates: build.AddUp})
		testkit.Fails(t, err, message)
	}
}
