package graph_test

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"testing"
	"time"

	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/internal/testing/testgraph"
	"github.com/pregel-go/pregel/internal/testing/testkit"
	"github.com/pregel-go/pregel/spill"
)

// A reader is a column of the edges or of the vertices.
type reader[X, T any] interface {
	Of(X) T
	Has(X) bool
}

func open[X graph.Arc | graph.ID, T any](t *testing.T, g *graph.Graph, name string) reader[X, T] {
	t.Helper()
	var c any
	var err error
	if _, ofEdges := any(*new(X)).(graph.Arc); ofEdges {
		c, err = graph.OpenEdgeColumn[T](g, name)
	} else {
		c, err = graph.OpenVertexColumn[T](g, name)
	}
	testkit.Check(t, err)
	return c.(reader[X, T])
}

// rowReader returns what finds the serial number of an edge or a vertex, and checks its other cells by that.
func rowReader[X graph.Arc | graph.ID](t *testing.T, g *graph.Graph) func(X) (serial int64, present bool) {
	t.Helper()
	serial, sparse := open[X, int64](t, g, "serial"), open[X, int64](t, g, "sparse")
	amount, flag := open[X, float64](t, g, "amount"), open[X, bool](t, g, "flag")
	when, kind := open[X, time.Time](t, g, "when"), open[X, string](t, g, "kind")
	memo, vector := open[X, string](t, g, "memo"), open[X, [3]float32](t, g, "vector")
	return func(x X) (int64, bool) {
		got := testgraph.Cells{
			Serial: serial.Of(x), Sparse: sparse.Of(x), Amount: amount.Of(x), Flag: flag.Of(x),
			When: when.Of(x), Kind: kind.Of(x), Memo: memo.Of(x), Vector: vector.Of(x),
		}
		want, full := testgraph.Row{Serial: got.Serial}.Cells(), got.Serial%3 != 0
		has := []bool{sparse.Has(x), amount.Has(x), flag.Has(x), when.Has(x), kind.Has(x), memo.Has(x), vector.Has(x)}
		if got != want && fmt.Sprint(got) != fmt.Sprint(want) || slices.Contains(has, !full) {
			t.Fatalf("%v has %+v (%v), want %+v", x, got, has, want)
		}
		return got.Serial, serial.Has(x)
	}
}

func checkEdges(t *testing.T, g *graph.Graph, want map[[2]string][]testgraph.Row) {
	t.Helper()
	read := rowReader[graph.Arc](t, g)
	for _, d := range []graph.Direction{graph.Out, graph.In} {
		seen := map[[2]string]int{}
		for v := range g.All() {
			for a := range g.Arcs(v, d) {
				ends := [2]string{g.Name(a.From), g.Name(a.To)}
				serial, _ := read(a)
				rows, i := want[ends], seen[ends]
				if i >= len(rows) || rows[i].Serial != serial || rows[i].Weight != a.Weight {
					t.Fatalf("edge %d of %v is row %d of weight %v, want those of %v", i, ends, serial, a.Weight, rows)
				}
				seen[ends]++
			}
		}
		for ends, rows := range want {
			if seen[ends] != len(rows) {
				t.Fatalf("%v has %d edges, want %d", ends, seen[ends], len(rows))
			}
		}
	}
}

func checkVertices(t *testing.T, g *graph.Graph, table testgraph.Table) {
	t.Helper()
	read, want := rowReader[graph.ID](t, g), map[string]int64{}
	for _, row := range slices.Backward(table.Vertices) {
		want[table.Name(row.From)] = row.Serial
	}
	for v := range g.All() {
		if serial, present := read(v); serial != want[g.Name(v)] || present != (serial != 0) {
			t.Fatalf("vertex %s has row %d, want %d", g.Name(v), serial, want[g.Name(v)])
		}
	}
}

func homes(t *testing.T) []graph.Options {
	t.Helper()
	return []graph.Options{
		{Workers: 1},
		{Workers: 3, Store: filepath.Join(t.TempDir(), "store")},
		{Workers: 2, Budget: spill.Always(t.TempDir())},
	}
}

func TestColumnsStayWithTheirEdgesAndVertices(t *testing.T) {
	testkit.Seeds(t, 24, func(t *testing.T, seed int) {
		table := testgraph.RandomTable(seed, 20+300*(seed%5), []int{900, 50, 20_000}[seed/2%3])
		policy := graph.Duplicates((seed + 2) / 2 % 3)
		var first []graph.Column
		for _, o := range homes(t) {
			o.Duplicates = policy
			g := table.Build(t, o)
			checkEdges(t, g, table.Merged(policy))
			checkVertices(t, g, table)
			testkit.Check(t, g.Check(t.Context()))
			if first == nil {
				first = g.Columns()
			} else if !slices.Equal(first, g.Columns()) {
				t.Errorf("the columns are %v, and in memory %v", g.Columns(), first)
			}
		}
	})
}

func TestAHubsCellsCrossPagesAndTiles(t *testing.T) {
	for edges, o := range map[int]graph.Options{120_000: homes(t)[1], 2000: homes(t)[2]} {
		table := testgraph.Table{Vertices: []testgraph.Row{{Serial: 1}}}
		for i := range edges {
			table.Edges = append(table.Edges, testgraph.Row{From: i % 50 / 49, To: i % 5, Weight: 1, Serial: int64(i)})
		}
		o.Duplicates = graph.KeepAll
		checkEdges(t, table.Build(t, o), table.Merged(graph.KeepAll))
	}
}

func TestAColumnIsAsNarrowAsItsValuesAndLosesNothing(t *testing.T) {
	for _, c := range []struct {
		values []int64
		width  int64
	}{
		{[]int64{1, 255}, 1}, {[]int64{0, 255}, 2}, {[]int64{-1e12, 60_000 - 1e12}, 2}, {[]int64{0, 1 << 31}, 4},
		{[]int64{math.MinInt64, 0}, 8}, {[]int64{math.MinInt64, math.MaxInt64}, 8},
	} {
		b := graph.NewBuilder(graph.Options{})
		for i, n := range c.values {
			b.AddVertex(uint64(i))
			b.SetInt(b.VertexField("n"), n)
		}
		g := testkit.Closing[*graph.Graph](t)(b.Build(t.Context()))
		n := open[graph.ID, int64](t, g, "n")
		if got := []int64{n.Of(0), n.Of(1)}; !slices.Equal(got, c.values) || g.Columns()[0].Bytes != 2*c.width {
			t.Errorf("%v came back as %v, in %d bytes", c.values, got, g.Columns()[0].Bytes)
		}
	}
}

func TestAWrongNameOrTypeListsWhatThereIs(t *testing.T) {
	g := testgraph.RandomTable(0, 200, 400).Build(t, graph.Options{})
	_, err := graph.OpenEdgeColumn[float64](g, "amuont")
	testkit.Fails(t, err, `the edges have no column "amuont"`,
		`"amount" (float)`, `the vertices have`, `"vector" (vector of 3)`)
	_, err = graph.OpenVertexColumn[int](g, "amount")
	testkit.Fails(t, err, "cannot be read as int: it is float", `"when" (time)`)
	_, err = graph.OpenVertexColumn[uint8](g, "serial")
	testkit.Fails(t, err, "do not all fit")
	_, err = graph.OpenVertexColumn[[4]float64](g, "vector")
	testkit.Fails(t, err, "it is vector of 3")
	_, err = graph.OpenVertexColumn[map[int]int](g, "memo")
	testkit.Fails(t, err, "is read as a bool")

	b := graph.NewBuilder(graph.Options{})
	b.SetInt(b.EdgeField("early"), 1)
	_, err = b.Build(t.Context())
	testkit.Fails(t, err, `"early" is set before the edge`)
}

func TestWhatIsReadOutlivesTheGraph(t *testing.T) {
	table := testgraph.RandomTable(0, 200, 10)
	g := table.Build(t, homes(t)[1])
	v, _ := g.Lookup(table.Name(table.Vertices[0].From))
	memos := open[graph.ID, string](t, g, "memo")
	memo, vector := memos.Of(v), open[graph.ID, []float64](t, g, "vector").Of(v)
	testkit.Check(t, g.Close())
	if memo != "1é" || !slices.Equal(vector, []float64{1, 0, -0.5}) {
		t.Errorf("they are %q and %v", memo, vector)
	}
	testkit.Fails(t, func() (err error) { defer graph.Recover(&err); memos.Of(v); return nil }(), "after being closed")
}

func TestOnlyTheReadersOfAColumnMeetItsDamage(t *testing.T) {
	o := homes(t)[1]
	testkit.Check(t, testgraph.RandomTable(0, 20, 3000).Build(t, o).Close())
	logs, err := filepath.Glob(filepath.Join(o.Store, "*", "*", "*.vlog"))
	testkit.Check(t, err)
	for _, path := range logs {
		data, err := os.ReadFile(path)
		testkit.Check(t, err)
		testkit.Check(t, os.WriteFile(path, bytes.ReplaceAll(data, []byte("éé"), []byte("èé")), 0o600))
	}
	g := testkit.Closing[*graph.Graph](t)(graph.Open(o.Store, nil))
	without := func(name string) error {
		others := graph.Filter{Column: func(c graph.Column) bool { return c.Name != name }}
		sub, err := g.Subgraph(t.Context(), others, graph.Options{})
		if err == nil {
			err = sub.Close()
		}
		return err
	}
	memo, other, all := without("memo"), without("kind"), g.Check(t.Context())
	if memo != nil || !errors.Is(other, spill.ErrDamaged) || !errors.Is(all, spill.ErrDamaged) {
		t.Errorf("without the column: %v; with it: %v; checking: %v", memo, other, all)
	}
}
