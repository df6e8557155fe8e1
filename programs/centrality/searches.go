package centrality

import (
	"context"
	"errors"
	"math"

	"github.com/pregel-go/pregel/bsp"
	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/programs/internal/local"
	"github.com/pregel-go/pregel/spill"
	"github.com/pregel-go/pregel/vertex"
)

// This file shares the sources among the workers, each of which makes whole searches by itself.

// A searcher adds up what some searches find, for one worker.
type searcher struct {
	*local.Search
	graph   *local.Graph
	found   searchTotals
	touched []vertex.ID
}

func (s *searcher) add(v vertex.ID, amount float64) {
	s.found.reached[v]++
	if s.found.reached[v] == 1 {
		s.touched = append(s.touched, v)
	}
	s.found.total[v] += amount
}

// moveTo adds what the searcher has found to all, and clears the searcher's own totals.
func (s *searcher) moveTo(all *searchTotals) {
	for _, v := range s.touched {
		all.total[v] += s.found.total[v]
		all.reached[v] += s.found.reached[v]
		s.found.total[v], s.found.reached[v] = 0, 0
	}
	all.farthest = max(all.farthest, s.found.farthest)
	s.touched = s.touched[:0]
}

// A searchPlan says which sources to search from. Its prepare is called once for each worker, and returns what that
// worker does with a source.
type searchPlan struct {
	pathParameters
	sources []vertex.ID
	along   graph.Direction
	prepare func(arena *spill.Arena, s *searcher) (search func(source vertex.ID) error)
}

// partWork is about how many vertices and arcs are gone through between two chances for a checkpoint.
const partWork = 1 << 30

// run makes the searches. It adds up in groups of sources that depend on the graph alone, and so gives the same bits on
// any number of workers.
func (p *searchPlan) run(ctx context.Context, g *graph.Graph, options []bsp.Option) (_ searchTotals, err error) {
	setting := bsp.SettingOf(g, options...)
	arena := setting.Budget.NewArena()
	defer func() { err = errors.Join(err, arena.Close()) }()
	copied, err := local.Copy(ctx, arena, g, p.along, p.Weighted)
	if err != nil {
		return searchTotals{}, err
	}
	n := g.Vertices()
	var searchers []*searcher
	var searches []func(vertex.ID) error
	for _, search := range local.NewSearches(arena, copied, setting, 48*n+4*len(copied.Targets)) {
		s := &searcher{
			Search:  search,
			graph:   copied,
			found:   searchTotals{total: spill.Make[float64](arena, n), reached: spill.Make[uint32](arena, n)},
			touched: spill.Make[vertex.ID](arena, n)[:0],
		}
		searchers = append(searchers, s)
		searches = append(searches, p.prepare(arena, s))
	}
	group := min(max(len(p.sources)/128, 1), max(partWork/128/(n+len(copied.Targets)+1), 1))
	perPart := group * max(partWork/(n+len(copied.Targets)+1)/group, 64)
	parts := (len(p.sources) + perPart - 1) / perPart
	empty := newSearchTotals(n)
	return local.Fold(ctx, g, options, parts, empty, func(part int, all searchTotals) (searchTotals, error) {
		sources := p.sources[part*perPart : min((part+1)*perPart, len(p.sources))]
		err := local.InOrder(ctx, len(searchers), (len(sources)+group-1)/group, func(worker, task int) (err error) {
			for i := task * group; i < min((task+1)*group, len(sources)) && err == nil; i++ {
				err = searches[worker](sources[i])
			}
			return err
		}, func(worker, _ int) error {
			searchers[worker].moveTo(&all)
			return nil
		})
		return all, err
	})
}

var errOverflow = errors.New("a path weighs more than a float64 can hold; scale the weights down")

// search is [local.Search.From], but fails if a vertex is missed because its distance has overflowed.
func (s *searcher) search(source vertex.ID, heaviest float64) error {
	s.From(source)
	if math.IsInf(s.Distance[s.Order[len(s.Order)-1]]+heaviest, 1) {
		for _, v := range s.Order {
			for _, u := range s.graph.Row(v) {
				if math.IsInf(s.Distance[u], 1) {
					return errOverflow
				}
			}
		}
	}
	return nil
}

// addingDistances returns the preparation of a [searchPlan] for a score that is made of distances.
func addingDistances(g *graph.Graph) func(*spill.Arena, *searcher) func(vertex.ID) error {
	return func(_ *spill.Arena, s *searcher) func(vertex.ID) error {
		return func(source vertex.ID) error {
			err := s.search(source, g.Info().MaxWeight)
			for _, v := range s.Order {
				s.add(v, s.Distance[v])
			}
			s.found.farthest = max(s.found.farthest, s.Distance[s.Order[len(s.Order)-1]])
			return err
		}
	}
}

// smallWorld reports whether everything that a vertex of many edges reaches is within a few hops of it. Searches from
// different sources then come to a vertex at much the same time.
func smallWorld(g *graph.Graph) bool {
	const hops, samples = 8, 64
	hub := vertex.ID(0)
	for v := 0; v < g.Vertices(); v += g.Vertices()/samples + 1 {
		if g.Degree(vertex.ID(v), graph.Out) > g.Degree(hub, graph.Out) {
			hub = vertex.ID(v)
		}
	}
	if g.Edges() < 4*int64(g.Vertices()-g.Info().Isolated) || g.Edges() == 0 {
		return false
	}
	seen := make([]bool, g.Vertices())
	frontier := []vertex.ID{hub}
	for hop := 0; hop <= hops && len(frontier) > 0; hop++ {
		var next []vertex.ID
		for _, v := range frontier {
			for _, u := range g.Neighbors(v, graph.Out) {
				if !seen[u] {
					seen[u] = true
					next = append(next, u)
				}
			}
		}
		frontier = next
	}
	return len(frontier) == 0
}
