// Package forest has the disjoint sets (union-find) of the serial algorithms, and Kruskal's algorithm on them.
package forest

import (
	"slices"

	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/programs/internal/edges"
	"github.com/pregel-go/pregel/vertex"
)

// Sets is disjoint sets of the numbers from 0 on. It holds each member's parent, and a root is its own parent.
type Sets []vertex.ID

// New returns n sets of one member each.
func New(n int) Sets {
	s := make(Sets, n)
	s.Reset()
	return s
}

// Reset puts each member in a set of its own.
func (s Sets) Reset() {
	for i := range s {
		s[i] = vertex.ID(i)
	}
}

// Find returns the root of a member's set, halving the path to it.
func (s Sets) Find(v vertex.ID) vertex.ID {
	for s[v] != v {
		s[v] = s[s[v]]
		v = s[v]
	}
	return v
}

// Join merges the sets of two members, and reports whether they were apart.
// The lesser root stays a root.
func (s Sets) Join(u, v vertex.ID) bool {
	u, v = s.Find(u), s.Find(v)
	s[max(u, v)] = min(u, v)
	return u != v
}

// Kruskal returns a minimum spanning forest of the candidate edges among n vertices, in the order of [edges.Compare].
// It overwrites the candidates.
func Kruskal(n int, candidates []graph.Edge) []graph.Edge {
	slices.SortFunc(candidates, edges.Compare)
	sets := New(n)
	return slices.DeleteFunc(candidates, func(e graph.Edge) bool { return !sets.Join(e.From, e.To) })
}
