package allpairs

import (
	"context"
	"errors"

	"github.com/pregel-go/pregel/bsp"
	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/programs/internal/local"
	"github.com/pregel-go/pregel/vertex"
)

// bySearches has each worker make whole searches, on a copy of the graph. If there are heights, they make the copy's
// weights at least 0.
func bySearches(
	ctx context.Context, g *graph.Graph, sources []vertex.ID, heights []float64, visit func(vertex.ID, []float64) error,
	options []bsp.Option,
) (err error) {
	setting := bsp.SettingOf(g, options...)
	arena := setting.Budget.NewArena()
	defer func() { err = errors.Join(err, arena.Close()) }()
	rows, err := local.Copy(ctx, arena, g, graph.Out, true)
	if err != nil {
		return err
	}
	for v, height := range heights {
		for arc := rows.First[v]; arc < rows.First[v+1]; arc++ {
			rows.Weights[arc] = max(rows.Weights[arc]+height-heights[rows.Targets[arc]], 0)
		}
	}
	searches := local.NewSearches(arena, rows, setting, 0)
	// Visit is called on the caller's goroutine, between rounds of searches.
	for first := 0; first < len(sources); first += len(searches) {
		round := sources[first:min(first+len(searches), len(sources))]
		err := local.InOrder(ctx, len(round), len(round), func(_, i int) error {
			s := searches[i]
			s.From(round[i])
			for j := 0; heights != nil && j < len(s.Order); j++ {
				s.Distance[s.Order[j]] += heights[s.Order[j]] - heights[round[i]]
			}
			return nil
		}, func(int, int) error { return nil })
		for i := 0; i < len(round) && err == nil; i++ {
			err = visit(round[i], searches[i].Distance)
		}
		if err != nil {
			return err
		}
	}
	return nil
}
