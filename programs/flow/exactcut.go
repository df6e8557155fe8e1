package flow

import (
	"context"
	"errors"
	"math"

	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/programs/internal/forest"
	"github.com/pregel-go/pregel/programs/internal/local"
	"github.com/pregel-go/pregel/programs/internal/queue"
	"github.com/pregel-go/pregel/spill"
	"github.com/pregel-go/pregel/vertex"
)

// A contraction finds a lightest cut by merging vertices. The edges round each vertex are a cut, and the lightest such
// cut so far is a bound. Two vertices are merged if no cut below the bound needs to part them:
//
//   - Vertices are taken in the order of how tightly they are attached to the vertices taken before. An edge that
//     brings an attachment up to the bound joins two vertices that no lighter cut parts (Nagamochi, Ono and Ibaraki,
//     1994).
//   - A vertex that has half its weight toward one neighbour is no worse off on that neighbour's side (Padberg and
//     Rinaldi, 1990).
//
// The first rule shrinks what is dense, and the second shrinks chains and rings. Both rules only add weights, so no
// weight is lost in rounding. Where they make little headway, a [sweep] takes turns with them.
type contraction struct {
	graph   *local.Graph
	members []vertex.ID // for each vertex of graph, one of the original vertices that it stands for
	merges  [][2]vertex.ID

	least        float64
	side         []vertex.ID // the members of the vertices on one side of the lightest cut
	mergesBefore int         // the merges that had been made when that cut was found

	sets               forest.Sets
	heap               queue.Heap
	degree, attachment []float64
	taken, merged      []bool
	last               []vertex.ID // the vertex that last added to each vertex's attachment
}

// exactCut returns the lightest cut of an undirected graph.
func exactCut(ctx context.Context, g *graph.Graph, budget *spill.Budget) (_ Cut, err error) {
	arena := budget.NewArena()
	n := g.Vertices()
	defer func() { err = errors.Join(err, arena.Close()) }()
	s := &contraction{least: math.Inf(1), sets: spill.Make[vertex.ID](arena, n)}
	if !connected(g, s.sets) {
		return Cut{}, nil
	}
	s.members = spill.Make[vertex.ID](arena, n)
	s.merges = spill.Make[[2]vertex.ID](arena, n)[:0]
	s.heap = queue.NewHeap(arena, n)
	s.degree = spill.Make[float64](arena, n)
	s.attachment = spill.Make[float64](arena, n)
	s.last = spill.Make[vertex.ID](arena, n)
	s.taken = spill.Make[bool](arena, n)
	s.merged = spill.Make[bool](arena, n)
	forest.Sets(s.members).Reset()
	if s.graph, err = local.Copy(ctx, arena, g, graph.Out, true); err != nil {
		return Cut{}, err
	}
	s.side = spill.Make[vertex.ID](arena, n)
	if err := s.shrink(ctx, arena); err != nil {
		return Cut{}, err
	}
	s.sets.Reset()
	for _, pair := range s.merges[:s.mergesBefore] {
		s.sets.Join(pair[0], pair[1])
	}
	clear(s.merged)
	for _, member := range s.side {
		s.merged[s.sets.Find(member)] = true
	}
	for v := range vertex.ID(n) {
		s.taken[v] = s.merged[s.sets.Find(v)]
	}
	return cutAround(g, s.taken), nil
}

// shrink contracts the graph to one vertex. A round stalls if it merges under an eighth of the vertices.
// Whenever the stalled rounds have doubled in number, a sweep is given a few times the effort that they took.
func (s *contraction) shrink(ctx context.Context, arena *spill.Arena) error {
	contractor := local.NewContractor(arena, s.graph.Vertices())
	var flows *sweep
	stalled, patience, effort := 0, 8, 0
	for n := s.graph.Vertices(); n > 1; n = s.graph.Vertices() {
		if ctx.Err() != nil {
			return context.Cause(ctx)
		}
		s.weigh()
		if stalled < patience {
			s.mergeAttached()
			s.mergeDependent()
		} else {
			if flows == nil {
				flows = newSweep(arena, s)
			}
			flows.run(ctx, 8*effort)
			patience *= 2
		}
		s.graph = contractor.Contract(s.graph, s.sets[:n], s.renumber())
		if s.graph.Vertices() > n-n/8 {
			stalled++
			effort += len(s.graph.Targets)
		}
	}
	return nil
}

// propose keeps the cut round some vertices, if it is the lightest so far.
func (s *contraction) propose(weight float64, side ...vertex.ID) {
	if weight >= s.least {
		return
	}
	s.least = weight
	s.mergesBefore = len(s.merges)
	s.side = s.side[:0]
	for _, v := range side {
		s.side = append(s.side, s.members[v])
	}
}

// connected reports whether an undirected graph is connected. It overwrites the sets.
func connected(g *graph.Graph, sets forest.Sets) bool {
	parts := g.Vertices()
	sets.Reset()
	for v := vertex.ID(0); int(v) < g.Vertices() && parts > 1 && g.Info().Isolated == 0; v++ {
		for _, u := range g.Neighbors(v, graph.Out) {
			if u < v && sets.Join(u, v) {
				parts--
			}
		}
	}
	return parts == 1
}

// weigh begins a round: it adds up each vertex's degree, and proposes the cut round each vertex.
func (s *contraction) weigh() {
	g := s.graph
	for v := range vertex.ID(g.Vertices()) {
		s.sets[v] = v
		s.degree[v] = 0
		s.attachment[v] = 0
		s.taken[v] = false
		s.merged[v] = false
		for arc := g.First[v]; arc < g.First[v+1]; arc++ {
			if g.Targets[arc] != v {
				s.degree[v] += g.Weight(arc)
			}
		}
		s.propose(s.degree[v], v)
	}
}

func (s *contraction) merge(u, v vertex.ID) {
	s.merged[u], s.merged[v] = true, true
	if s.sets.Join(u, v) {
		s.merges = append(s.merges, [2]vertex.ID{s.members[u], s.members[v]})
	}
}

// mergeAttached applies the first rule. It counts no attachment beyond the bound, which saves most of the heap's work
// (Henzinger and others, 2019).
func (s *contraction) mergeAttached() {
	g := s.graph
	v := vertex.ID(0)
	s.heap.Lower(0, 0)
	for s.heap.Len() > 0 {
		v = s.heap.Pop()
		s.taken[v] = true
		for arc := g.First[v]; arc < g.First[v+1]; arc++ {
			u := g.Targets[arc]
			if s.taken[u] {
				continue
			}
			s.last[u] = v
			if s.attachment[u] < s.least || s.attachment[u] == 0 {
				s.attachment[u] = min(s.attachment[u]+g.Weight(arc), s.least)
				s.heap.Lower(u, -s.attachment[u])
			}
			if s.attachment[u] >= s.least {
				s.merge(u, v)
			}
		}
	}
	s.merge(v, s.last[v]) // its attachment is its degree, whatever rounding says
}

// mergeDependent applies the second rule. After merging a vertex it looks again at the vertex's neighbours, unless they
// have many edges.
func (s *contraction) mergeDependent() {
	const few = 16
	g := s.graph
	clear(s.attachment[:g.Vertices()])
	for start := range vertex.ID(g.Vertices()) {
		due := s.last[:1]
		for due[0] = start; len(due) > 0; {
			v := due[len(due)-1]
			due = due[:len(due)-1]
			if s.merged[v] || !s.mergeIfDependent(v) {
				continue
			}
			for _, u := range g.Row(v) {
				if !s.merged[u] && len(g.Row(u)) <= few && len(due) < cap(due) {
					due = append(due, u)
				}
			}
		}
	}
}

func (s *contraction) mergeIfDependent(v vertex.ID) bool {
	g, strongest := s.graph, v
	for arc := g.First[v]; arc < g.First[v+1]; arc++ {
		if set := s.sets.Find(g.Targets[arc]); set != v {
			s.attachment[set] += g.Weight(arc)
			if s.attachment[set] > s.attachment[strongest] {
				strongest = set
			}
		}
	}
	dependent := strongest != v && 2*s.attachment[strongest] >= s.degree[v]
	for _, u := range g.Row(v) {
		s.attachment[s.sets.Find(u)] = 0
	}
	if dependent {
		s.merge(v, strongest)
	}
	return dependent
}

// renumber leaves in the sets each vertex's number in the next graph, and returns how many vertices that graph has.
func (s *contraction) renumber() (n int) {
	for v := range vertex.ID(s.graph.Vertices()) {
		if parent := s.sets[v]; parent == v { // a parent is always the lesser
			s.sets[v] = vertex.ID(n)
			s.members[n] = s.members[v]
			n++
		} else {
			s.sets[v] = s.sets[parent]
		}
	}
	return n
}
