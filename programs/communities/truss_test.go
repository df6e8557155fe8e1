package communities_test

import (
	"maps"
	"slices"
	"testing"

	"github.com/pregel-go/pregel/bsp"
	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/internal/testing/testgraph"
	"github.com/pregel-go/pregel/internal/testing/testkit"
	"github.com/pregel-go/pregel/programs/communities"
	"github.com/pregel-go/pregel/spill"
)

func trussOf(t *testing.T, g *graph.Graph, options ...bsp.Option) *bsp.Rows[communities.TrussEdge] {
	t.Helper()
	return testkit.Closing[*bsp.Rows[communities.TrussEdge]](t)(communities.Truss(t.Context(), g, options...))
}

// trussByDefinition finds each k-truss in turn, by removing edges that are in too few triangles.
func trussByDefinition(spec testgraph.Spec) map[[2]int]int {
	linked, truss := make([][]bool, spec.N), map[[2]int]int{}
	for u := range linked {
		linked[u] = make([]bool, spec.N)
	}
	for _, e := range spec.Edges {
		if e.From != e.To {
			linked[e.From][e.To], linked[e.To][e.From] = true, true
			truss[[2]int{min(e.From, e.To), max(e.From, e.To)}] = 0
		}
	}
	for k, left := 3, slices.Collect(maps.Keys(truss)); len(left) > 0; {
		before := len(left)
		left = slices.DeleteFunc(left, func(e [2]int) bool {
			triangles := 0
			for w := range spec.N {
				if linked[e[0]][w] && linked[e[1]][w] {
					triangles++
				}
			}
			if triangles < k-2 {
				linked[e[0]][e[1]], linked[e[1]][e[0]], truss[e] = false, false, k-1
			}
			return triangles < k-2
		})
		if len(left) == before {
			k++
		}
	}
	return truss
}

func TestTrussMatchesItsDefinition(t *testing.T) {
	testkit.Seeds(t, 160, func(t *testing.T, seed int) {
		spec, o := testgraph.Random(seed, 70), graph.Options{Duplicates: graph.KeepAll}
		if seed%30 == 5 {
			o.Budget = spill.Always(t.TempDir())
		}
		for v := 0; seed%3 == 0 && v < spec.N; v++ { // The last vertex becomes a hub.
			spec.Edges = append(spec.Edges, testgraph.Edge{From: v, To: spec.N - 1, Weight: 1})
		}
		g := spec.BuildWith(t, o)
		rows, got := trussOf(t, g), map[[2]int]int{}
		testkit.Check(t, communities.VerifyTruss(g, rows))
		for e := range rows.All() {
			got[[2]int{g.Ordinal(e.U), g.Ordinal(e.V)}] = int(e.Truss)
		}
		if want := trussByDefinition(spec); !maps.Equal(got, want) {
			t.Errorf("the truss numbers are %v, want %v", got, want)
		}
	})
}

func separateCliques(sizes ...int) testgraph.Spec {
	spec := testgraph.Spec{Undirected: true}
	for _, size := range sizes {
		for u := range size {
			for v := range u {
				spec.Edges = append(spec.Edges, testgraph.Edge{From: spec.N + u, To: spec.N + v, Weight: 1})
			}
		}
		spec.N += size
	}
	return spec
}

func TestCliquesArePeeledAtOnceAndWithoutMessages(t *testing.T) {
	supersteps, messages := 0, int64(0)
	g := separateCliques(30, 60).Build(t)
	rows := trussOf(t, g, bsp.Observe(func(s bsp.Step) {
		supersteps++
		messages += s.Messages
	}))
	testkit.Check(t, communities.VerifyTruss(g, rows))
	if supersteps > 4 || messages > 0 {
		t.Errorf("two cliques took %d supersteps and %d messages", supersteps, messages)
	}
}

func TestTheTrussVerifierCanFail(t *testing.T) {
	ring := testgraph.Path(3)
	ring.Edges = append(ring.Edges, testgraph.Edge{From: 0, To: 2, Weight: 1})
	rows := trussOf(t, testgraph.Path(4).Build(t))
	testkit.Fails(t, communities.VerifyTruss(ring.Build(t), rows), "should have 0 to 1 with 3")
	testkit.Fails(t, communities.VerifyTruss(testgraph.Path(5).Build(t), rows), "should have 4")
}

// The two graphs have equally many edges, so their runs are on equal graphs.
func TestTrussRefusesTheCheckpointOfAnotherGraph(t *testing.T) {
	dir := t.TempDir()
	run := func(spec testgraph.Spec, resume bool) error {
		c, err := bsp.OpenCheckpoints(dir, bsp.CheckpointOptions{Resume: resume})
		testkit.Check(t, err)
		if !resume {
			c.Suspend()
		}
		_, err = communities.Truss(t.Context(), spec.Build(t), bsp.Checkpoint(c))
		testkit.Check(t, c.Close())
		return err
	}
	testkit.Fails(t, run(separateCliques(4, 5), false), bsp.ErrSuspended.Error())
	testkit.Fails(t, run(separateCliques(5, 4), true), "Graph")
}
