// Package spanning finds minimum spanning forests. [Minimum] goes by the edges' weights, and [MinimumBy] by keys that
// the caller computes. For a tree that joins only some vertices, see package steiner.
package spanning

import (
	"math"

	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/programs/internal/edges"
	"github.com/pregel-go/pregel/vertex"
)

// An offer is an edge out of a component, and the root of the component that the edge leads to.
type offer struct {
	graph.Edge
	root vertex.ID
}

// A node is the value of a vertex.
type node struct {
	hook       graph.Edge // the edge by which its component joined another, while it was the root
	exitWeight float64
	exit       vertex.ID // the far end of its lightest edge out of the component
	hooked     bool
	fresh      bool // it hooked in this round
	inside     bool // it has no edge out of the component
}

// inside is posted in place of a root by a vertex with no edge out of its component. Every neighbour of such a vertex
// is therefore in the same component.
const inside = vertex.ID(math.MaxUint32)

const jumpHops = 32

type phase uint8

const (
	starting phase = iota
	offering
	hooking
	jumping
)

// boruvka is the algorithm of Borůvka (1926). In each round every component takes
// its lightest outgoing edge, which at least halves their number. The vertices
// offer their own lightest to the root; the root hooks onto the component at the
// far end; and all follow the hooks to the new root. Edges are totally ordered,
// so the only cycle of hooks is two components that took the same edge.
//
// A vertex looks through its edges again only when its lightest edge has fallen inside the component, and halts once
// all its edges have.
type boruvka struct {
	key func(from, to vertex.ID, weight float64) float64 // nil for the weight

	phase      phase
	weight     float64
	hooks      int
	roots      *vertex.Board[vertex.ID]
	unfinished *vertex.Aggregator[int]
	newWeight  *vertex.Aggregator[float64]
	newHooks   *vertex.Aggregator[int]
}

func (p *boruvka) Combiner() vertex.Combiner[offer] {
	return vertex.Combine(func(a, b offer) offer {
		if edges.Compare(b.Edge, a.Edge) < 0 {
			return b
		}
		return a
	})
}

func (p *boruvka) Setup(s *vertex.Setup) {
	vertex.Keep(s, &p.phase)
	vertex.Keep(s, &p.weight)
	vertex.Keep(s, &p.hooks)
	p.roots = vertex.NewBoard[vertex.ID](s)
	p.unfinished = vertex.NewAggregator(s, vertex.Sum[int]())
	p.newHooks = vertex.NewAggregator(s, vertex.Sum[int]())
	p.newWeight = vertex.NewAggregator(s, vertex.Sum[float64]())
}

func (p *boruvka) Compute(v *vertex.Vertex[node, offer], offers []offer) {
	n := v.Value()
	switch p.phase {
	case starting: // every vertex is a component, and its own root
		if p.findExit(v, func(u vertex.ID) bool { return u != v.ID() }) {
			p.hook(v, offer{graph.Edge{From: v.ID(), To: n.exit, Weight: n.exitWeight}, n.exit})
		}
	case offering:
		root := p.roots.Read(v.ID())
		outside := func(u vertex.ID) bool { return p.roots.Read(u) != root && p.roots.Read(u) != inside }
		if !n.inside && outside(n.exit) || p.findExit(v, outside) {
			v.Send(root, offer{graph.Edge{From: v.ID(), To: n.exit, Weight: n.exitWeight}, p.roots.Read(n.exit)})
		}
	case hooking:
		if len(offers) > 0 {
			p.hook(v, offers[0])
		}
	case jumping:
		p.jump(v)
	}
}

// findExit finds the vertex's lightest edge that leads outside its component. If there is none, it halts the vertex.
func (p *boruvka) findExit(v *vertex.Vertex[node, offer], outside func(vertex.ID) bool) (found bool) {
	n := v.Value()
	exit := inside
	least := math.Inf(1)
	if !n.inside {
		exit, least = lightest(v, p.key, outside)
	}
	n.exit = exit
	n.exitWeight = least
	n.inside = exit == inside
	if n.inside {
		p.roots.Post(v, inside)
		v.VoteToHalt()
	}
	return !n.inside
}

// lightest returns the far end and the key of a vertex's lightest edge that leads outside its component. If there is no
// such edge, the far end is [inside]. A nil key stands for the weight.
func lightest[V any](
	v *vertex.Vertex[V, offer], key func(from, to vertex.ID, weight float64) float64, outside func(vertex.ID) bool,
) (exit vertex.ID, least float64) {
	exit, least = inside, math.Inf(1)
	for u, weight := range v.Edges(graph.Both) {
		if key != nil {
			weight = key(v.ID(), u, weight)
		}
		// Among the edges of one vertex, this is the order of edges.Compare.
		if (weight < least || weight == least && u < exit) && outside(u) {
			exit, least = u, weight
		}
	}
	return exit, least
}

func (p *boruvka) hook(v *vertex.Vertex[node, offer], o offer) {
	v.Value().hook = o.Edge
	v.Value().fresh = true
	p.roots.Post(v, o.root)
}

// climb follows the hooks toward the root, and posts and returns the vertex that it gets to. Long chains take several
// supersteps, in each of which the hops get longer.
func (p *boruvka) climb(v vertex.Any) vertex.ID {
	at := v.ID()
	arrived := false
	for hops := 0; hops < jumpHops && !arrived; hops++ {
		// Of two components that took the same edge, the lesser stays a root.
		next := p.roots.Read(at)
		arrived = next == inside || at <= next && p.roots.Read(next) == at
		if !arrived {
			at = next
		}
	}
	p.roots.Post(v, at)
	if !arrived {
		p.unfinished.Add(v, 1)
	}
	return at
}

// jump climbs toward the root, and counts the vertex's new hook unless the vertex stays a root.
func (p *boruvka) jump(v *vertex.Vertex[node, offer]) {
	at := p.climb(v)
	if n := v.Value(); n.fresh {
		n.fresh = false
		n.hooked = at != v.ID()
		if n.hooked {
			p.newWeight.Add(v, n.hook.Weight)
			p.newHooks.Add(v, 1)
		}
	}
}

func (p *boruvka) Master(*vertex.Master) {
	p.weight += p.newWeight.Value()
	p.hooks += p.newHooks.Value()
	switch {
	case p.phase == offering:
		p.phase = hooking
	case p.phase == jumping && p.unfinished.Empty():
		p.phase = offering
	default:
		p.phase = jumping
	}
}
