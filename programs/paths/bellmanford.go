package paths

import (
	"fmt"
	"math/bits"
	"slices"
	"strings"

	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/vertex"
)

// A NegativeCycleError is a cycle round which paths get lighter without end.
type NegativeCycleError struct {
	Vertices []string // their names, in the order of the edges, from the least
}

func (e *NegativeCycleError) Error() string {
	const most = 100
	names := strings.Join(e.Vertices[:min(len(e.Vertices), most)], ", ")
	if len(e.Vertices) > most {
		names += fmt.Sprintf(" and %d more", len(e.Vertices)-most)
	}
	return "there are no shortest paths, as a negative cycle can be reached: " + names
}

// bellmanFord is relaxation with no order, which negative weights cannot upset.
//
// A negative cycle would keep it going for ever. But a parent changes only for
// a shorter way, so any cycle among the parents is a negative one, and one forms
// soon after the search reaches it. The master looks for it after supersteps 1,
// 2, 4, 8 and so on, rather than waiting out the textbook's V rounds.
type bellmanFord struct {
	relaxation
	parents *vertex.Board[vertex.ID] // plus one; nil if no weight is negative
}

func (p *bellmanFord) Setup(s *vertex.Setup) {
	if p.parents = nil; s.Graph().Info().MinWeight < 0 {
		p.parents = vertex.NewBoard[vertex.ID](s)
	}
}

func (p *bellmanFord) Compute(v *vertex.Vertex[Route, float64], messages []float64) {
	p.relaxation.Compute(v, messages)
	if p.parents != nil && v.Superstep() > 0 {
		p.parents.Post(v, v.Sender()+1)
	}
}

func (p *bellmanFord) Master(m *vertex.Master) {
	// Rounding can absorb a cycle's weight and end the run, so look then too.
	if p.parents != nil && (bits.OnesCount(uint(m.Superstep())) == 1 || m.Idle()) {
		if cycle := findCycle(m.Graph().Vertices(), p.parents.Read); cycle != nil {
			m.Fail(negativeCycle(m.Graph(), cycle))
		}
	}
}

// findCycle returns a cycle of parents, each given plus one, or nil.
func findCycle(n int, parent func(vertex.ID) vertex.ID) []vertex.ID {
	seen, cleared := newMarks(n), newMarks(n)
	for start := range vertex.ID(n) {
		v := start
		for !seen.has(v) && parent(v) != 0 {
			seen.add(v)
			v = parent(v) - 1
		}
		if seen.has(v) && !cleared.has(v) {
			cycle := []vertex.ID{v}
			for u := parent(v) - 1; u != v; u = parent(u) - 1 {
				cycle = append(cycle, u)
			}
			return cycle
		}
		for v = start; seen.has(v) && !cleared.has(v); v = parent(v) - 1 {
			cleared.add(v)
		}
	}
	return nil
}

func negativeCycle(g *graph.Graph, backward []vertex.ID) error {
	slices.Reverse(backward)
	least := slices.Index(backward, slices.MinFunc(backward, func(a, b vertex.ID) int { return g.Rank(a) - g.Rank(b) }))
	e := new(NegativeCycleError)
	for i := range backward {
		e.Vertices = append(e.Vertices, g.Name(backward[(least+i)%len(backward)]))
	}
	return e
}

// marks is a set of vertices.
type marks []uint64

func newMarks(n int) marks { return make(marks, n/64+1) }

func (m marks) has(v vertex.ID) bool { return m[v/64]>>(v%64)&1 != 0 }

func (m marks) add(v vertex.ID) { m[v/64] |= 1 << (v % 64) }
