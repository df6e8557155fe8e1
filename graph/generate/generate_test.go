package generate

import (
	"context"
	"math"
	"math/bits"
	"os"
	"slices"
	"testing"

	"github.com/pregel-go/pregel/internal/testing/testkit"
)

func all(t *testing.T) func(*Generator, error) []Edge {
	return func(g *Generator, err error) (edges []Edge) {
		testkit.Check(t, err)
		for chunk := range g.Chunks() {
			edges = g.AppendChunk(edges, chunk)
		}
		return edges
	}
}

// near demands a count within five standard deviations of so many draws at chance p.
func near(t *testing.T, what string, count, draws int, p float64) {
	t.Helper()
	if want := float64(draws) * p; math.Abs(float64(count)-want) > 5*math.Sqrt(want*(1-p)) {
		t.Errorf("%s: %d, want about %.0f", what, count, want)
	}
}

func TestKroneckerFollowsTheSpecification(t *testing.T) {
	const scale = 14
	edges := all(t)(Kronecker(scale, 16, Options{Seed: 3, RealWeights: true}))
	original, renumber := slices.Repeat([]uint32{1 << scale}, 1<<scale), newPermutation(scale, 3)
	for v := range uint32(1 << scale) {
		original[renumber.of(v)] = v
	}
	if slices.Contains(original, 1<<scale) || len(edges) != 16<<scale {
		t.Fatalf("%d edges, or the renumbering is no permutation", len(edges))
	}

	var quadrants [scale][4]int
	var byOnes [scale + 1]int
	var light, lowHalf int
	for _, e := range edges {
		from, to := original[e.From], original[e.To]
		for bit := range scale {
			quadrants[bit][from>>bit&1*2+to>>bit&1]++
		}
		byOnes[bits.OnesCount32(from)]++
		lowHalf += int(1 - e.From>>(scale-1))
		if e.Weight < 0.25 {
			light++
		}
	}
	for bit := range scale {
		for i, p := range []float64{0.57, 0.19, 0.19, 0.05} {
			near(t, "a quadrant", quadrants[bit][i], len(edges), p)
		}
	}
	// Bits are independent, so a vertex with k ones gets 0.76^(scale-k) * 0.24^k of the edges.
	for k, ways := 0, 1.0; k < 10; k, ways = k+1, ways*float64(scale-k)/float64(k+1) {
		share := ways * math.Pow(0.76, float64(scale-k)) * math.Pow(0.24, float64(k))
		near(t, "the edges of vertices of one degree", byOnes[k], len(edges), share)
	}
	near(t, "weights below a quarter", light, len(edges), 0.25)
	if share := float64(lowHalf) / float64(len(edges)); math.Abs(share-0.5) > 0.1 {
		t.Errorf("after renumbering, the lower half of the vertices has %.2f of the edges", share)
	}
}

func TestUniformAndItsWeights(t *testing.T) {
	edges, plain := all(t)(Uniform(4, 5000, Options{MaxWeight: 255})), all(t)(Uniform(4, 5000, Options{}))
	pairs, weights := map[[2]uint32]int{}, map[float32]int{}
	for i, e := range edges {
		pairs[[2]uint32{e.From, e.To}]++
		weights[e.Weight]++
		if plain[i] != (Edge{e.From, e.To, 1}) {
			t.Fatalf("weights change edge %d", i)
		}
	}
	for _, count := range pairs {
		near(t, "a pair", count, len(edges), 1.0/256)
	}
	if len(pairs) != 256 || len(weights) != 255 || weights[1] == 0 || weights[255] == 0 {
		t.Errorf("%d pairs and %d weights", len(pairs), len(weights))
	}
}

func TestGridLosesItsShareOfEdges(t *testing.T) {
	const whole = 99*200 + 100*199
	if n := len(all(t)(Grid(100, 200, 0, Options{}))); n != whole {
		t.Errorf("a whole grid has %d edges", n)
	}
	near(t, "edges kept", len(all(t)(Grid(100, 200, 0.2, Options{}))), whole, 0.8)
}

func ExampleGrid() {
	g, _ := Grid(1, 3, 0, Options{})
	_ = g.WriteText(context.Background(), os.Stdout, 0)
	// Output:
	// 0 1
	// 1 2
}
