package components

import (
	"context"
	"math"

	"github.com/pregel-go/pregel/bsp"
	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/programs/internal/forest"
	"github.com/pregel-go/pregel/vertex"
)

// A label names a component by the rank of its first vertex, plus one. The
// label 0 is the component that was flooded.
type label uint32

const (
	flooded label = 0
	shore   label = math.MaxUint32 // the value of a vertex at which the flood was stopped

	floodSteps = 40 // more than the diameter of any small world
	jumpHops   = 32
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

// weak finds components in two ways, each where it is the faster.
//
// Most graphs are one giant component and crumbs, so it first floods from a hub,
// which the engine does while reading only a fraction of the edges. What is left
// is merged as by Shiloach and Vishkin (1982): each tree of vertices hooks onto
// its least neighbouring tree, and pointers jump to the new roots. That takes
// O(log V) rounds whatever the diameter, where passing labels along edges would
// take one for each hop. It reads only out-edges, so it needs no transpose.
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
	p.unfinished, p.roots = vertex.NewAggregator(s, vertex.Sum[int]()), vertex.NewAggregator(s, vertex.Sum[int]())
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
			p.parents.Post(v, ownLabel(v))
		}
	case proposing:
		p.propose(v)
	case hooking:
		if len(messages) > 0 {
			p.parents.Post(v, messages[0])
		}
	case jumping:
		root, found := p.climb(v.Graph(), p.parents.Read(v.ID()), jumpHops)
		if p.parents.Post(v, root); !found {
			p.unfinished.Add(v, 1)
		}
	case settling:
		if *v.Value() = p.rootOf(v.Graph(), v.ID()); *v.Value() == ownLabel(v) {
			p.roots.Add(v, 1)
		}
		v.Retire()
	}
}

// propose tells the greater root of each edge between two trees about the lesser.
// A vertex with no such edge will never have one again, and goes to sleep.
func (p *weak) propose(v *vertex.Vertex[label, label]) {
	g, parent := v.Graph(), p.parents.Read(v.ID())
	root := p.rootOf(g, v.ID())
	least, inside := root, true
	for _, u := range v.Neighbors(graph.Out) {
		if p.parents.Read(u) == parent {
			continue
		}
		other := p.rootOf(g, u)
		least, inside = min(least, other), inside && other == root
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

func ownLabel(v *vertex.Vertex[label, label]) label { return label(v.Graph().Rank(v.ID()) + 1) }

func (l label) vertex(g *graph.Graph) vertex.ID { return g.AtRank(int(l - 1)) }

// rootOf climbs all the way, which is short: only a vertex asleep is more than
// one hop from its root, and it falls back by at most one in each round.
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

// Weak finds the components of a graph with its directions ignored, in
// O((V+E) log V) work at worst and O(log² V) supersteps.
func Weak(ctx context.Context, g *graph.Graph, options ...bsp.Option) (_ *Partition, err error) {
	defer graph.Recover(&err)
	program := new(weak)
	labels, err := bsp.Run(ctx, g, program, bsp.Options(options...), bsp.Wake(hub(g)...))
	if err != nil {
		return nil, err
	}
	count, floodFirst := program.roots.Value(), vertex.ID(0)
	for v, l := range labels.All() {
		if l == flooded {
			count, floodFirst = count+1, v
			break
		}
	}
	return &Partition{Count: count, close: labels.Close, of: func(v vertex.ID) vertex.ID {
		if l := labels.Value(v); l != flooded {
			return l.vertex(g)
		}
		return floodFirst
	}}, nil
}

// hub returns a vertex with many edges, if there is any vertex.
func hub(g *graph.Graph) (best []vertex.ID) {
	const samples = 16
	for v := 0; v < g.Vertices(); v += g.Vertices()/samples + 1 {
		if best == nil || g.Degree(vertex.ID(v), graph.Out) > g.Degree(best[0], graph.Out) {
			best = []vertex.ID{vertex.ID(v)}
		}
	}
	return best
}

// VerifyWeak checks a partition against a serial union-find.
func VerifyWeak(g *graph.Graph, p *Partition) error {
	sets := forest.New(g.Vertices()) // of ranks, so that a root is its set's first
	for v := range vertex.ID(g.Vertices()) {
		for _, u := range g.Neighbors(v, graph.Out) {
			sets.Join(vertex.ID(g.Rank(v)), vertex.ID(g.Rank(u)))
		}
	}
	return p.compare(g, func(v vertex.ID) vertex.ID { return g.AtRank(int(sets.Find(vertex.ID(g.Rank(v))))) })
}
