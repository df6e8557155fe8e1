// Package sums adds up weights where rounding would change an answer: when sums are
// subtracted, compared for equality, or made of both signs.
package sums

import (
	"math"

	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/vertex"
)

// Exact reports whether a sum of the given number of a graph's weights is never rounded.
func Exact(g *graph.Graph, terms int64) bool {
	info := g.Info()
	return info.WholeWeights && max(info.MaxWeight, -info.MinWeight)*float64(terms) < 1<<53
}

// Signed reports whether a graph's paths can have both rounding and cancelling.
func Signed(g *graph.Graph) bool {
	return g.Info().MinWeight < 0 && !Exact(g, int64(g.Vertices()))
}

// Negligible returns a rounding error that is too small to matter beside any of a graph's weights other than 0. It goes
// through all the edges.
func Negligible(g *graph.Graph) float64 {
	least := math.MaxFloat64
	for v := range vertex.ID(g.Vertices()) {
		for _, weight := range g.EdgesOf(v, graph.Out) {
			if weight != 0 {
				least = min(least, math.Abs(weight))
			}
		}
	}
	return least * 0x1p-30
}

// Add returns a + b, and exactly what rounding has taken from that sum (Knuth's two-sum).
func Add(a, b float64) (sum, lost float64) {
	sum = a + b
	part := sum - a
	return sum, (a - (sum - part)) + (b - part)
}

// A Wide is a number of about 32 digits: High is the nearest float64, and Low the rest.
type Wide struct{ High, Low float64 }

// Plus returns w + x, rounded up.
func (w Wide) Plus(x float64) Wide {
	high, rest := Add(w.High, x)
	if math.IsInf(high, 0) {
		return Wide{High: high}
	}
	low, lost := Add(rest, w.Low)
	if lost > 0 {
		low = math.Nextafter(low, math.Inf(1))
	}
	w.High, w.Low = Add(high, low)
	return w
}

// Less reports whether w < other.
func (w Wide) Less(other Wide) bool {
	return w.High < other.High || w.High == other.High && w.Low < other.Low
}

// A Length is the weight of a path whose edges have both signs. Paths are compared by
// the most that they can weigh, as a weight such as 0.7 is itself rounded. So a cycle
// makes a path shorter only if it is negative as it was written.
type Length struct{ sum, most Wide }

// Plus returns the length with one more edge.
func (l Length) Plus(weight float64) Length {
	l.sum, l.most = l.sum.Plus(weight), l.most.Plus(weight)
	if weight != math.Trunc(weight) {
		l.most = l.most.Plus(float64(math.Abs(weight) * 0x1p-53))
	}
	return l
}

// Less reports whether l is the shorter.
func (l Length) Less(other Length) bool { return l.most.Less(other.most) }

// Float returns the length, rounded once.
func (l Length) Float() float64 { return l.sum.High }
