package main

import (
	"math"
	"math/rand/v2"
)

// A shape is a graph on which vertex programs tend to be slow. Its source is 0, and its sink the greatest vertex.
type shape struct {
	name     string
	directed bool
	edges    func(n int, r *rand.Rand, add func(from, to int, weight float64))
}

func lattice(side int, r *rand.Rand, add func(from, to int, weight float64)) {
	for y := range side {
		for x := range side {
			if x+1 < side {
				add(y*side+x, y*side+x+1, float64(1+r.IntN(100)))
			}
			if y+1 < side {
				add(y*side+x, (y+1)*side+x, float64(1+r.IntN(100)))
			}
		}
	}
}

var awkwardShapes = []shape{
	{"path", false, func(n int, _ *rand.Rand, add func(int, int, float64)) {
		for v := 1; v < n; v++ {
			add(v-1, v, 1)
		}
	}},
	{"grid", false, func(n int, r *rand.Rand, add func(int, int, float64)) {
		lattice(int(math.Sqrt(float64(n))), r, add)
	}},
	// A row of directed triangles.
	{"chain", true, func(n int, _ *rand.Rand, add func(int, int, float64)) {
		for v := 1; v < n; v++ {
			add(v-1, v, 1)
			if v%3 == 2 {
				add(v, v-2, 1)
			}
		}
	}},
	// Each step along a path offers a hub a shorter way, and one edge beyond the hub is negative.
	{"comb", true, func(n int, _ *rand.Rand, add func(int, int, float64)) {
		for v, hub := 0, n/2; v < n; v++ {
			if v < hub {
				add(v, hub, float64(3*hub-2*v))
			}
			if v+1 < hub {
				add(v, v+1, 1)
			} else if v > hub {
				add(hub, v, 1)
			}
		}
		add(n-1, n, -1)
	}},
	// A grid with the source along one side, and the sink along the other.
	{"river", true, func(n int, r *rand.Rand, add func(int, int, float64)) {
		side := int(math.Sqrt(float64(n)))
		lattice(side, r, func(u, v int, weight float64) {
			add(u+1, v+1, weight)
			add(v+1, u+1, weight)
		})
		for y := range side {
			add(0, y*side+1, 1000)
			add(y*side+side, side*side+1, 1000)
		}
	}},
	// Matching as a flow, with three choices for each vertex on the left.
	{"assignment", true, func(n int, r *rand.Rand, add func(int, int, float64)) {
		for left, half := 1, n/2-1; left <= half; left++ {
			add(0, left, 1)
			add(half+left, 2*half+1, 1)
			for range 3 {
				add(left, half+1+r.IntN(half), 1)
			}
		}
	}},
	// A ring of cliques, with two links a little lighter than the rest.
	{"necklace", false, func(n int, _ *rand.Rand, add func(int, int, float64)) {
		for v := range n / 5 * 5 {
			for u := v - v%5; u < v; u++ {
				add(u, v, 2)
			}
			if v%5 == 0 {
				light := v == n/15*5 || v == n/10*5
				add(v, (v+6)%(n/5*5), map[bool]float64{true: 1.9, false: 2}[light])
			}
		}
	}},
}
