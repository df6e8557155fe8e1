package programs_test

import (
	"math"
	"math/big"
	"strconv"
	"testing"

	"github.com/pregel-go/pregel/internal/testing/testgraph"
	"github.com/pregel-go/pregel/internal/testing/testkit"
)

// This file is arithmetic on weights as they were written, with no rounding.

// palettes are weights that tie as decimals, or that lie far apart.
var palettes = [][]float64{
	{0.1, 0.2, 0.3, 0.15, 0.7, 0.45},
	{0, 0.1, 0.2, 0.3, 3.2, 3.9},
	{0.1, 0.7, 3.2, 0.01, 1e18},
	{1, 2, 3, 1e18},
	{0, 0.3, 1e-9, 1e15, 1e30},
	{0.1, 0.25, 5, 1e9, 1e300},
}

// awkward returns a small connected graph, without loops or repeats, whose weights are from a palette.
func awkward(seed int, undirected bool) testgraph.Spec {
	r, palette := testkit.Rand(seed), palettes[seed%len(palettes)]
	spec := testgraph.Spec{N: 3 + r.IntN(6), Undirected: undirected}
	for u := range spec.N {
		for v := range spec.N {
			if v == u+1 || u != v && (u < v || !undirected) && r.IntN(3) == 0 {
				spec.Edges = append(spec.Edges, testgraph.Edge{From: u, To: v, Weight: palette[r.IntN(len(palette))]})
			}
		}
	}
	return spec
}

func exact(x float64) *big.Rat {
	r, _ := new(big.Rat).SetString(strconv.FormatFloat(x, 'g', -1, 64))
	return r
}

func plus(a, b *big.Rat) *big.Rat { return new(big.Rat).Add(a, b) }

func rounded(r *big.Rat) float64 {
	if r == nil {
		return math.Inf(1)
	}
	x, _ := r.Float64()
	return x
}

// expect demands nine digits, or a margin.
func expect(t *testing.T, what string, got float64, want *big.Rat, margin float64) {
	t.Helper()
	if w := rounded(want); got != w && (want == nil || !(math.Abs(got-w) <= 1e-9*math.Abs(w)+margin)) {
		t.Fatalf("%s is %v, want %v", what, got, w)
	}
}

// distances is Floyd and Warshall's, with nil for no path.
func distances(spec testgraph.Spec) [][]*big.Rat {
	d := make([][]*big.Rat, spec.N)
	for v := range d {
		d[v] = make([]*big.Rat, spec.N)
		d[v][v] = new(big.Rat)
	}
	for arc, w := range spec.Lightest() {
		d[arc[0]][arc[1]] = exact(w)
	}
	for k := range d {
		for i := range d {
			for j := range d {
				if d[i][k] != nil && d[k][j] != nil && (d[i][j] == nil || plus(d[i][k], d[k][j]).Cmp(d[i][j]) < 0) {
					d[i][j] = plus(d[i][k], d[k][j])
				}
			}
		}
	}
	return d
}

// leastCut tries every set that holds vertex 0 and that is allowed.
func leastCut(spec testgraph.Spec, allowed func(set int) bool) (least *big.Rat) {
	weights := map[[2]int]*big.Rat{}
	for arc, w := range spec.Lightest() {
		weights[arc] = exact(w)
	}
	for set := 1; set < 1<<spec.N-1; set += 2 {
		weight := new(big.Rat)
		for arc, w := range weights {
			if set>>arc[0]&^(set>>arc[1])&1 != 0 {
				weight.Add(weight, w)
			}
		}
		if allowed(set) && (least == nil || weight.Cmp(least) < 0) {
			least = weight
		}
	}
	return least
}

// leastTree is Prim's on a set of vertices that holds vertex 0, or nil if it falls apart.
func leastTree(spec testgraph.Spec, set int) *big.Rat {
	total, arcs := new(big.Rat), spec.Lightest()
	for tree := 1; tree != set; {
		next, least := -1, math.Inf(1)
		for arc, w := range arcs {
			if tree>>arc[0]&1 != 0 && (set&^tree)>>arc[1]&1 != 0 && w < least {
				next, least = arc[1], w
			}
		}
		if next < 0 {
			return nil
		}
		tree, total = tree|1<<next, plus(total, exact(least))
	}
	return total
}

// shares returns each vertex's betweenness, by counting paths in order of distance.
func shares(spec testgraph.Spec) []*big.Rat {
	d, arcs := distances(spec), spec.Lightest()
	known := map[[2]int]int64{}
	var count func(from, to int) int64
	count = func(from, to int) (paths int64) {
		if paths, found := known[[2]int{from, to}]; found || from == to {
			return max(paths, 1)
		}
		for arc, w := range arcs {
			if arc[1] == to && d[from][arc[0]] != nil && plus(d[from][arc[0]], exact(w)).Cmp(d[from][to]) == 0 {
				paths += count(from, arc[0])
			}
		}
		known[[2]int{from, to}] = paths
		return paths
	}
	all := make([]*big.Rat, spec.N)
	for v := range all {
		all[v] = new(big.Rat)
		for pair := range spec.N * spec.N {
			s, t := pair/spec.N, pair%spec.N
			if s != v && t != v && d[s][v] != nil && d[v][t] != nil && plus(d[s][v], d[v][t]).Cmp(d[s][t]) == 0 {
				all[v].Add(all[v], big.NewRat(count(s, v)*count(v, t), count(s, t)*int64((spec.N-1)*(spec.N-2))))
			}
		}
	}
	return all
}
