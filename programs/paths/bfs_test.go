package paths_test

import (
	"testing"

	"github.com/pregel-go/pregel/bsp"
	"github.com/pregel-go/pregel/internal/testing/testgraph"
	"github.com/pregel-go/pregel/internal/testing/testkit"
	"github.com/pregel-go/pregel/programs/paths"
)

func TestASearchStopsAtItsGreatestDepth(t *testing.T) {
	testkit.Seeds(t, 24, func(t *testing.T, seed int) {
		g, maxDepth := testgraph.Random(seed, 300).Build(t), seed%4
		whole := testkit.Closing[*bsp.Result[paths.Visit]](t)(paths.BFS(t.Context(), g, 0))
		near := testkit.Closing[*bsp.Result[paths.Visit]](t)(paths.BFSWithin(t.Context(), g, 0, maxDepth))
		testkit.Check(t, paths.VerifyBFSWithin(g, 0, maxDepth, near))
		for v, visit := range whole.All() {
			within := whole.Visited(v) && int(visit.Depth) <= maxDepth
			if near.Visited(v) != within || within && near.Value(v) != visit {
				t.Errorf("vertex %s has %+v, and %+v without a limit", g.Name(v), near.Value(v), visit)
			}
		}
	})
	g := testgraph.Path(4).Build(t)
	near := testkit.Closing[*bsp.Result[paths.Visit]](t)(paths.BFSWithin(t.Context(), g, g.AtOrdinal(0), 2))
	testkit.Fails(t, paths.VerifyBFSWithin(g, g.AtOrdinal(0), 1, near), "vertex 2")
	_, err := paths.BFSWithin(t.Context(), g, 0, -1)
	testkit.Fails(t, err, "negative")
}
