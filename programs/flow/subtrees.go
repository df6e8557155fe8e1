package flow

import (
	"context"
	"iter"
	"math"
	"slices"

	"github.com/pregel-go/pregel/bsp"
	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/vertex"
)

// A tree spans a graph, and is rooted at vertex 0.
type tree struct {
	upward []vertex.ID // all vertices but the root, each before its parent
	nodes  []branch
}

// A branch is a vertex's place in a tree. It has a jump to an ancestor, chosen as by Myers (1983) so that any ancestor
// is O(log V) jumps and steps away.
type branch struct {
	parent, jump vertex.ID
	depth        uint32
}

// rootTree roots the tree of the given edges by peeling off leaves. A leaf's parent is the XOR of the neighbours that
// the leaf has left, so no lists of neighbours are needed.
func rootTree(n int, edges iter.Seq[graph.Edge]) *tree {
	t := &tree{make([]vertex.ID, 0, n), make([]branch, n)}
	degrees := make([]uint32, n)
	for e := range edges {
		t.nodes[e.From].parent ^= e.To
		t.nodes[e.To].parent ^= e.From
		degrees[e.From]++
		degrees[e.To]++
	}
	for start := range vertex.ID(n) {
		for v := start; v != 0 && degrees[v] == 1; v = t.nodes[v].parent {
			parent := t.nodes[v].parent
			t.upward = append(t.upward, v)
			degrees[v] = 0
			t.nodes[parent].parent ^= v
			degrees[parent]--
		}
	}
	for _, v := range slices.Backward(t.upward) {
		b := &t.nodes[v]
		parent := t.nodes[b.parent]
		b.depth = parent.depth + 1
		b.jump = b.parent
		if next := t.nodes[parent.jump]; parent.depth-next.depth == next.depth-t.nodes[next.jump].depth {
			b.jump = next.jump
		}
	}
	return t
}

// meet returns the lowest common ancestor of two vertices.
func (t *tree) meet(u, v vertex.ID) vertex.ID {
	for u != v {
		switch a, b := &t.nodes[u], &t.nodes[v]; {
		case a.depth < b.depth:
			u, v = v, u
		case a.depth > b.depth && t.nodes[a.jump].depth >= b.depth:
			u = a.jump
		case a.depth > b.depth:
			u = a.parent
		case a.jump != b.jump:
			u, v = a.jump, b.jump
		default:
			u, v = a.parent, b.parent
		}
	}
	return u
}

func (t *tree) subtree(top vertex.ID) []bool {
	inside := make([]bool, len(t.nodes))
	for _, v := range slices.Backward(t.upward) {
		inside[v] = v == top || inside[t.nodes[v].parent]
	}
	return inside
}

// crossings gives each vertex the weight of its edges, less twice the weight of the edges whose ends have the vertex as
// their lowest common ancestor. Added up over a subtree, those values come to the weight of the edges that leave the
// subtree.
type crossings struct {
	*tree
	limit float64 // no edge is taken to weigh more
}

func (crossings) Combiner() vertex.Combiner[float64] { return vertex.Sum[float64]() }

func (p crossings) Compute(v *vertex.Vertex[float64, float64], messages []float64) {
	v.VoteToHalt()
	if v.Superstep() > 0 {
		*v.Value() -= 2 * messages[0]
		return
	}
	for u, weight := range v.Edges(graph.Out) {
		weight = min(weight, p.limit)
		if u != v.ID() {
			*v.Value() += weight
		}
		if u < v.ID() {
			v.Send(p.meet(u, v.ID()), weight)
		}
	}
}

// lightestSubtree returns the top of the subtree with the least weight of edges out.
func (t *tree) lightestSubtree(
	ctx context.Context, g *graph.Graph, limit float64, options []bsp.Option,
) (top vertex.ID, least float64, err error) {
	own, err := bsp.Run(ctx, g, crossings{t, limit}, options...)
	if err != nil {
		return 0, 0, err
	}
	top = t.upward[0]
	least = math.Inf(1)
	below := make([]float64, len(t.nodes))
	for _, v := range t.upward {
		weight := below[v] + own.Value(v)
		below[t.nodes[v].parent] += weight
		if weight < least {
			top, least = v, weight
		}
	}
	return top, least, own.Close()
}
