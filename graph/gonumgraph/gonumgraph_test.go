package gonumgraph_test

import (
	"math"
	"testing"

	gonum "gonum.org/v1/gonum/graph"
	"gonum.org/v1/gonum/graph/path"
	"gonum.org/v1/gonum/graph/simple"
	"gonum.org/v1/gonum/graph/topo"

	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/graph/gonumgraph"
	"github.com/pregel-go/pregel/internal/testing/testgraph"
	"github.com/pregel-go/pregel/internal/testing/testkit"
	"github.com/pregel-go/pregel/vertex/vertextest"
)

func TestThereAndBackIsTheSameGraph(t *testing.T) {
	testkit.Seeds(t, 24, func(t *testing.T, seed int) {
		g := testgraph.Random(seed, 60).BuildWith(t, graph.Options{})
		view := gonumgraph.To(g)
		_, directed := view.(gonum.WeightedDirected)
		if _, undirected := view.(gonum.WeightedUndirected); directed != g.Directed() || undirected == directed {
			t.Fatalf("the view is directed %t and undirected %t", directed, undirected)
		}
		back := testkit.Closing[*graph.Graph](t)(gonumgraph.From(t.Context(), view, graph.Options{}))
		if back.Info().Fingerprint != g.Info().Fingerprint {
			t.Errorf("%+v came back as %+v", g.Info(), back.Info())
		}
	})
}

func TestGonumsAlgorithmsRunOnLabels(t *testing.T) {
	g := vertextest.Directed(t, "a b 2, b c 3, a c 9, c a, lone")
	view := gonumgraph.To(g)
	a, c := view.NodeOf(vertextest.ID(t, g, "a")), view.NodeOf(vertextest.ID(t, g, "c"))
	route, length := path.DijkstraFrom(a, view).To(c.ID())
	if middle, _ := view.VertexOf(route[1].ID()); length != 5 || g.Name(middle) != "b" {
		t.Errorf("the route is %v, of length %v", route, length)
	}
	if components := topo.TarjanSCC(view.(gonum.Directed)); len(components) != 2 {
		t.Errorf("the strong components are %v", components)
	}
	if weight, ok := view.Weight(c.ID(), 1); ok || !math.IsInf(weight, 1) ||
		view.Edge(c.ID(), 1) != nil || view.Node(4) != nil || view.From(-1).Len() != 0 {
		t.Error("the view has what the graph has not")
	}
}

func TestNegativeIDsBecomeLabels(t *testing.T) {
	source := simple.NewUndirectedGraph()
	source.SetEdge(simple.Edge{F: simple.Node(-3), T: simple.Node(7)})
	g := testkit.Closing[*graph.Graph](t)(gonumgraph.From(t.Context(), source, graph.Options{}))
	weight, found := g.Weight(vertextest.ID(t, g, "7"), vertextest.ID(t, g, "-3"))
	if !found || weight != 1 || g.Edges() != 1 || g.Directed() {
		t.Errorf("the graph is %+v", g.Info())
	}
}
