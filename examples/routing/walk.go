package main

import (
	"math/rand/v2"
	"slices"
)

// bestWalk implements the method ParMDS (Muniasamy, Singh, Nasre and Narayanaswamy, 2023). It walks the tree depth
// first in many random orders, cuts each order into routes, and keeps the best plan.
func (s *solver) bestWalk(tree [][]stop) plan {
	costs := make([]float64, min(max(2_000_000/len(tree), 2), 1000))
	try := func(i int) plan { return s.split(walk(tree, s.random(-1-i))) }
	inParallel(len(costs), func(i int) { costs[i] = s.cost(try(i)) })
	return try(slices.Index(costs, slices.Min(costs)))
}

// walk returns the customers in a depth-first order from the depot.
func walk(tree [][]stop, random *rand.Rand) []stop {
	order, seen := make([]stop, 0, len(tree)), make([]bool, len(tree))
	for stack := []stop{depot}; len(stack) > 0; {
		top := len(stack) - 1
		at := stack[top]
		order = append(order, at)
		seen[at] = true
		stack = stack[:top]
		for _, child := range tree[at] {
			if !seen[child] {
				stack = append(stack, child)
				other := top + random.IntN(len(stack)-top)
				stack[other], stack[len(stack)-1] = child, stack[other]
			}
		}
	}
	return order[1:]
}

// split cuts an order of customers into the cheapest routes that keep that order, in linear time (Vidal, 2016). The
// last route starts at the cheapest position in a window of the positions that the capacity allows. A queue of
// ascending costs tracks that minimum.
func (in *instance) split(order []stop) (p plan) {
	type start struct {
		at   int
		cost float64 // the cost of all earlier routes, plus the leg from the depot, minus the length so far
		load float64 // the demand of all earlier customers
	}
	var window []start
	var best, length, load float64
	starts := make([]int, len(order)) // where the best route that ends at each customer starts
	for i, c := range order {
		if i > 0 {
			length += in.distance(order[i-1], c)
		}
		here := start{i, best + in.distance(depot, c) - length, load}
		for len(window) > 0 && window[len(window)-1].cost >= here.cost {
			window = window[:len(window)-1]
		}
		window = append(window, here)
		load += in.demands[c]
		for len(window) > 1 && load-window[0].load > in.capacity {
			window = window[1:]
		}
		best = window[0].cost + length + in.distance(c, depot)
		starts[i] = window[0].at
	}
	for end := len(order); end > 0; end = starts[end-1] {
		p = append(p, slices.Clone(order[starts[end-1]:end]))
	}
	return p
}
