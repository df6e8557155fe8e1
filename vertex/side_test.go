package vertex_test

import (
	"path/filepath"
	"strings"
	"testing"

	"github.com/pregel-go/pregel/bsp"
	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/graph/format"
	"github.com/pregel-go/pregel/internal/testing/testkit"
	"github.com/pregel-go/pregel/vertex"
)

type sides struct{}

func (sides) Compute(v *vertex.Vertex[graph.Side, int], _ []int) {
	*v.Value() = v.Side()
	v.VoteToHalt()
}

func TestAVertexKnowsItsSideByEveryRoute(t *testing.T) {
	closing := testkit.Closing[*graph.Graph](t)
	for _, c := range []struct{ file, text, left, right string }{
		{"ratings.csv", "user,movie\n1,1\n1,2\n2,2\n3,2\n", "user:", "movie:"},
		{"edges.txt", "1 1\n1 2\n2 2\n3 2\n", "left:", "right:"},
		{"matrix.mtx", "%%MatrixMarket matrix coordinate pattern general\n3 2 2\n1 1\n3 2\n", "row:", "column:"},
	} {
		options, store := format.Options{Bipartite: true}, filepath.Join(t.TempDir(), "store")
		read := closing(format.Decode(t.Context(), strings.NewReader(c.text), c.file, options))
		options.Store = store
		testkit.Check(t, closing(format.Decode(t.Context(), strings.NewReader(c.text), c.file, options)).Close())
		stored := closing(graph.Open(store, nil))
		without := func(prefix string) *graph.Graph {
			keep := func(v graph.ID) bool { return !strings.HasPrefix(stored.Name(v), prefix) }
			return closing(stored.Subgraph(t.Context(), graph.Filter{Vertex: keep}, graph.Options{}))
		}
		reversed := closing(read.Reverse(t.Context(), graph.Options{}))
		for _, g := range []*graph.Graph{read, stored, reversed, without(c.left + "1"), without(c.right)} {
			result := testkit.Closing[*bsp.Result[graph.Side]](t)(bsp.Run(t.Context(), g, sides{}))
			for v, side := range result.All() {
				prefix := map[graph.Side]string{graph.Left: c.left, graph.Right: c.right}[side]
				if prefix == "" || !strings.HasPrefix(g.Name(v), prefix) || g.Side(v) != side {
					t.Errorf("%s: %s is on side %d", c.file, g.Name(v), side)
				}
			}
		}
	}
}

func TestAskingForASideWhereThereAreNoneFails(t *testing.T) {
	edges := strings.NewReader("user:1 movie:1\n")
	g := testkit.Closing[*graph.Graph](t)(format.Decode(t.Context(), edges, "edges.txt", format.Options{}))
	_, err := bsp.Run(t.Context(), g, sides{})
	if err == nil || !strings.Contains(err.Error(), "--bipartite") || g.Side(0) != graph.NoSide {
		t.Errorf("the run gave %v, and the side is %d", err, g.Side(0))
	}
}
