package steiner

import (
	"cmp"
	"context"
	"runtime"
	"slices"
	"sync/atomic"
	"time"

	"golang.org/x/sync/errgroup"
)

// Without a time limit, the result must not depend on the budget, the workers or
// the clock. So the region has a fixed size, which fits the least budget, and the
// effort is counted in arcs looked at.
const (
	regionVertices = 150_000
	regionEdges    = 300_000
	descentEffort  = 20_000_000

	// Local search and reductions take these bytes for each vertex and edge of the region, per worker.
	vertexBytes, edgeBytes = 200, 140
)

// A solution is a tree of a region.
type solution struct {
	edges  []int32 // ascending
	weight float64
}

// improve returns a tree that is no heavier than the given one.
func (p *problem) improve(ctx context.Context, tree *Tree, began time.Time) (*Tree, error) {
	workers := cmp.Or(max(p.Workers, 0), runtime.GOMAXPROCS(0))
	size := 1.0
	room := float64(p.graph.Budget().Available()) / 2
	if p.TimeLimit > 0 {
		size = min(max(room/float64(workers)/(regionVertices*vertexBytes+regionEdges*edgeBytes), 1), 16)
	}
	r := p.newRegion(tree, int(size*regionVertices), int(size*regionEdges))
	workers = min(workers, max(int(room/float64(len(r.vertices)*vertexBytes+len(r.ends)*edgeBytes)), 1))

	var stop atomic.Bool
	searching, finish := p.limited(ctx, began)
	defer finish()
	context.AfterFunc(searching, func() { stop.Store(true) })
	var best []int32
	if p.Method == Descent {
		best = p.searchByDescents(r, workers, &stop).edges
	} else if small := r.reduce(nil, &stop); small.terminals == 1 {
		best = small.restore(nil)
	} else if p.TimeLimit <= 0 {
		best = small.restore(p.searchQuickly(small.region, workers, &stop).edges)
	} else {
		best = small.restore(p.searchUntil(small.region, workers, &stop).edges)
	}
	if err := context.Cause(ctx); err != nil {
		return nil, err
	}
	better, err := p.assemble(r.links(best))
	if err != nil || better.Weight < tree.Weight {
		return better, err
	}
	return tree, nil
}

// limited returns a context that also ends at the time limit, if there is one, or when Stop is closed.
func (p *problem) limited(ctx context.Context, began time.Time) (context.Context, context.CancelFunc) {
	if p.TimeLimit <= 0 {
		return context.WithCancel(ctx)
	}
	ctx, cancel := context.WithDeadline(ctx, began.Add(p.TimeLimit))
	go func() {
		select {
		case <-p.Stop:
			cancel()
		case <-ctx.Done():
		}
	}()
	return ctx, cancel
}

// start descends from the given tree for number 0, from a grown one for 1, and
// from trees grown under disturbed weights after that.
func (s *searcher) start(number int) solution {
	switch number {
	case 0:
		s.load(s.region.start)
	case 1:
		s.grow(s.weights)
	default:
		s.grow(s.disturbed())
	}
	return s.descend()
}

// searchByDescents returns the best of a few descents, for the method [Descent].
func (p *problem) searchByDescents(r *region, workers int, stop *atomic.Bool) solution {
	return lightest(each(min(max(regionEdges/(len(r.ends)+1)/2, 2), 8), workers, func(i int) solution {
		return newSearcher(r, p.Seed, i, stop).start(i)
	}))
}

// each finds n solutions, on several workers.
func each(n, workers int, find func(i int) solution) []solution {
	found := make([]solution, n)
	var group errgroup.Group
	group.SetLimit(workers)
	for i := range found {
		group.Go(func() error {
			found[i] = find(i)
			return nil
		})
	}
	_ = group.Wait() // none fails
	return found
}

func byWeight(a, b solution) int { return cmp.Compare(a.weight, b.weight) }

func lightest(solutions []solution) solution { return slices.MinFunc(solutions, byWeight) }
