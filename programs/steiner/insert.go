package steiner

import (
	"cmp"
	"math"
	"slices"

	"github.com/pregel-go/pregel/programs/internal/forest"
	"github.com/pregel-go/pregel/vertex"
)

// A rooting hangs the tree from the first terminal, so that the path between two
// vertices can be found by climbing.
type rooting struct {
	stale bool
	up    []int32 // the edge from each vertex to its parent
	depth []int32
	walk  []int32

	sets     forest.Sets // for Kruskal's algorithm; the vertices that no segment ends at are unlisted
	tops     []int32     // the vertices from which a path up the tree is still to be listed, by depth
	segments []segment
}

// A segment is an edge to the new vertex, or a path up the tree with nothing
// else attached, which is kept or dropped whole.
type segment struct {
	low, high int32
	edge      int32 // the edge to the new vertex; -1 for a path
	weight    float64
	keep      bool
}

// unlisted stands in a rooting's sets for a vertex that is in no set.
const unlisted = vertex.ID(math.MaxUint32)

func newRooting(n int) rooting {
	return rooting{up: make([]int32, n), depth: make([]int32, n), sets: slices.Repeat(forest.Sets{unlisted}, n)}
}

func (s *searcher) root() {
	r := &s.rooting
	r.stale = false
	r.walk = append(r.walk[:0], 0)
	r.up[0] = -1
	for i := 0; i < len(r.walk); i++ {
		v := r.walk[i]
		s.effort -= int64(len(s.arcsOf(v)))
		for _, a := range s.arcsOf(v) {
			if s.used[a.edge] && a.edge != r.up[v] {
				r.up[a.to] = a.edge
				r.depth[a.to] = r.depth[v] + 1
				r.walk = append(r.walk, a.to)
			}
		}
	}
}

// insert adds v to the tree if the edges of v can replace heavier paths. With two edges that is an exchange of key
// paths, so insert looks only at vertices with more.
func (s *searcher) insert(v int32) {
	r := &s.rooting
	r.segments = r.segments[:0]
	for _, a := range s.arcsOf(v) {
		if s.inTree(a.to) {
			r.segments = append(r.segments, segment{low: v, high: a.to, edge: a.edge, weight: s.weights[a.edge]})
		}
	}
	if len(r.segments) < 3 {
		return
	}
	// The more of the tree a vertex touches, the likelier it is to make others needless later.
	slack := s.slack() * float64(len(r.segments)*len(r.segments)) / 32
	if r.stale {
		s.root()
	}
	s.listSegments(v)

	// Kruskal's algorithm. Among equals, drifting prefers the new edges.
	slices.SortFunc(r.segments, func(a, b segment) int {
		switch {
		case a.weight < b.weight:
			return -1
		case a.weight > b.weight:
			return 1
		case s.drifting:
			return int(b.edge - a.edge)
		}
		return int(cmp.Or(a.edge-b.edge, a.low-b.low))
	})
	gain, attached := 0.0, 0
	for i := range r.segments {
		g := &r.segments[i]
		g.keep = r.sets.Join(vertex.ID(g.low), vertex.ID(g.high))
		switch {
		case g.keep && g.edge >= 0:
			gain -= g.weight
			attached++
		case !g.keep && g.edge < 0:
			gain += g.weight
		}
	}
	for _, g := range r.segments {
		r.sets[g.low], r.sets[g.high] = unlisted, unlisted
	}
	if attached > 1 && (gain > s.margin() || s.drifting && gain >= -slack) {
		s.applySegments()
	}
}

// listSegments adds the paths of the tree between the neighbours of v. It climbs from the deepest neighbour until all
// have met.
func (s *searcher) listSegments(v int32) {
	r := &s.rooting
	r.sets[v] = vertex.ID(v)
	r.tops = r.tops[:0]
	byDepth := func(a, b int32) int { return cmp.Compare(r.depth[a], r.depth[b]) }
	visit := func(u int32) {
		if r.sets[u] == unlisted {
			at, _ := slices.BinarySearchFunc(r.tops, u, byDepth)
			r.sets[u] = vertex.ID(u)
			r.tops = slices.Insert(r.tops, at, u)
		}
	}
	for _, g := range r.segments {
		visit(g.high)
	}
	for len(r.tops) > 1 {
		g := segment{low: r.tops[len(r.tops)-1], edge: -1}
		r.tops = r.tops[:len(r.tops)-1]
		for g.high = g.low; g.high == g.low || !s.isKey(g.high) && r.sets[g.high] == unlisted; s.effort-- {
			g.weight += s.weights[r.up[g.high]]
			g.high = s.across(r.up[g.high], g.high)
		}
		r.segments = append(r.segments, g)
		visit(g.high)
	}
}

// applySegments adds to the tree the new edges that are kept, removes the paths that are not, and prunes.
func (s *searcher) applySegments() {
	r := &s.rooting
	r.stale = true
	for _, g := range r.segments {
		if g.keep && g.edge >= 0 {
			s.set(g.edge, true)
		}
		for v := g.low; !g.keep && g.edge < 0 && v != g.high; v = s.across(r.up[v], v) {
			s.set(r.up[v], false)
		}
	}
	for _, g := range r.segments {
		s.prune(g.low)
		s.prune(g.high)
	}
}

// prune removes v if it is a leaf and no terminal, and so on up the path.
func (s *searcher) prune(v int32) {
	for v >= s.terminals && s.degree[v] == 1 {
		arcs := s.arcsOf(v)
		a := arcs[slices.IndexFunc(arcs, func(a arc) bool { return s.used[a.edge] })]
		s.set(a.edge, false)
		v = a.to
	}
}
