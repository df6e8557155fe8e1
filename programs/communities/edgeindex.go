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
	next := spill.Make[int](arena, g.Vertices())
	// The edges of each lesser end get a range of numbers, which is dealt out in the order of the greater ends.
	total := 0
	for ordinal := range g.Vertices() {
		u := g.AtOrdinal(ordinal)
		next[u] = total
		for _, v := range x.Row(u) {
			if g.Ordinal(v) > ordinal {
				total++
			}
		}
		if ordinal%4096 == 0 && ctx.Err() != nil {
			return nil, context.Cause(ctx)
		}
	}
	for ordinal := range g.Vertices() {
		v := g.AtOrdinal(ordinal)
		for i, u := range x.Row(v) {
			if g.Ordinal(u) < ordinal {
				x.numbers[x.First[v]+i], x.ends[next[u]] = vertex.ID(next[u]), [2]vertex.ID{u, v}
				next[u]++
			}
		}
		if ordinal%4096 == 0 && ctx.Err() != nil {
			return nil, context.Cause(ctx)
		}
	}
	// One arc of each edge has its number, and the other has 0. The arcs into a vertex come in the order of its row.
	copy(next, x.First)
	for arc, v := range x.Targets {
		if number := x.numbers[arc]; number != 0 {
			x.numbers[next[v]] = number
		}
		next[v]++
		if arc%65536 == 0 && ctx.Err() != nil {
			return nil, context.Cause(ctx)
		}
	}
	return x, nil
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
	const seekCost = 32 // Seeking a vertex in a row takes about as long as testing so many marks.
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
