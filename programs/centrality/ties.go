package centrality

import (
	"math"

	"github.com/pregel-go/pregel/graph"
)

// ties decides which paths are equally long, though their sums were rounded: 0.1 + 0.2 and 0.15 + 0.15 are a tie.
type ties struct {
	exactBelow float64 // no shorter path is rounded
	lightest   float64
	mostHops   float64
}

func newTies(g *graph.Graph, weighted bool) ties {
	// Beyond 4,096 hops, the errors mostly cancel.
	t := ties{lightest: g.Info().MinWeight, mostHops: min(float64(g.Vertices()), 4096)}
	if !weighted || g.Info().WholeWeights {
		t.exactBelow = 1 << 53
	}
	return t
}

// margin bounds what rounding can put between two equal paths of a length.
func (t ties) margin(length float64) float64 {
	if length < t.exactBelow || math.IsInf(length, 1) {
		return 0
	}
	return (min(length/t.lightest, t.mostHops) + 1) * length * 0x1p-52
}

// tight reports whether an edge lies on a shortest path, given the distances of its ends.
func (t ties) tight(near, weight, far float64) bool { return near+weight-far <= t.margin(far) }

// doubtful reports whether paths that seem to tie at a length may well differ by a light edge.
func (t ties) doubtful(length float64) bool {
	margin := t.margin(length)
	return margin > 0 && margin > t.lightest/64
}
