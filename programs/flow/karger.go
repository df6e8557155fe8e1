package flow

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"sort"

	"github.com/pregel-go/pregel/bsp"
	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/programs/internal/edges"
	"github.com/pregel-go/pregel/programs/internal/random"
	"github.com/pregel-go/pregel/programs/internal/resident"
	"github.com/pregel-go/pregel/programs/internal/sums"
	"github.com/pregel-go/pregel/programs/spanning"
	"github.com/pregel-go/pregel/vertex"
)

// CutOptions tunes [MinimumCut].
type CutOptions struct {
	// Trials is how many contractions to try. The default is enough to bring the
	// chance of failure to 1% on a small graph, and falls to 4 on a large one.
	Trials int
	Seed   uint64
}

// A Cut is edges without which a graph falls apart. A disconnected graph needs none.
type Cut struct {
	Edges  []graph.Edge // in the order of their ends' names, the lesser first
	Weight float64
	Trials int
	// FailureChance bounds the probability that a lighter cut exists. It is the
	// worst case over all graphs of this size, and most are far easier.
	FailureChance float64
}

// MinimumCut looks for the lightest cut, ignoring direction, by the contraction of
// Karger (1993). Contracting random edges, the heavier the likelier, builds the
// minimum spanning tree under random keys, and a given lightest cut is the last
// edge of that tree with a chance of at least 2/V². Each trial weighs the cuts at
// all the tree's edges, which finds it far more often.
func MinimumCut(ctx context.Context, g *graph.Graph, o CutOptions, options ...bsp.Option) (_ *Cut, err error) {
	defer graph.Recover(&err)
	switch least := g.Info().MinWeight; {
	case g.Vertices() < 2 || o.Trials < 0:
		return nil, errors.New("a cut needs at least two vertices and one trial")
	case least < 0:
		return nil, fmt.Errorf("a minimum cut needs weights of at least 0, and one is %v", least)
	}
	release, err := resident.Reserve(ctx, g, 29, "holding a spanning tree")
	if err != nil {
		return nil, err
	}
	defer release()
	plain, done, err := undirected(ctx, g)
	if err != nil {
		return nil, err
	}
	defer done() //nolint:errcheck // it has only been read
	n := float64(g.Vertices())
	miss := math.Log1p(-2 / (n * (n - 1)))
	if o.Trials == 0 {
		o.Trials = int(max(min(math.Ceil(math.Log(0.01)/miss), 1e7/float64(g.Edges()+2000)), 4))
	}
	best, err := bsp.Fold(options, o.Trials, Cut{Weight: math.Inf(1)}, func(i int, best Cut) (Cut, error) {
		if best.Weight == 0 {
			return best, nil
		}
		return contract(ctx, plain, random.Mix(random.Mix(o.Seed)+uint64(i)), best, options)
	})
	if err == nil && best.Weight >= ceiling(plain) {
		return nil, errTooHeavy
	}
	for i, e := range best.Edges {
		best.Edges[i].From, best.Edges[i].To = g.AtRank(plain.Rank(e.From)), g.AtRank(plain.Rank(e.To))
	}
	if best.Trials = o.Trials; best.Weight > 0 {
		best.FailureChance = math.Exp(miss * float64(o.Trials))
	}
	return &best, err
}

// undirected returns the graph as it would have been built without direction. Its
// vertices have the same ranks.
func undirected(ctx context.Context, g *graph.Graph) (_ *graph.Graph, done func() error, err error) {
	if !g.Directed() {
		return g, func() error { return nil }, nil
	}
	builder := graph.NewBuilder(graph.Options{Undirected: true, Duplicates: g.Info().Duplicates, Budget: g.Budget()})
	defer builder.Discard() //nolint:errcheck // Build reports the same
	builder.AddRange(0, uint64(g.Vertices()))
	for e := range edges.All(g) {
		builder.AddEdge(uint64(g.Rank(e.From)), uint64(g.Rank(e.To)), e.Weight)
	}
	g, err = builder.Build(ctx)
	return g, g.Close, err
}

// contract makes one trial, and returns its cut if that beats the best.
func contract(ctx context.Context, g *graph.Graph, seed uint64, best Cut, options []bsp.Option) (Cut, error) {
	forest, err := spanning.MinimumBy(ctx, g, func(u, v vertex.ID, weight float64) float64 {
		uniform := float64(random.Mix(seed^(uint64(min(u, v))<<32|uint64(max(u, v))))>>11+1) / (1<<53 + 2)
		return min(-math.Log(uniform)/weight, math.MaxFloat64) // exponential, at the rate of the weight
	}, options...)
	if err != nil {
		return best, err
	}
	defer forest.Close() //nolint:errcheck // it has only been read
	if forest.Trees > 1 {
		return Cut{}, nil
	}
	// The estimates are differences of sums, in which a huge weight rounds the small ones
	// away. But no lighter cut has an edge heavier than the best, so go again without those.
	t := rootTree(g.Vertices(), forest.Edges())
	for limit := math.Inf(1); ; {
		top, estimate, err := t.lightestSubtree(ctx, g, limit, options)
		if err != nil {
			return best, err
		}
		heaviest := min(limit, g.Info().MaxWeight)
		if estimate < best.Weight || heaviest > spread*best.Weight {
			if cut := cutAround(g, t.subtree(top)); cut.Weight < best.Weight {
				best = cut
			}
		}
		if best.Weight == 0 || sums.Exact(g, 2*g.Edges()) || heaviest <= min(spread*best.Weight, ceiling(g)) {
			return best, nil
		}
		limit = min(2*best.Weight, ceiling(g))
	}
}

// spread is how many times a cut an edge may weigh, and leave the estimates enough digits.
const spread = 1 << 14

func cutAround(g *graph.Graph, inside []bool) (cut Cut) {
	for e := range edges.All(g) {
		if inside[e.From] != inside[e.To] {
			cut.Edges, cut.Weight = append(cut.Edges, edges.Oriented(g, e)), cut.Weight+e.Weight
		}
	}
	sort.SliceStable(cut.Edges, func(i, j int) bool {
		a, b := cut.Edges[i], cut.Edges[j]
		return cmp.Or(g.Rank(a.From)-g.Rank(b.From), g.Rank(a.To)-g.Rank(b.To)) < 0
	})
	return cut
}
