package communities_test

import (
	"math"
	"slices"
	"testing"

	gonum "gonum.org/v1/gonum/graph"
	"gonum.org/v1/gonum/graph/community"
	"gonum.org/v1/gonum/graph/simple"

	"github.com/pregel-go/pregel/bsp"
	"github.com/pregel-go/pregel/internal/testing/testgraph"
	"github.com/pregel-go/pregel/internal/testing/testkit"
	"github.com/pregel-go/pregel/programs/communities"
	"github.com/pregel-go/pregel/vertex"
)

// cliques returns a ring of so many cliques of five.
func cliques(n int) testgraph.Spec {
	spec := testgraph.Spec{N: 5 * n, Undirected: true}
	for u := range spec.N {
		for v := u / 5 * 5; v < u; v++ {
			spec.Edges = append(spec.Edges, testgraph.Edge{From: u, To: v, Weight: 1})
		}
		if u%5 == 4 {
			spec.Edges = append(spec.Edges, testgraph.Edge{From: u, To: (u + 1) % spec.N, Weight: 1})
		}
	}
	return spec
}

func TestTheResolutionSetsTheSizeOfCommunities(t *testing.T) {
	g := cliques(8).Build(t)
	for resolution, size := range map[float64]int{1: 5, 0.001: 40, 100: 1} {
		result := testkit.Closing[*bsp.Result[vertex.ID]](t)(
			communities.Leiden(t.Context(), g, communities.LeidenOptions{Resolution: resolution}))
		for v, label := range result.All() {
			if want := g.Ordinal(v) / size * size; g.Ordinal(label) != want {
				t.Fatalf("at resolution %v, vertex %s is with %s, want %d", resolution, g.Name(v), g.Name(label), want)
			}
		}
	}
}

func TestLeidenIsConnectedAndAsGoodAsGonumsLouvain(t *testing.T) {
	var ours, theirs float64
	testkit.Seeds(t, 80, func(t *testing.T, seed int) {
		spec, r := testgraph.Spec{N: 60 + seed, Undirected: true}, testkit.Rand(seed)
		for v := 1; v < spec.N; v++ {
			for _, u := range []int{r.IntN(v), max(v-1-r.IntN(6), 0)} {
				spec.Edges = append(spec.Edges, testgraph.Edge{From: u, To: v, Weight: float64(1 + r.IntN(1+seed%4))})
			}
		}
		g, o := spec.Build(t), communities.LeidenOptions{Resolution: 0.5 + float64(seed%3)/2, Seed: uint64(seed)}
		result := testkit.Closing[*bsp.Result[vertex.ID]](t)(communities.Leiden(t.Context(), g, o))
		testkit.Check(t, communities.VerifyLeiden(g, o, result))
		groups, peer := make([][]gonum.Node, spec.N), spec.GonumUndirected()
		for v, label := range result.All() {
			groups[label] = append(groups[label], simple.Node(g.Ordinal(v)))
		}
		got, err := communities.Modularity(g, result, o)
		testkit.Check(t, err)
		if math.Abs(got-community.Q(peer, groups, o.Resolution)) > 1e-9 {
			t.Errorf("the modularity is %v, want %v", got, community.Q(peer, groups, o.Resolution))
		}
		ours += got
		theirs += community.Q(peer, community.Modularize(peer, o.Resolution, r).Communities(), o.Resolution)
	})
	if ours < theirs {
		t.Errorf("the modularities add up to %v, and Louvain's to %v", ours, theirs)
	}
}

func TestVerifyLeidenCatchesACommunityInPieces(t *testing.T) {
	whole, broken := cliques(2), cliques(2)
	broken.Edges = slices.DeleteFunc(broken.Edges, func(e testgraph.Edge) bool { return e.From == 2 || e.To == 2 })
	result := testkit.Closing[*bsp.Result[vertex.ID]](t)(
		communities.Leiden(t.Context(), whole.Build(t), communities.LeidenOptions{}))
	testkit.Fails(t, communities.VerifyLeiden(broken.Build(t), communities.LeidenOptions{}, result), "connected")
}
