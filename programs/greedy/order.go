// Package greedy picks sets, matchings and colours. Use [IndependentSetResult], [DominatingSetResult] and
// [VertexCoverResult] for sets of vertices, [Matching] for a set of edges, and [ColoringResult] for colours.
//
// Each gives what a serial loop would that took the vertices or edges in a random order, which comes from [bsp.Seed]. A
// vertex decides as soon as its neighbours before it have, so most decide at once (Blelloch, Fineman and Shun, 2012).
// Direction is ignored, and so are self-loops, except by a vertex cover.
package greedy

import (
	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/vertex"
)

// A queue is the order in which the vertices decide: the greatest priority first.
type queue struct {
	ByDegree   bool // most edges first, and by chance only among equals
	priorities *vertex.Board[uint64]
}

func (q *queue) Combiner() vertex.Combiner[int64] { return vertex.Sum[int64]() }

func (q *queue) Setup(s *vertex.Setup) { q.priorities = vertex.NewBoard[uint64](s) }

// join draws a vertex's priority, which is below 2^63.
func join[V any](q *queue, v *vertex.Vertex[V, int64]) {
	priority := uint64(v.Rand().Uint32())
	if q.ByDegree {
		priority |= uint64(min(v.Degree(graph.Both), 1<<31-1)) << 32
	}
	q.priorities.Post(v, priority)
}

func (q *queue) before(u, v vertex.ID) bool {
	a, b := q.priorities.Read(u), q.priorities.Read(v)
	return a > b || a == b && u < v
}

// ahead counts the edges from v to vertices that come before it.
func (q *queue) ahead(v vertex.ID, neighbors []vertex.ID) (edges int64) {
	for _, u := range neighbors {
		if q.before(u, v) {
			edges++
		}
	}
	return edges
}
