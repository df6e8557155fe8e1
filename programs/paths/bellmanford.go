package paths

import (
	"cmp"
	"context"
	"errors"
	"math"

	"github.com/pregel-go/pregel/bsp"
	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/programs/internal/sums"
	"github.com/pregel-go/pregel/vertex"
)

// bellmanFord is relaxation with no order, which negative weights cannot upset.
//
// A negative cycle would keep it going for ever. But a parent changes only for
// a shorter way, so any cycle among the parents is a negative one, and one forms
// soon after the search reaches it.
type bellmanFord struct {
	relaxation
	parents *vertex.Board[vertex.ID] // each vertex's parent, plus one; nil if no weight is negative
	cycle   []vertex.ID
}

func (p *bellmanFord) Setup(s *vertex.Setup) {
	p.parents = nil
	if s.Graph().Info().MinWeight < 0 {
		p.parents = vertex.NewBoard[vertex.ID](s)
	}
}

func (p *bellmanFord) Compute(v *vertex.Vertex[Route, float64], messages []float64) {
	p.relaxation.Compute(v, messages)
	if p.parents != nil && v.Superstep() > 0 {
		p.parents.Post(v, v.Sender()+1)
	}
}

func (p *bellmanFord) Master(m *vertex.Master) {
	if p.parents != nil {
		p.cycle = stopAtCycle(m, m.Idle(), p.parents.Read)
	}
}

// byBellmanFord searches in float64, and again with more digits if rounding may have
// made up a cycle, hidden one, or lost a small weight beside large ones that cancel.
func byBellmanFord(
	ctx context.Context, g *graph.Graph, sources []vertex.ID, o Options, inRounds bool, options []bsp.Option,
) (*bsp.Result[Route], error) {
	along := o.along()
	result, cycle, err := inFloats(ctx, g, sources, o, inRounds, options)
	if err != nil {
		return nil, err
	}
	if sums.Signed(g) &&
		(cycle == nil && roundingMatters(g, along, result) || cycle != nil && !isNegative(g, along, cycle)) {
		if err := result.Close(); err != nil {
			return nil, err
		}
		careful := &wideBellmanFord{Along: along}
		start := func(v vertex.ID) way { return way{from: v} }
		if result, err = searchFrom(ctx, g, careful, sources, start, options); err != nil {
			return nil, err
		}
		cycle = careful.cycle
	}
	if cycle != nil {
		return nil, errors.Join(negativeCycle(g, cycle), result.Close())
	}
	return result, nil
}

// inFloats searches by [rounds] if inRounds is set. Otherwise, or if the rounds are given up, it searches by plain
// [bellmanFord]. It also returns the negative cycle that the search has met, if any.
func inFloats(
	ctx context.Context, g *graph.Graph, sources []vertex.ID, o Options, inRounds bool, options []bsp.Option,
) (result *bsp.Result[Route], cycle []vertex.ID, err error) {
	plain := &bellmanFord{relaxation: relaxation{o.along()}}
	if inRounds {
		ordered := &rounds{bellmanFord: *plain, Delta: cmp.Or(o.Delta, ChooseDelta(g))}
		result, err = searchFrom(ctx, g, ordered, sources, startAtZero, options)
		if err != nil || !ordered.givenUp {
			return result, ordered.cycle, err
		}
		if err := result.Close(); err != nil {
			return nil, nil, err
		}
	}
	result, err = searchFrom(ctx, g, plain, sources, startAtZero, options)
	return result, plain.cycle, err
}

// roundingMatters reports whether following some edge rounds by more than is negligible.
func roundingMatters(g *graph.Graph, along graph.Direction, result *bsp.Result[Route]) bool {
	negligible := sums.Negligible(g)
	for v := range vertex.ID(g.Vertices()) {
		if !result.Visited(v) {
			continue
		}
		for _, weight := range g.EdgesOf(v, along) {
			if _, lost := sums.Add(result.Value(v).Distance, weight); math.Abs(lost) > negligible {
				return true
			}
		}
	}
	return false
}
