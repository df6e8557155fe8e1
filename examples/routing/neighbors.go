package main

import (
	"cmp"
	"slices"
)

// A kdTree keeps stops in an order in which the middle stop of each range splits the other stops along the range's
// longer side. Stops that are close in that order are close in the plane.
type kdTree struct {
	points []point
	order  []stop
	byY    []bool // whether the stop at each position splits by y, rather than by x
}

func allStops(n int) []stop {
	stops := make([]stop, n)
	for i := range stops {
		stops[i] = stop(i)
	}
	return stops
}

func bounds(points []point, stops []stop) (low, high point) {
	low, high = points[stops[0]], points[stops[0]]
	for _, s := range stops {
		p := points[s]
		low, high = point{min(low.x, p.x), min(low.y, p.y)}, point{max(high.x, p.x), max(high.y, p.y)}
	}
	return low, high
}

func (p point) along(byY bool) float64 {
	if byY {
		return p.y
	}
	return p.x
}

func newKDTree(points []point, stops []stop) *kdTree {
	t := &kdTree{points, slices.Clone(stops), make([]bool, len(stops))}
	t.arrange(0, len(stops))
	return t
}

func (t *kdTree) arrange(lo, hi int) {
	if hi-lo < 2 {
		return
	}
	low, high := bounds(t.points, t.order[lo:hi])
	middle := (lo + hi) / 2
	byY := high.y-low.y > high.x-low.x
	slices.SortFunc(t.order[lo:hi], func(a, b stop) int {
		return cmp.Compare(t.points[a].along(byY), t.points[b].along(byY))
	})
	t.byY[middle] = byY
	t.arrange(lo, middle)
	t.arrange(middle+1, hi)
}

// nearest returns the k other stops of the tree that are nearest to the given stop, nearest first.
func (t *kdTree) nearest(to stop, k int) []stop {
	found := make([]stop, 0, k+1)
	distances := make([]float64, 0, k+1)
	p := t.points[to]
	var search func(lo, hi int)
	search = func(lo, hi int) {
		if lo == hi {
			return
		}
		middle := (lo + hi) / 2
		s := t.order[middle]
		if d := squared(p, t.points[s]); s != to && (len(found) < k || d < distances[k-1]) {
			at, _ := slices.BinarySearch(distances, d)
			n := min(len(found)+1, k)
			found, distances = slices.Insert(found, at, s)[:n], slices.Insert(distances, at, d)[:n]
		}
		near, far := [2]int{lo, middle}, [2]int{middle + 1, hi}
		gap := p.along(t.byY[middle]) - t.points[s].along(t.byY[middle])
		if gap > 0 {
			near, far = far, near
		}
		search(near[0], near[1])
		if len(found) < k || gap*gap < distances[k-1] {
			search(far[0], far[1])
		}
	}
	search(0, len(t.order))
	return found
}
