package merging

import (
	"math"
	"slices"

	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/vertex"
)

// A node is the value of a vertex.
type node[W weight] struct {
	offer[W]           // the edge that its component took while the vertex was the root
	root     vertex.ID // the root of its component, or while jumping a vertex on the way there
	hooked   bool      // the offer is an edge of the forest
	fresh    bool      // it was a root with an offer in this round, and so has no root to ask
	settled  bool      // it has jumped all the way to its new root
	inside   bool      // it has no edge out of its component
}

// A phase is what the vertices do in a superstep.
type phase uint8

// The phases of a round, in order. The first round is starting, pairing and jumping.
const (
	starting   phase = iota // every vertex is a component, and takes its lightest edge
	announcing              // each vertex learns its root, and tells its neighbours
	offering                // each vertex offers its lightest edge out of the component
	gathering               // roots and proxies pick the least offer
	hooking                 // each root writes to the far end of its edge
	relaying                // the far end introduces that root to its own root
	pairing                 // of two roots that took the same edge, the lesser stays a root
	jumping                 // pointers double in length, until each reaches a root
	asking                  // the other vertices ask their old roots for the new ones
	answering
)

// merger is the algorithm of Borůvka (1926). In each round every component takes its lightest outgoing edge, which at
// least halves their number. A round takes eight supersteps, and one more for each doubling of the longest chain of
// components. It sends a message each way along the edges of the vertices that still have an edge out of their
// component, and a few messages for each vertex.
//
// The roots, the rounds and the order of adding weights are the same as in package spanning's program with a board, so
// the two agree to the last bit.
type merger[W weight] struct {
	// Naming adds a last round in which each vertex offers its ordinal, and gets the vertex with the least ordinal in
	// place of a root.
	Naming bool
	skip   func(vertex.ID) bool // nil if no vertex is left out

	now struct {
		phase               phase
		round, hooks, named int
		last                bool // this is the round that Naming adds
		weight              float64
	}
	sample    sample
	sampled   *vertex.Aggregator[[]vertex.ID]
	renamed   *vertex.Aggregator[[]word] // pairs of an index in the sample and a new root
	newWeight *vertex.Aggregator[float64]
	newHooks  *vertex.Aggregator[int]
	newNames  *vertex.Aggregator[int]
}

func (p *merger[W]) Setup(s *vertex.Setup) {
	vertex.Keep(s, &p.now)
	vertex.Keep(s, &p.sample)
	p.sampled = vertex.NewAggregator(s, vertex.Combine(concat[vertex.ID]))
	p.renamed = vertex.NewAggregator(s, vertex.Combine(concat[word]))
	p.newWeight = vertex.NewAggregator(s, vertex.Sum[float64]())
	p.newHooks = vertex.NewAggregator(s, vertex.Sum[int]())
	p.newNames = vertex.NewAggregator(s, vertex.Sum[int]())
}

func concat[T any](a, b []T) []T { return slices.Concat(a, b) }

// Compute writes to a value only to change it, so that the pages of the other values need not go back to the disk.
func (p *merger[W]) Compute(v *vertex.Vertex[node[W], word], words []word) {
	awake := false
	switch p.now.phase {
	case starting:
		p.start(v)
	case announcing:
		awake = p.announce(v, words)
	case offering:
		p.offer(v, words)
	case gathering:
		awake = p.gather(v, words)
	case hooking:
		p.hook(v, words)
	case relaying:
		for _, w := range words {
			point(v, w.second(), v.Value().root)
		}
	case pairing, jumping:
		p.jump(v, words)
	case asking:
		p.ask(v)
	case answering:
		for _, w := range words {
			v.Send(w.second(), word(v.Value().root))
		}
	}
	if !awake {
		v.VoteToHalt()
	}
}

// point gives a vertex a pointer to a target, and asks the target on the vertex's behalf for the next pointer.
func point[W weight](v *vertex.Vertex[node[W], word], from, target vertex.ID) {
	v.Send(from, word(target)|answer)
	v.Send(target, word(from))
}

func (p *merger[W]) start(v *vertex.Vertex[node[W], word]) {
	if p.skipped(v.ID()) {
		return
	}
	o, found := lightest(v, func(u vertex.ID) bool { return u != v.ID() })
	if !found {
		*v.Value() = node[W]{root: v.ID(), inside: true}
		return
	}
	*v.Value() = node[W]{offer: o, root: o.to, fresh: true}
	v.Send(o.to, word(v.ID()))
}

func (p *merger[W]) skipped(v vertex.ID) bool { return p.skip != nil && p.skip(v) }

// follows reports whether a vertex still keeps track of its root.
func (p *merger[W]) follows(v *vertex.Vertex[node[W], word]) bool {
	return !p.skipped(v.ID()) && (p.Naming || !v.Value().inside)
}

// lightest returns the vertex's least edge to a vertex that is outside its component.
func lightest[W weight](v *vertex.Vertex[node[W], word], outside func(vertex.ID) bool) (o offer[W], found bool) {
	least := math.Inf(1)
	for u, weight := range v.Edges(graph.Both) {
		if len(o.weight) == 0 {
			weight = 1
		}
		// Among the edges of one vertex, this is the order of edges.Compare.
		if (!found || weight < least || weight == least && u < o.to) && outside(u) {
			o.to, least = u, weight
			found = true
		}
	}
	o.from = v.ID()
	for i := range len(o.weight) {
		o.weight[i] = least
	}
	return o, found
}

// announce takes the vertex's new root from its old root's answer or from the sample, and tells the neighbours.
// It reports whether the vertex may have something to offer.
func (p *merger[W]) announce(v *vertex.Vertex[node[W], word], answers []word) bool {
	n := v.Value()
	switch {
	case p.skipped(v.ID()):
		return false
	case n.fresh:
		n.fresh, n.settled = false, false
	case len(answers) > 0:
		n.root = answers[0].second()
	case p.follows(v):
		if i, found := p.sample.find(n.root); found && p.sample.renamed[i] != n.root {
			n.root = p.sample.renamed[i]
		}
	}
	if p.follows(v) && isSampled(v.ID(), v.Graph().Vertices()) {
		p.sampled.Add(v, []vertex.ID{n.root})
	}
	if !n.inside {
		v.BroadcastAlong(graph.Both, pair(v.ID(), n.root))
	}
	return !n.inside
}

func (p *merger[W]) offer(v *vertex.Vertex[node[W], word], announcements []word) {
	n := v.Value()
	var o offer[W]
	switch {
	case p.skipped(v.ID()), n.inside && !p.now.last:
		return
	case p.now.last:
		o.from = vertex.ID(v.Graph().Ordinal(v.ID()))
		o.to = v.ID()
	default:
		// A neighbour that is silent has no edge out of its component, and so is in this component.
		outside := slices.DeleteFunc(announcements, func(w word) bool { return w.second() == n.root })
		if len(outside) == 0 {
			n.inside = true
			return
		}
		o = exit(v, outside)
	}
	if i, found := p.sample.find(n.root); found {
		o.send(v, proxyOf(v.ID(), i, v.Graph().Vertices()), viaProxy)
	} else {
		o.send(v, n.root, 0)
	}
}

// exit returns the vertex's least edge to the sender of any of some announcements.
func exit[W weight](v *vertex.Vertex[node[W], word], announcements []word) (o offer[W]) {
	if len(o.weight) == 0 {
		return offer[W]{from: v.ID(), to: slices.Min(announcements).first()}
	}
	slices.Sort(announcements)
	o, _ = lightest(v, func(u vertex.ID) bool {
		i, _ := slices.BinarySearch(announcements, pair(u, 0))
		return i < len(announcements) && announcements[i].first() == u
	})
	return o
}

// gather passes on the least offer that the vertex has as a proxy, and keeps the least that it has as a root.
// It reports whether it has kept an offer.
func (p *merger[W]) gather(v *vertex.Vertex[node[W], word], offers []word) bool {
	if o, found := leastOffer[W](offers, viaProxy, p.now.last); found {
		o.send(v, p.sample.rootOfProxy(v.ID()), 0)
	}
	o, found := leastOffer[W](offers, 0, p.now.last)
	if found {
		v.Value().offer = o
	}
	return found
}

func (p *merger[W]) hook(v *vertex.Vertex[node[W], word], offers []word) {
	n := v.Value()
	if o, found := leastOffer[W](offers, 0, p.now.last); found {
		n.offer = o
	}
	n.fresh = true
	if p.now.last {
		n.root = n.to
		p.newNames.Add(v, 1)
	} else {
		v.Send(n.to, word(v.ID()))
	}
}

// jump takes the vertex's new pointer, and hands it to the vertices that point here. It also asks for their next
// pointers on their behalf, so that pointers double in every superstep rather than in every other.
func (p *merger[W]) jump(v *vertex.Vertex[node[W], word], words []word) {
	n := v.Value()
	for _, w := range words {
		if w&answer != 0 {
			n.root = w.second()
			n.settled = w&final != 0
		}
	}
	if p.now.phase == pairing {
		if !n.fresh {
			return
		}
		if slices.Contains(words, word(n.root)) {
			n.root = min(n.root, v.ID())
			n.settled = true
		}
		n.hooked = n.root != v.ID()
		if n.hooked {
			p.newWeight.Add(v, n.edge().Weight)
			p.newHooks.Add(v, 1)
		}
	}
	for _, w := range words {
		switch {
		case w&answer != 0:
		case n.settled:
			v.Send(w.second(), word(n.root)|answer|final)
		default:
			point(v, w.second(), n.root)
		}
	}
}

func (p *merger[W]) ask(v *vertex.Vertex[node[W], word]) {
	n := v.Value()
	switch {
	case p.skipped(v.ID()):
	case n.fresh:
		if i, found := p.sample.find(v.ID()); found {
			p.renamed.Add(v, []word{pair(vertex.ID(i), n.root)})
		}
	case p.follows(v) && n.root != v.ID():
		if _, found := p.sample.find(n.root); !found {
			v.Send(n.root, word(v.ID()))
		}
	}
}

func (p *merger[W]) Master(m *vertex.Master) {
	now := &p.now
	now.weight += p.newWeight.Value()
	now.hooks += p.newHooks.Value()
	now.named += p.newNames.Value()
	for _, w := range p.renamed.Value() {
		p.sample.renamed[w.first()] = w.second()
	}
	if now.phase == announcing {
		p.sample.reset(p.sampled.Value())
	}
	next, everyone := p.next(m.Idle())
	now.phase = next
	if everyone {
		m.WakeAll()
	}
}

// next returns the phase of the next superstep, and whether every vertex must be woken for it. If the vertices are idle
// and none is woken, the run ends.
func (p *merger[W]) next(idle bool) (_ phase, everyone bool) {
	now := &p.now
	switch {
	case now.phase == starting:
		return pairing, true
	case now.phase == announcing && now.last:
		return offering, false // No vertex has announced anything, so the run ends.
	case (now.phase == announcing || now.phase == offering) && idle && !now.last:
		now.last = true
		return offering, p.Naming
	case now.phase == hooking && now.last:
		return asking, true
	case now.phase == pairing || now.phase == jumping:
		if !idle {
			return jumping, false
		}
		now.round++
		if now.round == 1 { // every vertex was a root
			return announcing, true
		}
		return asking, true
	case now.phase == answering, now.phase == asking && idle:
		return announcing, true
	}
	return now.phase + 1, false
}
