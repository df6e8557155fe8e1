package local

import (
	"math"

	"github.com/pregel-go/pregel/bsp"
	"github.com/pregel-go/pregel/programs/internal/queue"
	"github.com/pregel-go/pregel/spill"
	"github.com/pregel-go/pregel/vertex"
)

// A Search finds the distances from one source after another, each in the time that what it reaches takes.
// Weights must be at least 0.
type Search struct {
	Order    []vertex.ID // what was reached, the nearest first
	Distance []float64   // by vertex; infinite for the rest

	graph *Graph
	heap  queue.Heap
	_     [128]byte // keeps workers apart
}

// NewSearches returns one for each worker, as far as the budget has room for those and for so many more bytes with each.
func NewSearches(arena *spill.Arena, g *Graph, s bsp.Setting, beside int) []*Search {
	n := g.Vertices()
	all := make([]*Search, max(min(int64(s.Workers), s.Budget.Available()/2/int64(32*n+beside+1)), 1))
	for i := range all {
		all[i] = &Search{graph: g, Order: spill.Make[vertex.ID](arena, n+1)[:0], Distance: spill.Make[float64](arena, n)}
		for v := range n {
			all[i].Distance[v] = math.Inf(1)
		}
		if g.Weights != nil {
			all[i].heap = queue.NewHeap(arena, n)
		}
	}
	return all
}

// Begin forgets the last search, and reaches only the source of the next.
func (s *Search) Begin(source vertex.ID) {
	for _, v := range s.Order {
		s.Distance[v] = math.Inf(1)
	}
	s.Order, s.Distance[source] = append(s.Order[:0], source), 0
}

// From searches by breadth, or by Dijkstra's algorithm if there are weights.
func (s *Search) From(source vertex.ID) {
	s.Begin(source)
	g, order, distance := s.graph, s.Order, s.Distance
	for i := 0; i < len(order); i++ {
		v := order[i]
		if near := distance[v]; g.Weights == nil {
			for _, u := range g.Row(v) {
				if distance[u] > near+1 {
					distance[u], order = near+1, append(order, u)
				}
			}
		} else {
			weights := g.Weights[g.First[v]:]
			for j, u := range g.Row(v) {
				if far := near + weights[j]; far < distance[u] {
					distance[u] = far
					s.heap.Lower(u, far)
				}
			}
			if s.heap.Len() > 0 {
				order = append(order, s.heap.Pop())
			}
		}
	}
	s.Order = order
}
