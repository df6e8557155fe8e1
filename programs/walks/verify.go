package walks

import (
	"fmt"
	"slices"

	"github.com/pregel-go/pregel/bsp"
	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/vertex"
)

// Verify checks that each vertex has its walks, in order, that they follow edges of positive weight, and that only a
// dead end makes one short. It does not check how likely the walks are.
func Verify(g *graph.Graph, o Options, rows *bsp.Rows[Walk]) error {
	if want := int64(g.Vertices()) * int64(o.PerVertex); rows.Len() != want {
		return fmt.Errorf("there are %d walks, and should be %d", rows.Len(), want)
	}
	open := make([][]vertex.ID, g.Vertices()) // the ascending targets of each vertex's edges of positive weight
	for v := range vertex.ID(g.Vertices()) {
		for u, weight := range g.EdgesOf(v, graph.Out) {
			if weight > 0 {
				open[v] = append(open[v], u)
			}
		}
	}
	count := 0
	for row := range rows.All() {
		start, walk := g.AtOrdinal(count/o.PerVertex), row.Vertices
		count++
		if row.Start != start || len(walk) == 0 || walk[0] != start {
			return fmt.Errorf("walk %d should start at %s", count, g.Name(start))
		}
		if len(walk) > o.Length || len(walk) < o.Length && len(open[walk[len(walk)-1]]) > 0 {
			return fmt.Errorf("a walk from %s has %d vertices, and should have %d", g.Name(start), len(walk), o.Length)
		}
		for i, to := range walk[1:] {
			if _, found := slices.BinarySearch(open[walk[i]], to); !found {
				return fmt.Errorf("a walk from %s goes from %s to %s, where no edge of positive weight leads",
					g.Name(start), g.Name(walk[i]), g.Name(to))
			}
		}
	}
	return nil
}
