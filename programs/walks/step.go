package walks

import (
	"math/rand/v2"
	"slices"
	"sort"

	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/vertex"
)

// A crossing is the out-edges of the vertex being computed. They lie end to end on a line, each as long as its weight,
// and a step is a random point on that line.
type crossing struct {
	targets []vertex.ID
	sums    []float64 // where each edge ends; nil if every weight is 1
	total   float64
	random  *rand.Rand
}

func (p *walking) crossingAt(v *walkVertex) crossing {
	c := crossing{targets: v.Neighbors(graph.Out), random: v.Rand()}
	if p.sums != nil {
		c.sums = p.sums.of(v)
	}
	c.total = c.start(len(c.targets))
	return c
}

// start returns the point at which edge i starts.
func (c *crossing) start(i int) float64 {
	if c.sums == nil || i == 0 {
		return float64(i)
	}
	return c.sums[i-1]
}

// draw returns the target of one of the edges from lo up to hi, by weight. Some of those edges must have a weight.
func (c *crossing) draw(lo, hi int) vertex.ID {
	if c.sums == nil {
		return c.targets[lo+c.random.IntN(hi-lo)]
	}
	from, end := c.start(lo), c.start(hi)
	point := from + c.random.Float64()*(end-from)
	// Rounding may put the point at the very end.
	return c.targets[lo+sort.Search(hi-lo, func(i int) bool { return c.sums[lo+i] > point || c.sums[lo+i] == end })]
}

// leave sends a walker on from its current vertex, by rejection sampling as in KnightKing (Yang and others, 2019). The
// way back has its exact weight. Every other edge is drawn as if it had the greater of its two possible biases. If the
// lesser bias would refuse the edge, then its target, which knows whether the previous vertex leads to it, decides.
func (p *walking) leave(v *walkVertex, c *crossing, w walker) {
	n := len(c.targets)
	if w.Steps == 0 || p.P == 1 && p.Q == 1 {
		next := c.draw(0, n)
		v.Send(next, w.to(next))
		return
	}
	if int(w.Refusals) >= max(n, patience) {
		next := p.drawExactly(v.Graph(), c, w.Previous)
		v.Send(next, w.to(next))
		return
	}
	lo, _ := slices.BinarySearch(c.targets, w.Previous)
	hi, _ := slices.BinarySearch(c.targets, w.Previous+1)
	greater, lesser := max(1, 1/p.Q), min(1, 1/p.Q)
	before, after := greater*c.start(lo), greater*(c.total-c.start(hi))
	back := (c.start(hi) - c.start(lo)) / p.P
	next := w.Previous
	switch point := c.random.Float64() * (before + after + back); {
	case point < before:
		next = c.draw(0, lo)
	case point < before+after:
		next = c.draw(hi, n)
	}
	if next == w.Previous || c.random.Float64()*greater < lesser {
		v.Send(next, w.to(next))
		return
	}
	w.Errand = propose
	v.Send(next, w)
}

// accepts reports whether a proposed step to v has the greater of the two biases.
func (p *walking) accepts(v *walkVertex, w walker) bool {
	_, near := slices.BinarySearch(v.Neighbors(graph.In), w.Previous)
	return near == (p.Q > 1)
}

// patience is the least number of refusals after which a step is drawn exactly. Only an extreme Q gets so far.
const patience = 64

// drawExactly works out the bias of every edge. It is called only after as many refusals as there are edges.
func (p *walking) drawExactly(g *graph.Graph, c *crossing, previous vertex.ID) (next vertex.ID) {
	nearby := g.Neighbors(previous, graph.Out)
	var total float64
	for i, target := range c.targets {
		weight := c.start(i+1) - c.start(i)
		_, near := slices.BinarySearch(nearby, target)
		if target == previous {
			weight /= p.P
		} else if !near {
			weight /= p.Q
		}
		total += weight
		if weight > 0 && c.random.Float64()*total <= weight {
			next = target
		}
	}
	return next
}
