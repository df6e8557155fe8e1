package communities

import (
	"context"

	"github.com/pregel-go/pregel/bsp"
	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/programs/internal/results"
	"github.com/pregel-go/pregel/vertex"
)

// CycleWithoutSerial makes two cycles on an undirected graph, in which every level is left to vertex programs, as the
// upper levels of a large graph are.
func CycleWithoutSerial(ctx context.Context, g *graph.Graph, options ...bsp.Option) (*bsp.Result[vertex.ID], error) {
	m := newMultilevel(g, 1, options)
	m.serialSize = 0
	communities := make([]vertex.ID, g.Vertices())
	for i := range uint64(2) {
		if err := m.cycle(ctx, g, communities, i, i == 0, cycleShakes); err != nil {
			return nil, err
		}
	}
	err := m.run(ctx, g, &splitting{Resolution: 1, communities: communities}, communities)
	return results.OrError(g, communities, err)
}
