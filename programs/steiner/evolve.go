package steiner

import (
	"slices"
	"sync"
	"sync/atomic"
)

const (
	quickEffort = 4_000_000 // the effort of one annealing
	unionEffort = 3_000     // the most effort for each edge of a union
	lengthening = 1.35      // how much longer each annealing is than the last, under a time limit
	eliteSize   = 12
	parents     = 5
)

// searchQuickly anneals a few trees, and recombines them.
func (p *problem) searchQuickly(r *region, workers int, stop *atomic.Bool) solution {
	trees := each(min(max(regionEdges/len(r.ends)/8, 1), 3)*2, workers, func(i int) solution {
		return newSearcher(r, p.Seed, i, stop).fresh(i, quickEffort)
	})
	return newSearcher(r, p.Seed, len(trees), stop).recombine(trees, quickEffort)
}

// fresh anneals a new tree. Every tree but number 0 is grown under disturbed weights.
func (s *searcher) fresh(number int, effort int64) solution {
	if number == 0 {
		s.grow(s.weights)
	} else {
		s.grow(s.disturbed())
	}
	return s.anneal(hot, effort)
}

// recombine looks for the lightest tree among the edges of some trees. Reductions leave little of the union but the
// places where the trees differ, so the effort goes far.
func (s *searcher) recombine(trees []solution, effort int64) solution {
	best := lightest(trees)
	among := make([]bool, len(s.ends))
	for _, tree := range trees {
		for _, edge := range tree.edges {
			among[edge] = true
		}
	}
	union := s.reduce(among, s.stop)
	found := solution{}
	if union.terminals > 1 {
		t := newSearcher(union.region, s.random.Uint64(), 0, s.stop)
		t.grow(union.carry(s.favouring(best)))
		found = t.anneal(warm, min(effort, unionEffort*int64(len(union.ends))))
	}
	s.load(s.pruned(union.restore(found.edges)).edges)
	return s.cross(best, s.polish())
}

// evolve adds to the elite until the searcher is stopped. Each round anneals a new tree or a tree of the elite, for
// longer than the round before, and recombines the outcome with other trees of the elite.
func (s *searcher) evolve(pool *elite) {
	effort := float64(quickEffort)
	for round := 0; round == 0 || !s.stop.Load(); round++ {
		var tree solution
		if round >= 2 && s.random.IntN(2) == 0 {
			s.load(pool.pick(s.random.Uint64()).edges)
			tree = s.anneal(hot*(1+3*s.random.Float64())/4, int64(effort))
		} else {
			tree = s.fresh(round+s.number, int64(effort))
		}
		pool.offer(tree)
		trees := []solution{s.cross(pool.pick(0), tree), tree}
		pool.offer(trees[0])
		for len(trees) < parents {
			trees = append(trees, pool.pick(s.random.Uint64()))
		}
		if !s.stop.Load() {
			pool.offer(s.recombine(trees, int64(effort)))
		}
		effort *= lengthening
	}
}

// searchUntil has all workers evolve one elite.
func (p *problem) searchUntil(r *region, workers int, stop *atomic.Bool) solution {
	var pool elite
	var searchers sync.WaitGroup
	for worker := range workers {
		searchers.Go(func() { newSearcher(r, p.Seed, worker, stop).evolve(&pool) })
	}
	searchers.Wait()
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
		at, _ := slices.BinarySearchFunc(e.solutions, s, byWeight)
		e.solutions = slices.Insert(e.solutions, at, s)[:min(len(e.solutions)+1, eliteSize)]
	}
}

func (e *elite) pick(n uint64) solution {
	e.mu.Lock()
	defer e.mu.Unlock()
	return e.solutions[n%uint64(len(e.solutions))]
}
