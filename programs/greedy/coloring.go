package greedy

import (
	"context"
	"fmt"
	"math/bits"

	"github.com/pregel-go/pregel/bsp"
	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/programs/internal/edges"
	"github.com/pregel-go/pregel/programs/internal/resident"
	"github.com/pregel-go/pregel/programs/internal/results"
	"github.com/pregel-go/pregel/vertex"
)

// colored marks an entry of the board that is a colour, and no longer a priority.
const colored = 1 << 63

// coloring is the algorithm of Jones and Plassmann (1993): once the neighbours before a vertex have their colours, the
// vertex takes the least colour that none of them has. A vertex's value is how many neighbours it still waits for, and
// then its colour.
type coloring struct{ queue }

func (p *coloring) Compute(v *vertex.Vertex[int64, int64], messages []int64) {
	waiting := v.Value()
	switch v.Superstep() {
	case 0:
		join(&p.queue, v)
		return
	case 1:
		*waiting = p.ahead(v.ID(), v.Neighbors(graph.Both))
	default:
		*waiting -= messages[0]
	}
	v.VoteToHalt()
	if *v.Value() == 0 {
		color := p.leastFree(v.Neighbors(graph.Both))
		*v.Value() = int64(color)
		p.priorities.Post(v, colored|color)
		v.BroadcastAlong(graph.Both, 1) // the neighbours before the vertex have retired
		v.Retire()
	}
}

// leastFree returns the least colour that no neighbour has. It tries the colours 512 at a time.
func (p *coloring) leastFree(neighbors []vertex.ID) uint64 {
	for first := uint64(0); ; first += 512 {
		var used [8]uint64
		for _, u := range neighbors {
			if color := p.priorities.Read(u) - colored - first; color < 512 {
				used[color/64] |= 1 << (color % 64)
			}
		}
		for i, word := range used {
			if ^word != 0 {
				return first + uint64(64*i+bits.TrailingZeros64(^word))
			}
		}
	}
}

// ColoringOptions tunes [ColoringResult].
type ColoringOptions struct {
	// Interchange tries afterwards to free the last colour, again and again, by swapping two other colours along chains
	// of vertices. That is serial, and its effort is O(V+E).
	Interchange bool
}

// ColoringResult gives the vertices colours from 0 that differ between neighbours, taking the vertices with the most
// edges first. No colour exceeds its vertex's degree, except after an interchange. It takes O(V+E) work, and a
// superstep for each vertex of the longest path along which degrees fall. Without interchanges, the result can be left
// [bsp.InParts].
func ColoringResult(
	ctx context.Context, g *graph.Graph, o ColoringOptions, options ...bsp.Option,
) (*bsp.Result[uint32], error) {
	if !o.Interchange {
		return firstColors(ctx, g, options...)
	}
	colors, err := colorsInMemory(ctx, g, o, options)
	return results.OrError(g, colors, err)
}

// colorsInMemory returns the colours as a slice by ID, after any interchanges.
func colorsInMemory(
	ctx context.Context, g *graph.Graph, o ColoringOptions, options []bsp.Option,
) (_ []uint32, err error) {
	defer graph.Recover(&err)
	result, err := firstColors(ctx, g, bsp.Options(options...), bsp.InParts(false))
	if err != nil {
		return nil, err
	}
	defer result.Close() //nolint:errcheck // it has only been read
	release, err := resident.Reserve(ctx, g, 9, "holding the colours", options)
	if err != nil {
		return nil, err
	}
	defer release()
	colors := make([]uint32, g.Vertices())
	for v := range colors {
		colors[v] = result.Value(vertex.ID(v))
	}
	if o.Interchange && len(colors) > 0 {
		interchange(ctx, g, colors)
	}
	return colors, context.Cause(ctx)
}

// firstColors returns the colours before any interchange.
func firstColors(ctx context.Context, g *graph.Graph, options ...bsp.Option) (*bsp.Result[uint32], error) {
	colors, err := bsp.Run(ctx, g, &coloring{queue{ByDegree: true}}, options...)
	if err != nil {
		return nil, err
	}
	return bsp.Derive(colors, func(_ vertex.ID, color int64) uint32 { return uint32(color) }), nil
}

// VerifyColoringResult checks that no edge joins two vertices of one colour.
func VerifyColoringResult(g *graph.Graph, colors *bsp.Result[uint32]) error {
	for e := range edges.All(g) {
		if color := colors.Value(e.To); colors.Value(e.From) == color {
			return fmt.Errorf("the neighbours %s and %s both have colour %d", g.Name(e.From), g.Name(e.To), color)
		}
	}
	return nil
}
