package main

import (
	"cmp"
	"context"
	"math"
	"slices"
)

// Up to these numbers of cities and of odd vertices, the spanning tree and the matching are exactly minimal.
const (
	exactCities = 12_000
	exactOdd    = 3_000
)

// tour builds a tour by the method of Christofides (1976), and improves the tour by local search.
func (s *solver) tour(ctx context.Context, chain []stop, e effort) ([]stop, error) {
	candidates := s.nearby(treeNeighbors)
	if len(s.points) <= exactCities {
		inParallel(len(candidates), func(a int) { candidates[a] = s.candidatesOf(stop(a)) })
	}
	tree, err := s.spanningTree(ctx, chain, candidates)
	if err != nil {
		return nil, err
	}
	progress := e.clock()
	s.matchExactly(tree, func() bool { return ctx.Err() != nil || progress(0) > 0.7 })
	s.matchGreedily(tree)
	return s.chain(ctx, eulerTour(tree), candidates, e), nil
}

// candidatesOf returns the cities nearest to a, and the nearest city in each eighth of the plane around a. The
// edges to these cities include a minimum spanning tree (Yao, 1982), and the ways out of a cluster.
func (s *solver) candidatesOf(a stop) []stop {
	const nearest, samePlace = 5, 8
	var found [samePlace + 1]stop
	var least [samePlace + 1]float64
	for b, q := range s.points {
		x, y, eighth := q.x-s.points[a].x, q.y-s.points[a].y, 0
		for _, side := range [...]bool{x > 0, y > 0, math.Abs(x) > math.Abs(y)} {
			eighth *= 2
			if side {
				eighth++
			}
		}
		d := squared(q, s.points[a])
		if d == 0 {
			eighth = samePlace
		}
		if (found[eighth] == 0 || d < least[eighth]) && stop(b) != a {
			found[eighth], least[eighth] = stop(b)+1, d
		}
	}
	around := slices.Clone(s.neighbors[a][:min(nearest, len(s.neighbors[a]))])
	for _, b := range found {
		if b > 0 && !slices.Contains(around, b-1) {
			around = append(around, b-1)
		}
	}
	return around
}

func oddVertices(tree [][]stop) []stop {
	return slices.DeleteFunc(allStops(len(tree)), func(c stop) bool { return len(tree[c])%2 == 0 })
}

// matchExactly adds to a tree the least matching of its vertices of odd degree. It adds nothing if there are too
// many such vertices, or if giveUp returns true.
func (s *solver) matchExactly(tree [][]stop, giveUp func() bool) {
	odd := oddVertices(tree)
	if len(odd) == 0 || len(odd) > exactOdd {
		return
	}
	low, high := bounds(s.points, odd)
	scale := 0x1p40 / math.Max(math.Sqrt(squared(low, high)), 1e-9)
	points := make([]point, len(odd))
	for i, c := range odd {
		points[i] = s.points[c]
	}
	cost := func(u, v int) int64 { return 4 * int64(scale*math.Sqrt(squared(points[u], points[v]))) }
	for u, v := range leastMatching(len(odd), cost, giveUp) {
		tree[odd[u]] = append(tree[odd[u]], odd[v])
	}
}

// eulerTour goes along every edge once, and skips the cities already seen. It uses up the edges.
func eulerTour(tree [][]stop) []stop {
	order, seen := make([]stop, 0, len(tree)), make([]bool, len(tree))
	for path := []stop{depot}; len(path) > 0; {
		at := path[len(path)-1]
		if len(tree[at]) > 0 {
			next := tree[at][0]
			back := slices.Index(tree[next], at)
			tree[at], tree[next] = tree[at][1:], slices.Delete(tree[next], back, back+1)
			path = append(path, next)
			continue
		}
		path = path[:len(path)-1]
		if !seen[at] {
			order = append(order, at)
			seen[at] = true
		}
	}
	return order[1:] // the walk is closed, so the first to be finished is the depot
}

// matchGreedily joins the nearest pairs first, and looks again among those left over.
func (s *solver) matchGreedily(tree [][]stop) {
	even := func(c stop) bool { return len(tree[c])%2 == 0 }
	for odd := oddVertices(tree); len(odd) > 0; odd = slices.DeleteFunc(odd, even) {
		var pairs [][2]stop
		space := newKDTree(s.points, odd)
		for i, a := range space.order {
			for _, b := range append(space.nearest(a, 5), space.order[i^1]) { // i^1 pairs up cities that coincide
				pairs = append(pairs, [2]stop{a, b})
			}
		}
		slices.SortStableFunc(pairs, func(p, q [2]stop) int {
			return cmp.Compare(s.distance(p[0], p[1]), s.distance(q[0], q[1]))
		})
		for _, pair := range pairs {
			if a, b := pair[0], pair[1]; !even(a) && !even(b) {
				tree[a], tree[b] = append(tree[a], b), append(tree[b], a)
			}
		}
	}
}
