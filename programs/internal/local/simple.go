package local

import (
	"context"

	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/spill"
	"github.com/pregel-go/pregel/vertex"
)

// Simple returns a copy in the arena of each vertex's neighbours in direction d. A row ascends, has each neighbour
// once, and lacks the vertex itself. The copy has no weights.
//
// It serves the vertex programs that search in the rows of other vertices, which a store would unpack for each search.
func Simple(ctx context.Context, arena *spill.Arena, g *graph.Graph, d graph.Direction) (*Graph, error) {
	arcs, merges := Arcs(g), g.Directed() && d == graph.Both
	if merges {
		arcs, d = 2*arcs, graph.Out
	}
	c := &Graph{First: spill.Make[int](arena, g.Vertices()+1), Targets: spill.Make[vertex.ID](arena, arcs)[:0]}
	for v := range vertex.ID(g.Vertices()) {
		if v%4096 == 0 && ctx.Err() != nil {
			return nil, context.Cause(ctx)
		}
		var in []vertex.ID
		if merges {
			in = g.Neighbors(v, graph.In)
		}
		c.Targets = appendUnion(c.Targets, g.Neighbors(v, d), in, v)
		c.First[v+1] = len(c.Targets)
	}
	return c, nil
}

// appendUnion appends each vertex of two ascending lists once and in order, except for the vertex self.
func appendUnion(union, a, b []vertex.ID, self vertex.ID) []vertex.ID {
	for last := self; len(a)+len(b) > 0; {
		if len(a) == 0 || len(b) > 0 && b[0] < a[0] {
			a, b = b, a
		}
		if a[0] != last && a[0] != self {
			last = a[0]
			union = append(union, last)
		}
		a = a[1:]
	}
	return union
}

// Degree returns the length of a vertex's row.
func (g *Graph) Degree(v vertex.ID) int { return g.First[v+1] - g.First[v] }

// Seek returns the index of the first entry of an ascending row that is at least x, or the row's length if there is no
// such entry. It takes time logarithmic in that index, however long the row is.
func Seek(row []vertex.ID, x vertex.ID) int {
	lo, hi := 0, 0
	for hi < len(row) && row[hi] < x {
		lo, hi = hi+1, 2*hi+3
	}
	for hi = min(hi, len(row)); lo < hi; {
		if middle := (lo + hi) >> 1; row[middle] < x {
			lo = middle + 1
		} else {
			hi = middle
		}
	}
	return lo
}
