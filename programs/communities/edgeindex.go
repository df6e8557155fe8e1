package communities

import (
	"context"
	"fmt"

	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/programs/internal/local"
	"github.com/pregel-go/pregel/spill"
	"github.com/pregel-go/pregel/vertex"
)

// An edgeIndex numbers the edges of a graph in the order of their ends' names, and finds the triangles of an edge. It
// has no direction, self-loops or parallel edges.
type edgeIndex struct {
	*local.Graph
	numbers []vertex.ID    // the number of each arc's edge
	ends    [][2]vertex.ID // the ends of each edge, the lesser name first
}

func newEdgeIndex(ctx context.Context, arena *spill.Arena, g *graph.Graph) (*edgeIndex, error) {
	simple, err := local.Simple(ctx, arena, g, graph.Both)
	if err != nil {
		return nil, err
	}
	edges := len(simple.Targets) / 2
	if int64(edges) > graph.MaxVertices {
		return nil, fmt.Errorf("the graph has %d edges, and truss numbers can be found for at most %d",
			edges, int64(graph.MaxVertices))
	}
	x := &edgeIndex{simple, spill.Make[vertex.ID](arena, 2*edges), spill.Make[[2]vertex.ID](arena, edges)}
	next := spill.Make[vertex.ID](arena, g.Vertices())

	// The edges of each lesser end get a range of numbers, which is dealt out in the order of the greater ends.
	var total vertex.ID
	err = x.eachArc(ctx, g.AtOrdinal, func(u, v vertex.ID, arc int) {
		if arc == x.First[u] {
			next[u] = total
		}
		if g.Ordinal(u) < g.Ordinal(v) {
			total++
		}
	})
	if err != nil {
		return nil, err
	}
	err = x.eachArc(ctx, g.AtOrdinal, func(v, u vertex.ID, arc int) {
		if g.Ordinal(u) < g.Ordinal(v) {
			x.numbers[arc], x.ends[next[u]] = next[u], [2]vertex.ID{u, v}
			next[u]++
		}
	})
	if err != nil {
		return nil, err
	}
	// One arc of each edge now has its number. In the order of IDs, the arcs into a vertex come in the order of its row.
	clear(next)
	return x, x.eachArc(ctx, func(i int) vertex.ID { return vertex.ID(i) }, func(_, v vertex.ID, arc int) {
		x.numbers[arc] = max(x.numbers[arc], x.numbers[x.First[v]+int(next[v])])
		next[v]++
	})
}

// eachArc visits the arcs of one vertex after another, in the given order of the vertices.
func (x *edgeIndex) eachArc(ctx context.Context, order func(int) vertex.ID, visit func(u, v vertex.ID, arc int)) error {
	for i := range x.Vertices() {
		if i%4096 == 0 && ctx.Err() != nil {
			return context.Cause(ctx)
		}
		u := order(i)
		for j, v := range x.Row(u) {
			visit(u, v, x.First[u]+j)
		}
	}
	return nil
}

// eachTriangle visits the other two edges of each triangle of an edge, until visit returns false. Its time follows the
// lesser of the degrees of the edge's ends.
func (x *edgeIndex) eachTriangle(edge vertex.ID, visit func(a, b vertex.ID) bool) {
	u, v := x.ends[edge][0], x.ends[edge][1]
	if x.Degree(u) > x.Degree(v) {
		u, v = v, u
	}
	long, j := x.Row(v), 0
	for i, w := range x.Row(u) {
		j += local.Seek(long[j:], w)
		if j == len(long) {
			return
		}
		if long[j] == w {
			if !visit(x.numbers[x.First[u]+i], x.numbers[x.First[v]+j]) {
				return
			}
			j++
		}
	}
}

// rowMarks has a bit for each vertex, which is set for the neighbours of one vertex.
type rowMarks struct {
	of    vertex.ID
	words []uint64
}

func (x *edgeIndex) markWords() int { return x.Vertices()/64 + 1 }

// countTriangles returns the number of an edge's triangles. Edges that follow one another mostly share their first end,
// so that end's neighbours are marked once for all of them.
func (x *edgeIndex) countTriangles(edge vertex.ID, marks *rowMarks) (triangles uint32) {
	const seekCost = 16 // Seeking a vertex in a row takes about as long as testing so many marks.
	u, v := x.ends[edge][0], x.ends[edge][1]
	if x.Degree(v)/seekCost > x.Degree(u) {
		x.eachTriangle(edge, func(_, _ vertex.ID) bool {
			triangles++
			return true
		})
		return triangles
	}
	if marks.words == nil || marks.of != u {
		x.mark(u, marks)
	}
	words, marked := marks.words, uint64(0)
	for _, w := range x.Row(v) {
		marked += words[w/64] >> (w % 64) & 1
	}
	return uint32(marked)
}

func (x *edgeIndex) mark(u vertex.ID, marks *rowMarks) {
	if marks.words == nil {
		marks.words = make([]uint64, x.markWords())
	}
	for _, w := range x.Row(marks.of) {
		marks.words[w/64] = 0
	}
	for _, w := range x.Row(u) {
		marks.words[w/64] |= 1 << (w % 64)
	}
	marks.of = u
}
