package bsp_test

import (
	"cmp"
	"math"
	"slices"

	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/vertex"
)

// This file is the model as the documentation states it, with no thought for
// speed: one struct per message, one vertex at a time.

// An actor is what a random program sees of a vertex, here or in the engine.
type actor[M any] interface {
	ID() vertex.ID
	Superstep() int
	Value() *uint64
	Sender() vertex.ID
	Send(to vertex.ID, m M)
	BroadcastAlong(d graph.Direction, m M)
	BroadcastPlusWeight(d graph.Direction, m M)
	BroadcastTimesWeight(d graph.Direction, m M)
	VoteToHalt()
	Retire()
}

type letter[M any] struct {
	group    int // in the order of delivery
	from, to vertex.ID
	value    M
}

const direct = 6

type naive[M any] struct {
	g       *graph.Graph
	program *randomProgram[M]

	superstep       int
	values          []uint64
	halted, retired []bool
	best            map[vertex.ID]M
	sent            []letter[M]
	held            map[int][]letter[M]
	bucket          int

	id, sender vertex.ID
	used       [direct]bool
}

func (n *naive[M]) ID() vertex.ID     { return n.id }
func (n *naive[M]) Superstep() int    { return n.superstep }
func (n *naive[M]) Value() *uint64    { return &n.values[n.id] }
func (n *naive[M]) Sender() vertex.ID { return n.sender }
func (n *naive[M]) VoteToHalt()       { n.halted[n.id] = true }
func (n *naive[M]) Retire()           { n.halted[n.id], n.retired[n.id] = true, true }

func (n *naive[M]) Send(to vertex.ID, m M) { n.sent = append(n.sent, letter[M]{direct, n.id, to, m}) }

func (n *naive[M]) BroadcastAlong(d graph.Direction, m M) {
	n.broadcast(d, 0, func(float64) M { return m })
}

func (n *naive[M]) BroadcastPlusWeight(d graph.Direction, m M) {
	n.broadcast(d, 2, func(weight float64) M { return n.program.plus(m, weight) })
}

func (n *naive[M]) BroadcastTimesWeight(d graph.Direction, m M) {
	n.broadcast(d, 4, func(weight float64) M { return n.program.times(m, weight) })
}

func (n *naive[M]) broadcast(d graph.Direction, firstGroup int, message func(weight float64) M) {
	if !n.g.Directed() {
		d = graph.Out
	}
	for i, side := range []graph.Direction{graph.Out, graph.In} {
		if d&side == 0 {
			continue
		}
		group := firstGroup + i
		if n.used[group] {
			group = direct
		}
		n.used[firstGroup+i] = true
		for to, weight := range n.g.EdgesOf(n.id, side) {
			n.sent = append(n.sent, letter[M]{group, n.id, to, message(weight)})
		}
	}
}

func runNaively[M any](g *graph.Graph, p *randomProgram[M]) (values []uint64, supersteps int) {
	n := &naive[M]{
		g: g, program: p, values: make([]uint64, g.Vertices()), bucket: math.MinInt,
		halted: make([]bool, g.Vertices()), retired: make([]bool, g.Vertices()),
		best: map[vertex.ID]M{}, held: map[int][]letter[M]{},
	}
	for _, v := range p.starts {
		n.sent = append(n.sent, letter[M]{direct, v, v, p.message(uint64(v))})
		n.halted = slices.Repeat([]bool{true}, g.Vertices())
	}
	for {
		letters := n.sent
		n.sent = nil
		slices.SortStableFunc(letters, func(a, b letter[M]) int {
			return cmp.Or(a.group-b.group, cmp.Compare(a.from, b.from))
		})
		for ran := n.deliver(letters, false); !ran && len(n.held) > 0; {
			n.bucket = math.MaxInt
			for bucket := range n.held {
				n.bucket = min(n.bucket, bucket)
			}
			letters = n.held[n.bucket]
			delete(n.held, n.bucket)
			ran = n.deliver(letters, true)
		}
		if p.wakesAll(n.superstep) {
			copy(n.halted, n.retired)
		}
		n.superstep++
		if len(n.sent)+len(n.held) == 0 && !slices.Contains(n.halted, false) {
			return n.values, n.superstep
		}
	}
}

func (n *naive[M]) deliver(letters []letter[M], released bool) (ran bool) {
	inboxes := map[vertex.ID][]letter[M]{}
	for _, l := range letters {
		inboxes[l.to] = append(inboxes[l.to], l)
	}
	for v := range vertex.ID(n.g.Vertices()) {
		if n.retired[v] {
			continue
		}
		var messages []M
		for _, l := range n.combine(inboxes[v], released) {
			if n.program.bucket != nil && !released && n.program.bucket(l.value) > n.bucket {
				n.held[n.program.bucket(l.value)] = append(n.held[n.program.bucket(l.value)], l)
			} else {
				messages, n.sender = append(messages, l.value), l.from
			}
		}
		if len(messages) > 0 || !n.halted[v] {
			n.id = v
			n.used = [direct]bool{}
			n.halted[v] = false
			ran = true
			n.program.act(n, messages)
		}
	}
	return ran
}

func (n *naive[M]) combine(letters []letter[M], released bool) []letter[M] {
	p := n.program
	switch {
	case len(letters) == 0 || p.merge == nil && p.compare == nil:
		return letters
	case p.compare != nil:
		least := slices.MinFunc(letters, func(a, b letter[M]) int { return p.compare(a.value, b.value) })
		best, known := n.best[least.to]
		if order := p.compare(least.value, best); known && (order > 0 || order == 0 && !released) {
			return nil
		}
		n.best[least.to] = least.value
		return []letter[M]{least}
	}
	for _, l := range letters[1:] {
		letters[0].value = p.merge(letters[0].value, l.value)
	}
	return letters[:1]
}
