package local

import (
	"math"

	"github.com/pregel-go/pregel/bsp"
	"github.com/pregel-go/pregel/programs/internal/queue"
	"github.com/pregel-go/pregel/spill"
	"github.com/pregel-go/pregel/vertex"
)

// A Search finds the distances from one source after another. Each search takes time in proportion to what it reaches,
// whatever the size of the graph. Weights must be at least 0.
type Search struct {
	Order    []vertex.ID // the vertices that were reached, the nearest first
	Distance []float64   // the distance of each vertex; infinite if it was not reached

	graph *Graph
	heap  queue.Heap
	_     [128]byte // keeps the searches of two workers out of one cache line
}

// NewSearches returns a Search for each worker, or fewer if the budget has no room, but at least one. The caller needs
// beside more bytes for each.
func NewSearches(arena *spill.Arena, g *Graph, s bsp.Setting, beside int) []*Search {
	n := g.Vertices()
	all := make([]*Search, max(min(int64(s.Workers), s.Budget.Available()/2/int64(32*n+beside+1)), 1))
	for i := range all {
		all[i] = &Search{
			graph:    g,
			Order:    spill.Make[vertex.ID](arena, n+1)[:0],
			Distance: spill.Make[float64](arena, n),
		}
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
	s.Order = append(s.Order[:0], source)
	s.Distance[source] = 0
}

// From searches from a source by breadth, or by Dijkstra's algorithm if the graph has weights.
func (s *Search) From(source vertex.ID) {
	s.Begin(source)
	g, order, distance := s.graph, s.Order, s.Distance
	for i := 0; i < len(order); i++ {
		v := order[i]
		near := distance[v]
		if g.Weights == nil {
			for _, u := range g.Row(v) {
				if distance[u] > near+1 {
					distance[u] = near + 1
					order = append(order, u)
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
