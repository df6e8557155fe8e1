package graph_test

import (
	"maps"
	"testing"

	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/internal/testing/testkit"
)

// crossing returns the share of the arcs that leave their eighth of the IDs.
func crossing(g *graph.Graph) float64 {
	var leaving, all float64
	for v := range g.All() {
		for _, u := range g.Neighbors(v, graph.Out) {
			all++
			if 8*int(u)/g.Vertices() != 8*int(v)/g.Vertices() {
				leaving++
			}
		}
	}
	return leaving / all
}

func namedEdges(g *graph.Graph) map[[2]string]float64 {
	all := map[[2]string]float64{}
	for v := range g.All() {
		for u, weight := range g.EdgesOf(v, graph.Out) {
			all[[2]string{g.Name(v), g.Name(u)}] = weight
		}
	}
	return all
}

func TestLocalizeKeepsTheGraphAndPutsNeighborsTogether(t *testing.T) {
	const side, n = 160, 160 * 160
	r := testkit.Rand(1)
	for name, shape := range map[string]struct {
		degree   int
		neighbor func(v, i int) int
		most     float64
	}{
		"grid": {2, func(v, i int) int { return (v + []int{1, side}[i]) % n }, 0.07},
		"communities, with one edge in ten astray": {10, func(v, i int) int {
			return []int{r.IntN(n), v/200*200 + r.IntN(200)}[min(i, 1)]
		}, 0.2},
	} {
		names, b := r.Perm(n), graph.NewBuilder(graph.Options{})
		for v := range n {
			for i := range shape.degree {
				b.AddEdge(uint64(names[v]), uint64(names[shape.neighbor(v, i)]), float64(1+r.IntN(9)))
			}
		}
		g := testkit.Closing[*graph.Graph](t)(b.Build(t.Context()))
		local := testkit.Closing[*graph.Graph](t)(g.Localize(t.Context(), graph.Options{Store: t.TempDir()}))
		before, after := crossing(g), crossing(local)
		if before < 0.8 || after > shape.most || !maps.Equal(namedEdges(g), namedEdges(local)) {
			t.Errorf("%s: the cut was %.3f and is %.3f, or the edges have changed", name, before, after)
		}
	}
}
