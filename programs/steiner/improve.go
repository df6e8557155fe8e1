package steiner

import (
	"cmp"
	"context"
	"math"
	"runtime"
	"slices"
	"sync"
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
	quickEffort    = 20_000_000 // for one descent
	quickStarts    = 8          // at most; fewer on a large region

	// What local search takes for each vertex and edge of the region, per worker.
	vertexBytes, edgeBytes = 120, 60

	eliteSize = 12
)

// A solution is a tree of a region.
type solution struct {
	edges  []int32 // ascending
	weight float64
}

// improve returns a tree that is no heavier than the given one.
func (p *problem) improve(ctx context.Context, tree *Tree, began time.Time) (*Tree, error) {
	workers, size := cmp.Or(max(p.Workers, 0), runtime.GOMAXPROCS(0)), 1.0
	room := float64(p.graph.Budget().Available()) / 2
	if p.TimeLimit > 0 {
		size = min(max(room/float64(workers)/(regionVertices*vertexBytes+regionEdges*edgeBytes), 1), 16)
	}
	r := p.newRegion(tree, int(size*regionVertices), int(size*regionEdges))
	workers = min(workers, max(int(room/float64(len(r.vertices)*vertexBytes+len(r.ends)*edgeBytes)), 1))

	var stop atomic.Bool
	defer context.AfterFunc(ctx, func() { stop.Store(true) })()
	var best solution
	if p.TimeLimit > 0 {
		best = p.searchUntil(r, workers, &stop, began.Add(p.TimeLimit))
	} else {
		best = p.searchQuickly(r, workers, &stop)
	}
	if err := context.Cause(ctx); err != nil {
		return nil, err
	}
	better, err := p.assemble(r.links(best.edges))
	if err != nil || better.Weight < tree.Weight {
		return better, err
	}
	return tree, nil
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

func (p *problem) searchQuickly(r *region, workers int, stop *atomic.Bool) solution {
	found := make([]solution, min(max(regionEdges/(len(r.ends)+1)/2, 2), quickStarts))
	var group errgroup.Group
	group.SetLimit(workers)
	for i := range found {
		group.Go(func() error {
			found[i] = newSearcher(r, p.Seed, i, quickEffort, stop).start(i)
			return nil
		})
	}
	_ = group.Wait() // none fails
	return slices.MinFunc(found, func(a, b solution) int { return cmp.Compare(a.weight, b.weight) })
}

// searchUntil is the multistart of Pajor, Uchoa and Werneck (2018): each new
// local optimum is crossed with some of the best so far, by growing a tree under
// weights that favour the edges they share.
func (p *problem) searchUntil(r *region, workers int, stop *atomic.Bool, deadline time.Time) solution {
	var starts atomic.Int64
	var pool elite
	var searchers sync.WaitGroup
	for worker := range workers {
		searchers.Go(func() {
			s := newSearcher(r, p.Seed, worker, math.MaxInt64, stop)
			for number := int(starts.Add(1) - 1); number == 0 || !stop.Load(); number = int(starts.Add(1) - 1) {
				s.drifting = number > 1
				current := s.start(number)
				pool.offer(current)
				for failures := 0; failures < 3 && number > 0 && !stop.Load(); {
					s.grow(s.favouring(current, pool.pick(s.random.Uint64())))
					if child := s.descend(); child.weight < current.weight {
						current = child
						pool.offer(current)
					} else {
						failures++
					}
				}
			}
		})
	}
	timer := time.NewTimer(time.Until(deadline))
	defer timer.Stop()
	finished := make(chan struct{})
	go func() {
		searchers.Wait()
		close(finished)
	}()
	select {
	case <-timer.C:
	case <-p.Stop:
	case <-finished:
	}
	stop.Store(true)
	<-finished
	return pool.pick(0)
}

// An elite is the best distinct solutions so far, lightest first.
type elite struct {
	mu        sync.Mutex
	solutions []solution
}

func (e *elite) offer(s solution) {
	e.mu.Lock()
	defer e.mu.Unlock()
	if !slices.ContainsFunc(e.solutions, func(other solution) bool { return slices.Equal(other.edges, s.edges) }) {
		at, _ := slices.BinarySearchFunc(e.solutions, s, func(a, b solution) int { return cmp.Compare(a.weight, b.weight) })
		e.solutions = slices.Insert(e.solutions, at, s)[:min(len(e.solutions)+1, eliteSize)]
	}
}

func (e *elite) pick(n uint64) solution {
	e.mu.Lock()
	defer e.mu.Unlock()
	return e.solutions[n%uint64(len(e.solutions))]
}
