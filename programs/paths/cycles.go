package paths

import (
	"fmt"
	"math"
	"math/bits"
	"slices"
	"strings"

	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/programs/internal/sums"
	"github.com/pregel-go/pregel/vertex"
)

// A NegativeCycleError is a cycle round which paths get lighter without end.
type NegativeCycleError struct {
	Vertices []string // the names of the cycle's vertices in the order of its edges, from the least name on
}

// Error names the first hundred vertices of the cycle.
func (e *NegativeCycleError) Error() string {
	const most = 100
	names := strings.Join(e.Vertices[:min(len(e.Vertices), most)], ", ")
	if len(e.Vertices) > most {
		names += fmt.Sprintf(" and %d more", len(e.Vertices)-most)
	}
	return "there are no shortest paths, as a negative cycle can be reached: " + names
}

// stopAtCycle ends the run if the parents, each given plus one, have a cycle, and returns the cycle. It looks after
// supersteps 1, 2, 4, 8 and so on, rather than waiting out the textbook's V rounds. Rounding can absorb a cycle's
// weight and end the run, so it also looks when the run is ending.
func stopAtCycle(m *vertex.Master, ending bool, parent func(vertex.ID) vertex.ID) (backward []vertex.ID) {
	if bits.OnesCount(uint(m.Superstep())) == 1 || ending {
		if backward = findCycle(m.Graph().Vertices(), parent); backward != nil {
			m.Stop()
		}
	}
	return backward
}

// isNegative reports whether a cycle is truly negative, and not just made so by rounding.
func isNegative(g *graph.Graph, along graph.Direction, backward []vertex.ID) bool {
	var length sums.Length
	for i, to := range backward {
		lightest := math.Inf(1)
		for u, weight := range g.EdgesOf(backward[(i+1)%len(backward)], along) {
			if u == to {
				lightest = min(lightest, weight)
			}
		}
		length = length.Plus(lightest)
	}
	return length.Less(sums.Length{})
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
	byName := func(a, b vertex.ID) int { return g.Ordinal(a) - g.Ordinal(b) }
	least := slices.Index(backward, slices.MinFunc(backward, byName))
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
