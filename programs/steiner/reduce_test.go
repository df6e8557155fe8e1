package steiner

import (
	"math"
	"math/rand/v2"
	"slices"
	"sync/atomic"
	"testing"

	"github.com/pregel-go/pregel/internal/testing/testkit"
	"github.com/pregel-go/pregel/programs/internal/forest"
	"github.com/pregel-go/pregel/vertex"
)

// randomRegion is connected, and has ties, weights of 0 and parallel edges.
func randomRegion(random *rand.Rand, size, terminals int32) *region {
	r, heaviest := &region{terminals: terminals}, []int{2, 5, 100}[random.IntN(3)]
	order := random.Perm(int(size))
	for i := int32(1); i < size+random.Int32N(3*size); i++ {
		v := i
		if i >= size {
			v = 1 + random.Int32N(size-1)
		}
		r.ends = append(r.ends, [2]int32{int32(order[v]), int32(order[random.Int32N(v)])})
		r.weights = append(r.weights, float64(random.IntN(heaviest+1)))
	}
	r.index(int(size))
	return r
}

// exhaustively tries the spanning tree of each set of vertices.
func exhaustively(r *region) solution {
	best := solution{weight: math.Inf(1)}
	byWeight := make([]int32, len(r.ends))
	for edge := range byWeight {
		byWeight[edge] = int32(edge)
	}
	slices.SortStableFunc(byWeight, func(a, b int32) int { return int(r.weights[a] - r.weights[b]) })
	for others := range 1 << (r.size() - int(r.terminals)) {
		set := (others+1)<<r.terminals - 1
		sets := forest.New(r.size())
		tree := solution{}
		for _, edge := range byWeight {
			u, v := r.ends[edge][0], r.ends[edge][1]
			if set>>u&(set>>v)&1 == 1 && sets.Join(vertex.ID(u), vertex.ID(v)) {
				tree.edges, tree.weight = append(tree.edges, edge), tree.weight+r.weights[edge]
			}
		}
		if tree.weight < best.weight && joinsTerminals(r, tree.edges) {
			best = tree
		}
	}
	return best
}

// joinsTerminals reports whether some edges have no cycle, and leave the terminals in one piece.
func joinsTerminals(r *region, edges []int32) bool {
	sets, joined := forest.New(r.size()), true
	for _, edge := range edges {
		joined = sets.Join(vertex.ID(r.ends[edge][0]), vertex.ID(r.ends[edge][1])) && joined
	}
	for terminal := range vertex.ID(r.terminals) {
		joined = joined && sets.Find(terminal) == sets.Find(0)
	}
	return joined
}

func TestReductionsKeepTheOptimum(t *testing.T) {
	before, after := 0, 0
	for seed := range testkit.Rounds(4000) {
		random := testkit.Rand(seed)
		terminals := 2 + random.Int32N(6)
		r := randomRegion(random, terminals+random.Int32N(8), terminals)
		small := r.reduce(nil, new(atomic.Bool))
		found, want := r.pruned(small.restore(exhaustively(small.region).edges)), exhaustively(r)
		if !joinsTerminals(r, found.edges) || found.weight != want.weight {
			t.Fatalf("seed %d: found %v by way of the reduction, and the optimum is %v", seed, found, want)
		}
		before, after = before+len(r.ends), after+len(small.ends)
	}
	if after == 0 || after > before/4 {
		t.Errorf("%d edges are left of %d", after, before)
	}
}

func TestAChildIsNoHeavierThanItsParents(t *testing.T) {
	lighter := 0
	for seed := range testkit.Rounds(400) {
		r := randomRegion(testkit.Rand(seed), 200, 40)
		s := newSearcher(r, 1, seed, new(atomic.Bool))
		var trees []solution
		for range 2 {
			s.grow(s.disturbed())
			trees = append(trees, s.solution())
		}
		child := r.cross(trees[0], trees[1])
		for _, tree := range []solution{child, s.recombine(trees, 1000)} {
			if !joinsTerminals(r, tree.edges) || tree.weight > lightest(trees).weight {
				t.Fatalf("seed %d: %v from %v", seed, tree, trees)
			}
		}
		if child.weight < lightest(trees).weight {
			lighter++
		}
	}
	if lighter < testkit.Rounds(40) {
		t.Errorf("only %d children were lighter than both parents", lighter)
	}
}
