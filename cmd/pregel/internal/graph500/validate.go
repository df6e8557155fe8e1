package graph500

import (
	"context"
	"errors"
	"fmt"
	"math"
	"sync"
	"sync/atomic"

	"github.com/pregel-go/pregel/graph/generate"
	"github.com/pregel-go/pregel/internal/base/parallel"
)

// unreached is the distance of a vertex outside the tree.
const unreached = -1.0

// An edgeList is the generated edges, in chunks.
type edgeList struct {
	chunks int
	chunk  func(i int, buffer *[]generate.Edge) []generate.Edge
}

// A validator checks a search by the five rules of the specification. It works
// on the generator's numbers and edges, and knows nothing of the built graph or
// the engine.
type validator struct {
	edges   edgeList
	workers int

	// These fields hold the search, indexed by the generator's vertex numbers. A breadth-first search has its
	// levels as distances.
	root      uint32
	weighted  bool
	distances []float64
	parents   []uint32

	marks []atomic.Uint64 // a bit for each vertex

	mu     sync.Mutex
	broken [6]error // the first violation of each rule, indexed by the rule's number
}

func (v *validator) breaks(rule int, format string, args ...any) {
	v.mu.Lock()
	defer v.mu.Unlock()
	if v.broken[rule] == nil {
		v.broken[rule] = fmt.Errorf("rule %d: "+format, append([]any{rule}, args...)...)
	}
}

func (v *validator) marked(u uint32) bool { return v.marks[u/64].Load()>>(u%64)&1 != 0 }

func (v *validator) mark(u uint32) { v.marks[u/64].Or(1 << (u % 64)) }

// validate returns the number of edges in the root's component, as the reference
// code counts them: with repeats, and without self-loops. Its error has a line
// for each rule that is broken.
func (v *validator) validate(ctx context.Context) (traversed int64, err error) {
	v.broken = [6]error{}
	clear(v.marks)
	traversed, err = v.overEdges(ctx, v.checkEdges)
	if err != nil {
		return 0, err
	}
	var loose atomic.Bool
	err = v.overTree(ctx, func(u uint32) {
		v.checkAncestors(u)
		if !v.marked(u) {
			loose.Store(true)
		}
	})
	if v.distances[v.root] != 0 || v.parents[v.root] != v.root {
		v.breaks(1, "the root %d must be its own parent, at distance 0", v.root)
	}
	if err == nil && loose.Load() {
		err = v.explainLoose(ctx)
	}
	return traversed, errors.Join(err, errors.Join(v.broken[:]...))
}

// count returns the same number as validate, without making the checks.
func (v *validator) count(ctx context.Context) (int64, error) {
	return v.overEdges(ctx, func(edges []generate.Edge) (n int64) {
		for _, e := range edges {
			if e.From != e.To && v.distances[e.From] != unreached {
				n++
			}
		}
		return n
	})
}

func (v *validator) overEdges(ctx context.Context, visit func([]generate.Edge) int64) (int64, error) {
	var total atomic.Int64
	buffers := make([][]generate.Edge, v.workers)
	err := parallel.For(ctx, v.workers, v.edges.chunks, func(worker, i int) {
		total.Add(visit(v.edges.chunk(i, &buffers[worker])))
	})
	return total.Load(), err
}

// overTree visits the reached vertices other than the root.
func (v *validator) overTree(ctx context.Context, visit func(u uint32)) error {
	return parallel.Ranges(ctx, v.workers, len(v.distances), 1<<14, func(_, lo, hi int) {
		for u := lo; u < hi; u++ {
			if v.distances[u] != unreached && uint32(u) != v.root {
				visit(uint32(u))
			}
		}
	})
}

// checkEdges checks rules 3 and 4, and marks each vertex whose distance is exactly
// its parent's plus an edge between them. The sums are exact: a weight is a
// multiple of 2^-24.
func (v *validator) checkEdges(edges []generate.Edge) (traversed int64) {
	var ends [256][2]float64
	for len(edges) > 0 {
		part := edges[:min(len(edges), len(ends))]
		edges = edges[len(part):]
		for i, e := range part { // a loop without branches, so that its cache misses overlap
			ends[i] = [2]float64{v.distances[e.From], v.distances[e.To]}
		}
		for i, e := range part {
			from, to, weight := ends[i][0], ends[i][1], 1.0
			if v.weighted {
				weight = float64(e.Weight)
			}
			switch {
			case e.From == e.To || from == unreached && to == unreached:
				continue
			case from == unreached || to == unreached:
				v.breaks(4, "the tree has only one end of the edge %d %d", e.From, e.To)
			case !(math.Abs(from-to) <= weight):
				v.breaks(3, "the edge %d %d of weight %v joins the distances %v and %v", e.From, e.To, weight, from, to)
			}
			traversed++
			if from+weight == to && v.parents[e.To] == e.From {
				v.mark(e.To)
			}
			if to+weight == from && v.parents[e.From] == e.To {
				v.mark(e.From)
			}
		}
	}
	return traversed
}

// checkAncestors checks rule 1. Distances cannot fall all the way round a cycle,
// so it climbs only from a vertex whose parent is no nearer than itself.
func (v *validator) checkAncestors(u uint32) {
	inTree := func(u uint32) bool { return int64(u) < int64(len(v.distances)) && v.distances[u] != unreached }
	if parent := v.parents[u]; !inTree(parent) {
		v.breaks(1, "the parent of %d is not in the tree", u)
		return
	} else if v.distances[parent] < v.distances[u] {
		return
	}
	// Brent's method: a marker that is moved up at doubling intervals is met again in a cycle.
	for at, marker, steps := v.parents[u], u, 1; at != v.root && inTree(at); at, steps = v.parents[at], steps+1 {
		if at == marker {
			v.breaks(1, "the parents of %d lead round a cycle", u)
			return
		}
		if steps&(steps-1) == 0 {
			marker = at
		}
	}
}

// explainLoose finds out whether each vertex that checkEdges left unmarked breaks rule 2 or rule 5.
func (v *validator) explainLoose(ctx context.Context) error {
	_, err := v.overEdges(ctx, func(edges []generate.Edge) int64 {
		for _, e := range edges {
			for _, ends := range [2][2]uint32{{e.From, e.To}, {e.To, e.From}} {
				u, parent := ends[0], ends[1]
				if u != parent && u != v.root && v.distances[u] != unreached && v.parents[u] == parent && !v.marked(u) {
					v.breaks(2, "%d is at %v and its parent %d at %v, which no edge between them accounts for",
						u, v.distances[u], parent, v.distances[parent])
					v.mark(u)
				}
			}
		}
		return 0
	})
	if err != nil {
		return err
	}
	return v.overTree(ctx, func(u uint32) {
		if !v.marked(u) {
			v.breaks(5, "no edge joins %d to its parent %d", u, v.parents[u])
		}
	})
}
