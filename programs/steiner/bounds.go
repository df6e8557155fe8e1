package steiner

import (
	"cmp"
	"math"
	"slices"

	"github.com/pregel-go/pregel/programs/internal/forest"
	"github.com/pregel-go/pregel/programs/internal/queue"
	"github.com/pregel-go/pregel/vertex"
)

// bounds has the tests of a [reducer] that rest on distances.
//
// The terminals on a path cut it into stretches. The bottleneck distance of two vertices is the least, over their
// paths, of the longest stretch. No lightest tree needs an edge that is heavier than the bottleneck distance of its
// ends.
type bounds struct {
	*reducer
	distance []float64
	base     []int32 // the terminal nearest to each vertex; -1 if none can be reached
	heap     queue.Queue[int32]
	reached  []int32
}

func newBounds(d *reducer) *bounds {
	return &bounds{reducer: d, distance: make([]float64, len(d.around)), base: make([]int32, len(d.around))}
}

// test applies each test once, and returns how many edges there were before.
func (b *bounds) test() (alive int) {
	b.findBases()
	var all []int32
	for edge, e := range b.edges {
		if !e.gone && b.base[e.ends[0]] < 0 {
			b.remove(int32(edge))
		} else if !e.gone {
			all = append(all, int32(edge))
		}
	}
	b.testFar(all)
	b.testLinks(all)
	b.testNear()
	return len(all)
}

func (b *bounds) findBases() {
	for v, terminal := range b.terminal {
		b.distance[v] = math.Inf(1)
		b.base[v] = -1
		if terminal {
			b.distance[v] = 0
			b.base[v] = int32(v)
			b.heap.Push(0, int32(v))
		}
	}
	for len(b.heap) > 0 {
		if d, v := b.heap.Pop(); d == b.distance[v] {
			for _, edge := range b.around[v] {
				if u, far := b.across(edge, v), d+b.edges[edge].weight; far < b.distance[u] && !b.edges[edge].gone {
					b.distance[u] = far
					b.base[u] = b.base[v]
					b.heap.Push(far, u)
				}
			}
		}
	}
}

// span returns the length of the path through an edge between the terminals nearest to its ends.
func (b *bounds) span(edge int32) float64 {
	e := &b.edges[edge]
	return b.distance[e.ends[0]] + e.weight + b.distance[e.ends[1]]
}

func (b *bounds) bases(edge int32) (_, _ vertex.ID) {
	return vertex.ID(b.base[b.edges[edge].ends[0]]), vertex.ID(b.base[b.edges[edge].ends[1]])
}

// testFar removes the edges that are heavier than a bound on their bottleneck distance. The bound is a path from each
// end to its nearest terminal, and from terminal to terminal between those two.
func (b *bounds) testFar(all []int32) {
	var spans, suspects []queue.Entry[int32]
	for _, edge := range all {
		if u, v := b.bases(edge); u != v {
			spans = append(spans, queue.Entry[int32]{Key: b.span(edge), Item: edge})
		}
		if e := &b.edges[edge]; max(b.distance[e.ends[0]], b.distance[e.ends[1]]) < e.weight {
			suspects = append(suspects, queue.Entry[int32]{Key: e.weight, Item: edge})
		}
	}
	byKey := func(x, y queue.Entry[int32]) int { return cmp.Compare(x.Key, y.Key) }
	slices.SortFunc(spans, byKey)
	slices.SortFunc(suspects, byKey)
	joined := forest.New(len(b.around))
	for _, suspect := range suspects {
		for ; len(spans) > 0 && spans[0].Key < suspect.Key; spans = spans[1:] {
			joined.Join(b.bases(spans[0].Item))
		}
		if u, v := b.bases(suspect.Item); joined.Find(u) == joined.Find(v) {
			b.remove(suspect.Item)
		}
	}
}

// testLinks contracts an edge by which the vertices nearest to a terminal can be left, if any
// other such edge alone weighs as much as the whole path through it.
func (b *bounds) testLinks(all []int32) {
	type exits struct {
		best    int32   // the lightest edge that leaves, plus one
		next    float64 // the weight of the next lightest
		touched bool
	}
	of := make([]exits, len(b.around))
	for _, edge := range all {
		u, v := b.bases(edge)
		for _, base := range [...]vertex.ID{u, v} {
			switch x, weight := &of[base], b.edges[edge].weight; {
			case u == v || b.edges[edge].gone:
			case x.best == 0:
				x.best = edge + 1
				x.next = math.Inf(1)
			case weight < b.edges[x.best-1].weight:
				x.next = b.edges[x.best-1].weight
				x.best = edge + 1
			default:
				x.next = min(x.next, weight)
			}
		}
	}
	for base := range of {
		if edge := of[base].best - 1; edge >= 0 && !of[base].touched && !b.edges[edge].gone {
			if u, v := b.bases(edge); !of[u].touched && !of[v].touched && b.span(edge) <= of[base].next {
				of[u].touched, of[v].touched = true, true
				b.contract(edge)
			}
		}
	}
}

// testNear searches a little way from each vertex, for a detour round any of its edges.
func (b *bounds) testNear() {
	const mostArcs = 200
	for v := range b.distance {
		b.distance[v] = math.Inf(1)
	}
	for v := range int32(len(b.around)) {
		edges := b.tidy(v)
		heaviest := 0.0
		for _, edge := range edges {
			heaviest = max(heaviest, b.edges[edge].weight)
			b.marks[b.across(edge, v)] = edge + 1
			b.reach(b.across(edge, v), b.edges[edge].weight)
		}
		// The search goes on afresh from a terminal, so it finds only stretches lighter than the heaviest edge. The
		// keys still ascend.
		for arcs := 0; len(b.heap) > 0 && arcs < mostArcs; {
			if d, u := b.heap.Pop(); d == b.distance[u] && d < heaviest {
				arcs += b.detour(v, u, heaviest)
			}
		}
		for _, u := range b.reached {
			b.distance[u] = math.Inf(1)
			b.marks[u] = 0
		}
		b.heap, b.reached = b.heap[:0], b.reached[:0]
	}
}

func (b *bounds) reach(v int32, distance float64) {
	b.distance[v] = distance
	b.reached = append(b.reached, v)
	b.heap.Push(distance, v)
}

// detour goes on from u, in a search from v, and returns how many arcs u has.
func (b *bounds) detour(v, u int32, limit float64) int {
	for _, edge := range b.around[u][:min(len(b.around[u]), 200)] {
		w := b.across(edge, u)
		far := b.distance[u] + b.edges[edge].weight
		if b.terminal[u] {
			far = max(b.distance[u], b.edges[edge].weight)
		}
		if w == v || b.edges[edge].gone || far > limit {
			continue
		}
		direct := b.marks[w] - 1
		if direct >= 0 && far <= b.edges[direct].weight && b.distance[u] < b.edges[direct].weight {
			b.remove(direct)
			b.marks[w] = 0
		}
		if far < b.distance[w] {
			b.reach(w, far)
		}
	}
	return len(b.around[u])
}
