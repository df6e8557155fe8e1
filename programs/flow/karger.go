package flow

import (
	"context"
	"math"

	"github.com/pregel-go/pregel/bsp"
	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/programs/internal/random"
	"github.com/pregel-go/pregel/programs/internal/resident"
	"github.com/pregel-go/pregel/programs/internal/sums"
	"github.com/pregel-go/pregel/programs/spanning"
	"github.com/pregel-go/pregel/vertex"
)

// karger is the contraction of Karger (1993). Contracting random edges, the heavier the likelier, builds the minimum
// spanning tree under random keys, and a given lightest cut is the last edge of that tree with a chance of at least
// 2/V². Each trial weighs the cuts at all the tree's edges, and so finds the lightest cut far more often.
func karger(ctx context.Context, g *graph.Graph, edgesGiven int64, o CutOptions, options []bsp.Option) (Cut, error) {
	release, err := resident.Reserve(ctx, g, 29, "holding a spanning tree", options)
	if err != nil {
		return Cut{}, err
	}
	defer release()
	n := float64(g.Vertices())
	miss := math.Log1p(-2 / (n * (n - 1)))
	if o.Trials == 0 {
		o.Trials = int(max(min(math.Ceil(math.Log(0.01)/miss), 1e7/float64(edgesGiven+2000)), 4))
	}
	best, err := bsp.Fold(options, o.Trials, Cut{Weight: math.Inf(1)}, func(i int, best Cut) (Cut, error) {
		if best.Weight == 0 {
			return best, nil
		}
		return contract(ctx, g, random.Mix(random.Mix(o.Seed)+uint64(i)), best, options)
	})
	best.Trials = o.Trials
	if best.Weight > 0 {
		best.FailureChance = math.Exp(miss * float64(o.Trials))
	}
	return best, err
}

// contract makes one trial, and returns the lighter of the trial's cut and the best cut so far.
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
	// The estimates are differences of sums, in which a huge weight rounds the small weights away. But no lighter cut
	// has an edge heavier than the best cut, so go again with a limit on the weights.
	t := rootTree(g.Vertices(), forest.Edges())
	for limit := math.Inf(1); ; {
		top, estimate, err := t.lightestSubtree(ctx, g, limit, options)
		if err != nil {
			return best, err
		}
		heaviest := min(limit, g.Info().MaxWeight)
		if estimate < best.Weight || heaviest > weightRatio*best.Weight {
			if cut := cutAround(g, t.subtree(top)); cut.Weight < best.Weight {
				best = cut
			}
		}
		if best.Weight == 0 || sums.Exact(g, 2*g.Edges()) || heaviest <= min(weightRatio*best.Weight, ceiling(g)) {
			return best, nil
		}
		limit = min(2*best.Weight, ceiling(g))
	}
}

// weightRatio is how many times a cut's weight an edge may weigh, and still leave the estimates enough digits.
const weightRatio = 1 << 14
