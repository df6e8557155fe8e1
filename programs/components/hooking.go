package components

import (
	"math"

	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/vertex"
)

const (
	shore    label = math.MaxUint32 // the value of a vertex at which the flood was stopped
	jumpHops       = 32
)

type phase uint8

const (
	flooding phase = iota
	naming
	proposing
	hooking
	jumping
	settling
)

// weak does what [joining] does, without sets. It is the first release's method, and is kept because checkpoints hold
// its name.
//
// The vertices that the flood does not reach are merged as by Shiloach and Vishkin (1982): each tree of vertices hooks
// onto its least neighbouring tree, and pointers jump to the new roots.
type weak struct {
	phase      phase
	parents    *vertex.Board[label]
	unfinished *vertex.Aggregator[int]
	roots      *vertex.Aggregator[int]
}

func (p *weak) Combiner() vertex.Combiner[label] { return vertex.Min[label]() }

func (p *weak) Setup(s *vertex.Setup) {
	vertex.Keep(s, &p.phase)
	p.parents = vertex.NewBoard[label](s)
	p.unfinished = vertex.NewAggregator(s, vertex.Sum[int]())
	p.roots = vertex.NewAggregator(s, vertex.Sum[int]())
}

func (p *weak) Compute(v *vertex.Vertex[label, label], messages []label) {
	switch p.phase {
	case flooding:
		if v.Superstep() < floodSteps {
			v.Broadcast(flooded)
			v.Retire()
		} else {
			*v.Value() = shore
			v.VoteToHalt()
		}
	case naming:
		if *v.Value() != shore {
			p.parents.Post(v, labelOf(v.Graph(), v.ID()))
		}
	case proposing:
		p.propose(v)
	case hooking:
		if len(messages) > 0 {
			p.parents.Post(v, messages[0])
		}
	case jumping:
		root, found := p.climb(v.Graph(), p.parents.Read(v.ID()), jumpHops)
		p.parents.Post(v, root)
		if !found {
			p.unfinished.Add(v, 1)
		}
	case settling:
		*v.Value() = p.rootOf(v.Graph(), v.ID())
		if *v.Value() == labelOf(v.Graph(), v.ID()) {
			p.roots.Add(v, 1)
		}
		v.Retire()
	}
}

// propose tells the greater root of each edge between two trees about the lesser root. A vertex with no such edge will
// never have one again, and halts.
func (p *weak) propose(v *vertex.Vertex[label, label]) {
	g := v.Graph()
	parent := p.parents.Read(v.ID())
	root := p.rootOf(g, v.ID())
	least := root
	inside := true
	for _, u := range v.Neighbors(graph.Out) {
		if p.parents.Read(u) == parent {
			continue
		}
		other := p.rootOf(g, u)
		least = min(least, other)
		inside = inside && other == root
		if other > root && (g.Directed() || root == flooded) { // otherwise u says so itself
			v.Send(other.vertex(g), root)
		}
	}
	if least < root {
		v.Send(root.vertex(g), least)
	}
	if inside {
		v.VoteToHalt()
	}
}

func (p *weak) Master(m *vertex.Master) {
	switch {
	case p.phase == flooding && m.Idle():
		p.phase = naming
		m.WakeAll()
	case p.phase == proposing && m.Idle():
		p.phase = settling
		m.WakeAll()
	case p.phase == jumping && p.unfinished.Empty():
		p.phase = proposing
	case p.phase == naming, p.phase == proposing, p.phase == hooking:
		p.phase++
	}
}

// rootOf climbs all the way to a vertex's root. The way is short: only a halted vertex is more than one hop from its
// root, and it falls back by at most one hop in each round.
func (p *weak) rootOf(g *graph.Graph, v vertex.ID) label {
	root, _ := p.climb(g, p.parents.Read(v), math.MaxInt)
	return root
}

func (p *weak) climb(g *graph.Graph, l label, hops int) (_ label, isRoot bool) {
	for ; l != flooded && hops > 0; hops-- {
		parent := p.parents.Read(l.vertex(g))
		if parent == l {
			return l, true
		}
		l = parent
	}
	return l, l == flooded
}
