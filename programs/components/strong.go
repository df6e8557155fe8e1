package components

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/pregel-go/pregel/bsp"
	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/programs/internal/local"
	"github.com/pregel-go/pregel/programs/internal/random"
	"github.com/pregel-go/pregel/vertex"
)

// A hue is a vertex's colour: a random priority in the bits above the vertex's ID. A hue and its complement are both
// greater than any ordinal, which lets one combiner serve all phases.
type hue uint64

func hueOf(v vertex.ID) hue { return 1<<62 | hue(random.Mix(uint64(v))>>34)<<32 | hue(v) }

// A member is the value of a vertex.
type member struct {
	root    vertex.ID // the vertex whose hue it has, and in the end the root of its component
	first   uint32    // at a root, the least ordinal in its component
	skipped [2]uint32 // how many of its first out- and in-neighbours are known to be in other parts
	settled bool
}

// gone is posted in place of a part by a vertex whose component is known.
const gone = vertex.ID(math.MaxUint32)

// The phases of a round. Each goes on until all is quiet.
const (
	trimming phase = iota
	tinting
	returning
)

// strong is the colouring algorithm of Orzan (2004). In each round:
//
//  1. A vertex with no edge in or none out, within its part, is a component alone.
//  2. Every other takes the least hue that can reach it. One that keeps its own is a root.
//  3. The vertices of a root's hue that can reach it are its component.
//
// No component has two hues, so the vertices that are left fall into parts by hue. Random hues split the parts as a
// random pivot splits a list in quicksort.
type strong struct {
	now struct {
		phase               phase
		round, began, count int
	}
	parts *vertex.Board[vertex.ID]
	roots *vertex.Aggregator[int]
}

func (p *strong) Combiner() vertex.Combiner[hue] { return vertex.Min[hue]() }

func (p *strong) Setup(s *vertex.Setup) {
	vertex.Keep(s, &p.now)
	p.parts = vertex.NewBoard[vertex.ID](s)
	p.roots = vertex.NewAggregator(s, vertex.Sum[int]())
}

func (p *strong) Compute(v *vertex.Vertex[member, hue], messages []hue) {
	m := v.Value()
	beginning := v.Superstep() == p.now.began
	switch {
	case m.settled: // a root, which stays to hear the ordinals of its members
		if len(messages) > 0 {
			m.first = uint32(min(hue(m.first), messages[0]))
		}
	case p.now.phase == trimming && beginning:
		p.parts.Post(v, m.root)
		return // and look at the neighbours' parts in the next superstep
	case p.now.phase == trimming:
		if !p.linked(v, graph.Out, &m.skipped[0]) || !p.linked(v, graph.In, &m.skipped[1]) {
			m.root = v.ID()
			p.settle(v, graph.Both, hueOf(m.root))
		}
	case p.now.phase == tinting && beginning:
		m.root = v.ID()
		p.spread(v, graph.Out, hueOf(m.root))
	case p.now.phase == tinting && messages[0] < hueOf(m.root):
		m.root = vertex.ID(messages[0])
		p.spread(v, graph.Out, messages[0])
	case p.now.phase == returning && (m.root == v.ID() || !beginning && messages[0] == ^hueOf(m.root)):
		// Hues only fall along an edge, so its own is the greatest that can come back.
		p.settle(v, graph.In, ^hueOf(m.root))
	}
	v.VoteToHalt()
}

// linked reports whether the vertex has a neighbour in its own part. It starts after the skipped neighbours, and counts
// those that it passes.
func (p *strong) linked(v *vertex.Vertex[member, hue], d graph.Direction, skipped *uint32) bool {
	for _, u := range v.Neighbors(d)[*skipped:] {
		if u != v.ID() && p.parts.Read(u) == p.parts.Read(v.ID()) {
			return true
		}
		*skipped++
	}
	return false
}

// spread sends to the neighbours in the vertex's part, which at first is all of them.
func (p *strong) spread(v *vertex.Vertex[member, hue], d graph.Direction, h hue) {
	if p.now.round == 0 {
		v.BroadcastAlong(d, h)
		return
	}
	for _, u := range v.Neighbors(d) {
		if p.parts.Read(u) == p.parts.Read(v.ID()) {
			v.Send(u, h)
		}
	}
}

// settle puts the vertex in its root's component, and tells its neighbours.
func (p *strong) settle(v *vertex.Vertex[member, hue], d graph.Direction, news hue) {
	m := v.Value()
	m.settled = true
	m.first = uint32(v.Graph().Ordinal(v.ID()))
	p.spread(v, d, news)
	p.parts.Post(v, gone)
	if m.root == v.ID() {
		p.roots.Add(v, 1)
	} else {
		v.Send(m.root, hue(m.first))
	}
	if m.root != v.ID() || p.now.phase == trimming {
		v.Retire()
	}
}

func (p *strong) Master(m *vertex.Master) {
	now := &p.now
	now.count += p.roots.Value()
	if !m.Idle() || now.phase == tinting && m.Superstep() == now.began {
		return // busy, or else no vertex was left to send its hue
	}
	now.phase = (now.phase + 1) % 3
	now.began = m.Superstep() + 1
	if now.phase == trimming {
		now.round++
	}
	m.WakeAll()
}

// Strong finds the strongly connected components: the sets in which every vertex can reach every other. It uses the
// [Automatic] method. The caller should close the partition.
func Strong(ctx context.Context, g *graph.Graph, options ...bsp.Option) (*Partition, error) {
	return StrongBy(ctx, g, Automatic, options...)
}

// StrongBy is [Strong] by a given method.
func StrongBy(ctx context.Context, g *graph.Graph, method Method, options ...bsp.Option) (*Partition, error) {
	if method > VertexProgram {
		return nil, fmt.Errorf("there is no method %d", method)
	}
	if !g.Directed() {
		// Released checkpoints of the vertex program on an undirected graph are of hooking.
		return findWeak(ctx, g, method == VertexProgram, options)
	}
	choice := local.Choice{Algorithm: "strong components", VertexProgram: method == VertexProgram}
	if serial, err := choice.Serial(g, options); err != nil {
		return nil, err
	} else if serial {
		return byTarjan(ctx, g, options)
	}
	program := new(strong)
	// Each vertex's answer is read from its root, which may be on another rank.
	members, err := bsp.Run(ctx, g, program, bsp.Options(options...), bsp.InParts(false))
	if err != nil {
		return nil, err
	}
	return &Partition{Count: program.now.count, firsts: bsp.NewResult(g, func(v vertex.ID) vertex.ID {
		return g.AtOrdinal(int(members.Value(members.Value(v).root).first))
	}, members.Close)}, nil
}

// VerifyStrong checks a partition against Kosaraju's two serial searches.
func VerifyStrong(g *graph.Graph, p *Partition) error {
	seen := make([]bool, g.Vertices())
	var finished []vertex.ID
	for v := range g.All() {
		finished = depthFirst(g, v, graph.Out, seen, finished)
	}
	clear(seen)
	first := make([]vertex.ID, g.Vertices())
	for _, v := range slices.Backward(finished) {
		if component := depthFirst(g, v, graph.In, seen, nil); component != nil {
			least := slices.MinFunc(component, func(a, b vertex.ID) int { return g.Ordinal(a) - g.Ordinal(b) })
			for _, u := range component {
				first[u] = least
			}
		}
	}
	return p.compare(g, func(v vertex.ID) vertex.ID { return first[v] })
}

// depthFirst appends to finished the unseen vertices that start reaches, each as its search ends.
func depthFirst(g *graph.Graph, start vertex.ID, d graph.Direction, seen []bool, finished []vertex.ID) []vertex.ID {
	type frame struct {
		v    vertex.ID
		rest []vertex.ID
	}
	for stack := []frame{{gone, []vertex.ID{start}}}; len(stack) > 1 || len(stack[0].rest) > 0; {
		top := &stack[len(stack)-1]
		if len(top.rest) == 0 {
			finished = append(finished, top.v)
			stack = stack[:len(stack)-1]
			continue
		}
		u := top.rest[0]
		top.rest = top.rest[1:]
		if !seen[u] {
			seen[u] = true
			stack = append(stack, frame{u, g.Neighbors(u, d)})
		}
	}
	return finished
}
