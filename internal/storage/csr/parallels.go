package csr

import "slices"

// Serial returns how many parallel edges come before an arc of g. Both ends of an edge have those in the same order.
func (g *Graph) Serial(a Arc) int {
	near, far := a.From, a.To
	if a.Side == In {
		near, far = far, near
	}
	first := g.FirstArc(a.Side, near) // the place of the first arc between the two ends
	for _, t := range g.Rows(a.Side).Row(&g.Layout, near, true) {
		lo, hi := t.Span(near)
		before, _ := slices.BinarySearch(t.Targets[lo:hi], far)
		first += uint64(before)
	}
	return int(a.Place - first)
}
