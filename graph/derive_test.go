package graph_test

import (
	"context"
	"errors"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/internal/testing/testgraph"
	"github.com/pregel-go/pregel/internal/testing/testkit"
)

func numberOf(g *graph.Graph, v graph.ID) int {
	n, _ := strconv.Atoi(strings.TrimPrefix(g.Name(v), "v"))
	return n
}

// eachDerivation gives a test a table, its graph with all repeats, and where to build another.
func eachDerivation(t *testing.T, test func(t *testing.T, table testgraph.Table, g *graph.Graph, o graph.Options)) {
	t.Helper()
	testkit.Seeds(t, 24, func(t *testing.T, seed int) {
		table, from, to := testgraph.RandomTable(seed, 30+400*(seed%3), 2500), homes(t)[seed%3], homes(t)[seed/2%3]
		from.Duplicates, to.Duplicates = graph.KeepAll, graph.Duplicates(seed%5%3)
		test(t, table, table.Build(t, from), to)
	})
}

func TestASubgraphIsTheGraphOfTheRowsThatRemain(t *testing.T) {
	eachDerivation(t, func(t *testing.T, table testgraph.Table, g *graph.Graph, o graph.Options) {
		serial := open[graph.Arc, int64](t, g, "serial")
		sub := testkit.Closing[*graph.Graph](t)(g.Subgraph(t.Context(), graph.Filter{
			Vertex: func(v graph.ID) bool { return numberOf(g, v)%7 != 2 },
			Edge:   func(a graph.Arc) bool { return serial.Of(a)%5 != 0 },
			Weight: func(a graph.Arc) float64 { return a.Weight * 3 },
			Merge:  true,
		}, o))
		table.Edges = slices.DeleteFunc(table.Edges, func(e testgraph.Row) bool {
			return e.From%7 == 2 || e.To%7 == 2 || e.Serial%5 == 0
		})
		for i := range table.Edges {
			table.Edges[i].Weight *= 3
		}
		checkEdges(t, sub, table.Merged(o.Duplicates))
		checkVertices(t, sub, table)
		for v := range g.All() {
			if _, found := sub.Lookup(g.Name(v)); found == (numberOf(g, v)%7 == 2) {
				t.Fatalf("the subgraph has %s: %t", g.Name(v), found)
			}
		}
	})
}

func TestTheReverseKeepsParallelEdgesAndTwiceIsTheSame(t *testing.T) {
	eachDerivation(t, func(t *testing.T, table testgraph.Table, g *graph.Graph, o graph.Options) {
		reverse := testkit.Closing[*graph.Graph](t)(g.Reverse(t.Context(), o))
		for i, e := range table.Edges {
			table.Edges[i].From, table.Edges[i].To = e.To, e.From
		}
		checkEdges(t, reverse, table.Merged(graph.KeepAll))
		checkVertices(t, reverse, table)
		again := testkit.Closing[*graph.Graph](t)(reverse.Reverse(t.Context(), graph.Options{}))
		if again.Info().Fingerprint != g.Info().Fingerprint {
			t.Errorf("%+v became %+v", g.Info(), again.Info())
		}
	})
}

func TestAContractionJoinsTheMembersOfEachLabel(t *testing.T) {
	eachDerivation(t, func(t *testing.T, table testgraph.Table, g *graph.Graph, o graph.Options) {
		o.Duplicates = graph.AddWeights
		label := func(v graph.ID) uint64 { return uint64(numberOf(g, v) % 9 * 10) }
		small, into, err := g.Contract(t.Context(), label, o)
		testkit.Closing[*graph.Graph](t)(small, err)
		serials, first := open[graph.ID, int64](t, g, "serial"), map[graph.ID]int64{}
		for v := range g.All() {
			if w, found := small.LookupNumber(uint64(numberOf(g, v) % 9 * 10)); !found || into[v] != w {
				t.Fatalf("%s went into %s", g.Name(v), small.Name(into[v]))
			} else if first[w] == 0 {
				first[w] = serials.Of(v)
			}
		}
		for i, e := range table.Edges {
			table.Edges[i].From, table.Edges[i].To = e.From%9*10, e.To%9*10
		}
		table.Labeled = false
		want := table.Merged(graph.AddWeights)
		readVertex, readEdge := rowReader[graph.ID](t, small), rowReader[graph.Arc](t, small)
		for v := range small.All() {
			if serial, _ := readVertex(v); serial != first[v] {
				t.Errorf("%s has the row %d, want %d", small.Name(v), serial, first[v])
			}
			for a := range small.Arcs(v, graph.Out) {
				ends := [2]string{small.Name(a.From), small.Name(a.To)}
				serial, _ := readEdge(a)
				first := want[ends][0]
				if a.Weight != first.Weight || table.Edges[serial].Weight != table.Edges[first.Serial].Weight {
					t.Errorf("%v weighs %v and has the row %d, want the like of %v", ends, a.Weight, serial, want[ends])
				}
				delete(want, ends)
			}
		}
		if len(want) > 0 {
			t.Errorf("it lacks %v", want)
		}
	})
}

func TestAnEmptySubgraphKeepsTheTypesOfItsColumns(t *testing.T) {
	g := testgraph.RandomTable(1, 50, 200).Build(t, graph.Options{})
	sub := testkit.Closing[*graph.Graph](t)(g.Subgraph(t.Context(), graph.Filter{
		Vertex: func(graph.ID) bool { return false }, Column: func(c graph.Column) bool { return c.Name != "memo" },
	}, homes(t)[1]))
	want := slices.DeleteFunc(g.Columns(), func(c graph.Column) bool { return c.Name == "memo" })
	sameType := func(a, b graph.Column) bool { return a.Type == b.Type && a.Length == b.Length }
	if sub.Vertices() > 0 || !slices.EqualFunc(sub.Columns(), want, sameType) {
		t.Errorf("it has %d vertices and %v", sub.Vertices(), sub.Columns())
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := g.Reverse(ctx, graph.Options{}); !errors.Is(err, context.Canceled) {
		t.Errorf("after cancelling: %v", err)
	}
}
