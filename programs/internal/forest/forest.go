// Package forest is the disjoint sets of the serial algorithms.
package forest

import "github.com/pregel-go/pregel/vertex"

// Sets holds each member's parent; a root is its own.
type Sets []vertex.ID

// New returns n sets of one member each.
func New(n int) Sets {
	s := make(Sets, n)
	for i := range s {
		s[i] = vertex.ID(i)
	}
	return s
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
