package allpairs_test

import (
	"errors"
	"testing"

	"gonum.org/v1/gonum/graph/path"

	"github.com/pregel-go/pregel/internal/testing/testgraph"
	"github.com/pregel-go/pregel/internal/testing/testkit"
	"github.com/pregel-go/pregel/programs/allpairs"
	"github.com/pregel-go/pregel/programs/paths"
	"github.com/pregel-go/pregel/vertex"
)

var methods = []allpairs.Method{allpairs.Johnson, allpairs.Floyd, allpairs.VertexProgram}

func TestBothMethodsMatchGonum(t *testing.T) {
	testkit.Seeds(t, 36, func(t *testing.T, seed int) {
		spec := testgraph.Random(seed, 150)
		for i, e := range spec.Edges {
			if !spec.Undirected { // negative weights, but no negative cycle
				spec.Edges[i].Weight += float64(e.From%7 - e.To%7)
			}
		}
		g := spec.Build(t)
		want, _ := path.FloydWarshall(spec.Gonum())
		for _, method := range methods {
			rows := 0
			o := allpairs.Options{Method: method}
			testkit.Check(t, allpairs.Distances(t.Context(), g, o, func(from vertex.ID, distances []float64) error {
				for to := range spec.N {
					if got, want := distances[g.AtOrdinal(to)], want.Weight(int64(rows), int64(to)); got != want {
						t.Fatalf("method %d: from %d to %d is %v, want %v", method, rows, to, got, want)
					}
				}
				rows++
				err := allpairs.Verify(g, from, distances)
				distances[from]++
				testkit.Fails(t, allpairs.Verify(g, from, distances), "should be 0")
				return err
			}))
			if rows != spec.N {
				t.Errorf("%d rows, want %d", rows, spec.N)
			}
		}
	})
}

func TestOnlyAReachableNegativeCycleIsAnError(t *testing.T) {
	g := testgraph.Spec{
		N: 4,
		Edges: []testgraph.Edge{
			{From: 0, To: 1, Weight: -1}, {From: 2, To: 3, Weight: -2}, {From: 3, To: 2, Weight: 1},
		},
	}.Build(t)
	check := func(from vertex.ID, distances []float64) error { return allpairs.Verify(g, from, distances) }
	for _, method := range methods {
		testkit.Check(t, allpairs.Distances(t.Context(), g, allpairs.Options{
			Method: method, Sources: []vertex.ID{g.AtOrdinal(0)},
		}, check))
		err := allpairs.Distances(t.Context(), g, allpairs.Options{Method: method}, check)
		if _, found := errors.AsType[*paths.NegativeCycleError](err); !found {
			t.Errorf("method %d: %v", method, err)
		}
	}
}
