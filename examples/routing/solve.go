package main

import (
	"context"
	"math"
	"math/rand/v2"
	"runtime"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/programs/spanning"
)

const (
	searchNeighbors = 40 // that local search considers for each stop
	treeNeighbors   = 10 // that the spanning tree is chosen from
)

// An effort is so many changes to try, or else a time to stop.
type effort struct {
	iterations int
	deadline   time.Time
}

// A solver is an instance and what is known of its shape.
type solver struct {
	*instance
	seed      uint64
	neighbors [][]stop
}

// solve builds a plan from a spanning tree, and improves it until the effort is
// spent or ctx ends.
func solve(ctx context.Context, in *instance, seed uint64, e effort) (plan, error) {
	n := len(in.points)
	if n == 1 {
		return nil, nil
	}
	s, space := &solver{in, seed, make([][]stop, n)}, newKDTree(in.points, allStops(n))
	inParallel(n/256+1, func(part int) {
		for c := part * 256; c < min(n, part*256+256); c++ {
			s.neighbors[c] = space.nearest(stop(c), searchNeighbors)
		}
	})
	tree, err := s.spanningTree(ctx, space.order)
	if err != nil {
		return nil, err
	}
	var p plan
	if in.tour {
		p = plan{s.eulerTour(tree)}
	} else {
		p = s.bestWalk(tree)
	}
	return s.anneal(ctx, s.descend(p), e), nil
}

// spanningTree has the engine find the minimum spanning tree of the edges to each
// stop's nearest neighbours, and returns it as lists of neighbours. A chain through
// all the stops joins clusters that have no near neighbours outside them.
func (s *solver) spanningTree(ctx context.Context, chain []stop) ([][]stop, error) {
	builder := graph.NewBuilder(graph.Options{Undirected: true})
	add := func(a, b stop) { builder.AddEdge(uint64(a), uint64(b), math.Sqrt(squared(s.points[a], s.points[b]))) }
	for i, a := range chain {
		add(a, chain[(i+1)%len(chain)])
		for _, b := range s.neighbors[a][:min(len(s.neighbors[a]), treeNeighbors)] {
			add(a, b)
		}
	}
	g, err := builder.Build(ctx)
	if err != nil {
		return nil, err
	}
	defer g.Close() //nolint:errcheck // it has only been read
	forest, err := spanning.Minimum(ctx, g)
	if err != nil {
		return nil, err
	}
	tree := make([][]stop, len(chain))
	for e := range forest.Edges() {
		a, b := stop(g.Rank(e.From)), stop(g.Rank(e.To))
		tree[a], tree[b] = append(tree[a], b), append(tree[b], a)
	}
	return tree, forest.Close()
}

// random returns the generator of one task, so that none depends on which goroutine does it.
func (s *solver) random(task int) *rand.Rand {
	return rand.New(rand.NewPCG(s.seed, uint64(task))) //nolint:gosec // repeatable by design
}

func inParallel(tasks int, do func(task int)) {
	var group errgroup.Group
	group.SetLimit(runtime.GOMAXPROCS(0))
	for task := range tasks {
		group.Go(func() error { do(task); return nil })
	}
	_ = group.Wait() // none fails
}
