package main

import (
	"cmp"
	"slices"
)

// eulerTour follows the outline of Christofides (1976): add a matching of the
// tree's odd vertices, go along every edge once, and skip the cities already seen.
// The matching is greedy, so his factor of 1.5 is not promised. It uses up the tree.
func (s *solver) eulerTour(tree [][]stop) []stop {
	s.matchOdd(tree)
	order, seen := make([]stop, 0, len(tree)), make([]bool, len(tree))
	for path := []stop{depot}; len(path) > 0; {
		at := path[len(path)-1]
		if len(tree[at]) > 0 {
			next := tree[at][0]
			back := slices.Index(tree[next], at)
			tree[at], tree[next], path = tree[at][1:], slices.Delete(tree[next], back, back+1), append(path, next)
		} else if path = path[:len(path)-1]; !seen[at] {
			order, seen[at] = append(order, at), true
		}
	}
	return order[1:] // the walk is closed, so the first to be finished is the depot
}

// matchOdd joins the nearest pairs first, and looks again among those left over.
func (s *solver) matchOdd(tree [][]stop) {
	even := func(c stop) bool { return len(tree[c])%2 == 0 }
	for odd := slices.DeleteFunc(allStops(len(tree)), even); len(odd) > 0; odd = slices.DeleteFunc(odd, even) {
		var pairs [][2]stop
		space := newKDTree(s.points, odd)
		for i, a := range space.order {
			for _, b := range append(space.nearest(a, 5), space.order[i^1]) { // the last is for cities that coincide
				pairs = append(pairs, [2]stop{a, b})
			}
		}
		slices.SortStableFunc(pairs, func(p, q [2]stop) int { return cmp.Compare(s.distance(p[0], p[1]), s.distance(q[0], q[1])) })
		for _, pair := range pairs {
			if a, b := pair[0], pair[1]; !even(a) && !even(b) {
				tree[a], tree[b] = append(tree[a], b), append(tree[b], a)
			}
		}
	}
}
