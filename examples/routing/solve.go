package main

import (
	"context"
	"math"
	"math/rand/v2"
	"runtime"
	"slices"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/programs/spanning"
)

const (
	searchNeighbors = 40 // the neighbours of each stop that local search considers
	treeNeighbors   = 10 // the neighbours of each stop that the spanning tree may use
)

// An effort says how long to search: a number of changes to try or, if that is 0, a deadline.
type effort struct {
	iterations int
	deadline   time.Time
}

// clock starts a clock now. The returned function gives the share of the effort that is spent, given the number of
// changes tried.
func (e effort) clock() func(tried int) float64 {
	began := time.Now()
	return func(tried int) float64 {
		if e.iterations > 0 {
			return float64(tried) / float64(e.iterations)
		}
		return float64(time.Since(began)+1) / float64(max(e.deadline.Sub(began), 1))
	}
}

// A solver is an instance, with the nearest neighbours of each stop.
type solver struct {
	*instance
	seed      uint64
	neighbors [][]stop
}

// solve numbers the stops so that those near in the plane are near in memory, and searches.
func solve(ctx context.Context, in *instance, seed uint64, e effort) (plan, error) {
	if len(in.points) == 1 {
		return nil, nil
	}
	order := append([]stop{depot}, newKDTree(in.points, allStops(len(in.points))[1:]).order...)
	local := *in
	local.points, local.demands = make([]point, len(order)), make([]float64, len(order))
	for c, original := range order {
		local.points[c], local.demands[c] = in.points[original], in.demands[original]
	}
	p, err := search(ctx, &local, seed, e)
	for _, route := range p {
		for i, c := range route {
			route[i] = order[c]
		}
	}
	return p, err
}

// search builds a plan from a spanning tree, and improves it until the effort is
// spent or ctx ends.
func search(ctx context.Context, in *instance, seed uint64, e effort) (plan, error) {
	n := len(in.points)
	s := &solver{in, seed, make([][]stop, n)}
	space := newKDTree(in.points, allStops(n))
	inParallel(n/256+1, func(part int) {
		for c := part * 256; c < min(n, part*256+256); c++ {
			s.neighbors[c] = space.nearest(stop(c), searchNeighbors)
		}
	})
	if in.tour {
		route, err := s.tour(ctx, space.order, e)
		return plan{route}, err
	}
	tree, err := s.spanningTree(ctx, space.order, s.nearby(treeNeighbors))
	if err != nil {
		return nil, err
	}
	return s.anneal(ctx, s.descend(s.bestWalk(tree)), e), nil
}

// nearby returns the k nearest neighbours of each stop.
func (s *solver) nearby(k int) [][]stop {
	all := slices.Clone(s.neighbors)
	for a := range all {
		all[a] = all[a][:min(len(all[a]), k)]
	}
	return all
}

// spanningTree has the engine find the minimum spanning tree among the candidate edges, and returns the tree as
// lists of neighbours. A chain through all the stops joins any clusters that have no candidate edge to the outside.
func (s *solver) spanningTree(ctx context.Context, chain []stop, candidates [][]stop) ([][]stop, error) {
	builder := graph.NewBuilder(graph.Options{Undirected: true})
	add := func(a, b stop) { builder.AddEdge(uint64(a), uint64(b), math.Sqrt(squared(s.points[a], s.points[b]))) }
	for i, a := range chain {
		add(a, chain[(i+1)%len(chain)])
		for _, b := range candidates[a] {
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
		a, b := stop(g.Ordinal(e.From)), stop(g.Ordinal(e.To))
		tree[a], tree[b] = append(tree[a], b), append(tree[b], a)
	}
	return tree, forest.Close()
}

// random returns the random generator for one task, so that no result depends on which goroutine does the task.
func (s *solver) random(task int) *rand.Rand {
	return rand.New(rand.NewPCG(s.seed, uint64(task))) //nolint:gosec // repeatable by design
}

func inParallel(tasks int, do func(task int)) {
	var group errgroup.Group
	group.SetLimit(runtime.GOMAXPROCS(0))
	for task := range tasks {
		group.Go(func() error {
			do(task)
			return nil
		})
	}
	_ = group.Wait() // no task returns an error
}
