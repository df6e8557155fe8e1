package cycles_test

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/pregel-go/pregel/bsp"
	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/graph/format"
	"github.com/pregel-go/pregel/internal/testing/testgraph"
	"github.com/pregel-go/pregel/internal/testing/testkit"
	"github.com/pregel-go/pregel/programs/cycles"
	"github.com/pregel-go/pregel/spill"
)

// table returns a graph from edges of the form "from,to,at", which are separated by spaces.
func table(t *testing.T, edges string, undirected bool) *graph.Graph {
	t.Helper()
	file := testkit.File(t, "edges.csv", "from,to,at\n"+strings.ReplaceAll(edges, " ", "\n")+"\n")
	return testkit.Closing[*graph.Graph](t)(format.Read(t.Context(), file, format.Options{
		Options: graph.Options{Undirected: undirected, Duplicates: graph.KeepAll}, Keep: []string{format.All},
	}))
}

// find returns the verified cycles, each as its names run together.
func find(t *testing.T, g *graph.Graph, o cycles.Options, options ...bsp.Option) (found []string) {
	t.Helper()
	rows := testkit.Closing[*bsp.Rows[cycles.Cycle]](t)(cycles.Find(t.Context(), g, o, options...))
	testkit.Check(t, cycles.Verify(g, o, rows))
	for row := range rows.All() {
		text := ""
		for _, v := range row.Vertices {
			text += g.Name(v)
		}
		found = append(found, text)
	}
	return found
}

func TestWhatCountsAsACycle(t *testing.T) {
	const mixed = "a,a,1 a,a,2 a,b,1 b,a,1 b,c,1 b,c,2 c,a,3 c,d,4 d,a,1"
	for _, c := range []struct {
		edges      string
		undirected bool
		options    cycles.Options
		want       string
	}{
		{mixed, false, cycles.Options{MaxLength: 1}, "a"},
		{mixed, false, cycles.Options{MaxLength: 3}, "a ab abc"},
		{mixed, false, cycles.Options{MaxLength: 9}, "a ab abc abcd"},
		{mixed, true, cycles.Options{MaxLength: 9}, "a abc abcd acd"},
		{mixed, true, cycles.Options{MaxLength: 2, Multigraph: true}, "a ab bc"},
		{mixed, false, cycles.Options{MaxLength: 9, Increasing: "at"}, "a abc"},
		{mixed, true, cycles.Options{MaxLength: 3, Increasing: "at", Multigraph: true}, "a abc bc dac"},
		{"a,b,0.5 b,c,-1.5 c,a,0.25", false, cycles.Options{MaxLength: 3, Increasing: "at"}, "bca"},
		{"a,b,1 b,a, b,c,2 c,b,3", false, cycles.Options{MaxLength: 2, Increasing: "at"}, "bc"},
		{"a,b,9007199254740993 b,a,9007199254740992", false, cycles.Options{MaxLength: 2, Increasing: "at"}, "ba"},
		{"a,b,9999-12-31 b,a,2024-01-01", false, cycles.Options{MaxLength: 2, Increasing: "at"}, "ba"},
		{
			"a,b,2024-01-01T10:00:00.002Z b,a,2024-01-01T10:00:00.001Z", false,
			cycles.Options{MaxLength: 2, Increasing: "at"}, "ba",
		},
	} {
		got := find(t, table(t, c.edges, c.undirected), c.options)
		slices.Sort(got)
		if strings.Join(got, " ") != c.want {
			t.Errorf("%s, undirected %t, %+v: the cycles are %v, not %s", c.edges, c.undirected, c.options, got, c.want)
		}
	}
}

func TestRandomGraphsAgreeWithTheVerifier(t *testing.T) {
	found := 0
	testkit.Seeds(t, 96, func(t *testing.T, seed int) {
		r := testkit.Rand(seed)
		n := 3 + r.IntN([]int{12, 200}[seed%2])
		var edges []string
		for range 2 * n {
			edges = append(edges, fmt.Sprint(r.IntN(1+r.IntN(n)), ",", r.IntN(n), ",", r.IntN(12)))
		}
		g := table(t, strings.Join(edges, " "), r.IntN(2) == 0)
		for _, column := range []string{"", "at"} {
			o := cycles.Options{MaxLength: 1 + r.IntN(7), Increasing: column, Multigraph: r.IntN(2) == 0}
			want := find(t, g, o, bsp.Workers(3))
			found += len(want)
			if seed%8 == 1 && !slices.Equal(find(t, g, o, bsp.Memory(spill.Always(t.TempDir()))), want) {
				t.Errorf("%+v: the cycles differ when they are spilled", o)
			}
		}
	})
	if found < 100 {
		t.Errorf("only %d cycles were found, which makes a poor test", found)
	}
}

// Each of these graphs has far too many paths to follow them all.
func TestPathsThatCannotReturnAreNotFollowed(t *testing.T) {
	const n = 50_000
	ladder, hub := testgraph.Spec{N: 182}, testgraph.Spec{N: n}
	for v := range 2 * (ladder.N - 2) {
		ladder.Edges = append(ladder.Edges, testgraph.Edge{From: v / 2, To: v/4*2 + 2 + v%2})
	}
	ladder.Edges = append(ladder.Edges, testgraph.Edge{From: ladder.N - 1, To: 0}) // Its cycles have 91 edges.
	for v := range n - 1 {
		hub.Edges = append(hub.Edges, testgraph.Edge{From: v, To: n - 1}, testgraph.Edge{From: n - 1, To: v})
	}
	for want, spec := range map[int64]testgraph.Spec{0: ladder, n - 1: hub} {
		rows := testkit.Closing[*bsp.Rows[cycles.Cycle]](t)(
			cycles.Find(t.Context(), spec.Build(t), cycles.Options{MaxLength: 90}))
		if rows.Len() != want {
			t.Errorf("there are %d cycles, not %d", rows.Len(), want)
		}
	}
}

func TestALongSearchCanBeInterrupted(t *testing.T) {
	var edges []string
	for i := range 30 * 30 {
		edges = append(edges, fmt.Sprint(i/30, ",", i%30, ",", i))
	}
	ctx, cancel := context.WithTimeout(t.Context(), 20*time.Millisecond)
	defer cancel()
	_, err := cycles.Find(ctx, table(t, strings.Join(edges, " "), false), cycles.Options{MaxLength: 30})
	if !errors.Is(err, context.DeadlineExceeded) {
		t.Errorf("the error is %v", err)
	}
}

func TestBadOptionsAndWrongRowsAreRefused(t *testing.T) {
	g := table(t, "a,b,x b,a,y b,c,z c,a,z", false)
	for want, o := range map[string]cycles.Options{
		"from 1 to 10000, not 0": {},
		"numbers or times":       {MaxLength: 2, Increasing: "at"},
		`no column "when"`:       {MaxLength: 2, Increasing: "when"},
	} {
		_, err := cycles.Find(t.Context(), g, o)
		testkit.Fails(t, err, want)
	}
	rows := testkit.Closing[*bsp.Rows[cycles.Cycle]](t)(cycles.Find(t.Context(), g, cycles.Options{MaxLength: 2}))
	testkit.Fails(t, cycles.Verify(g, cycles.Options{MaxLength: 3}, rows), "missing, such as [a b c]")
	testkit.Fails(t, cycles.Verify(g, cycles.Options{MaxLength: 1}, rows), "the row [a b]")
}
