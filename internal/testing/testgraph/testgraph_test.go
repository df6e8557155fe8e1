package testgraph_test

import (
	"maps"
	"reflect"
	"strconv"
	"testing"

	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/internal/testing/testgraph"
	"github.com/pregel-go/pregel/internal/testing/testkit"
)

func TestARandomSpecRepeatsAndDescribesItsGraph(t *testing.T) {
	testkit.Seeds(t, 24, func(t *testing.T, seed int) {
		spec := testgraph.Random(seed, 40)
		if !reflect.DeepEqual(spec, testgraph.Random(seed, 40)) {
			t.Fatal("one seed gives two graphs")
		}
		g := spec.Build(t)
		built := map[[2]int]float64{}
		for v := range g.All() {
			if g.Name(v) != strconv.Itoa(g.Ordinal(v)) {
				t.Errorf("vertex %s has the ordinal %d", g.Name(v), g.Ordinal(v))
			}
			for u, weight := range g.EdgesOf(v, graph.Out) {
				built[[2]int{g.Ordinal(v), g.Ordinal(u)}] = weight
			}
		}
		if g.Vertices() != spec.N || !maps.Equal(built, spec.Lightest()) {
			t.Errorf("the graph has %d vertices and the arcs %v; its spec is %v", g.Vertices(), built, spec)
		}
	})
}

func TestMergedFollowsThePolicy(t *testing.T) {
	heavy := testgraph.Row{From: 1, To: 2, Weight: 3}
	light := testgraph.Row{From: 2, To: 1, Weight: 2, Serial: 1}
	sum := testgraph.Row{From: 2, To: 1, Weight: 5, Serial: 1}
	table := testgraph.Table{Edges: []testgraph.Row{heavy, light}, Undirected: true, Labeled: true}
	for policy, rows := range map[graph.Duplicates][]testgraph.Row{
		graph.KeepLightest: {light}, graph.AddWeights: {sum}, graph.KeepAll: {light, heavy},
	} {
		want := map[[2]string][]testgraph.Row{{"v1", "v2"}: rows, {"v2", "v1"}: rows}
		if got := table.Merged(policy); !reflect.DeepEqual(got, want) {
			t.Errorf("%s gives %v", policy, got)
		}
	}
}
