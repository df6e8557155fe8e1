package paths

import (
	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/programs/internal/sums"
	"github.com/pregel-go/pregel/vertex"
)

// A way is a path to a vertex, and the vertex before it.
type way struct {
	length  sums.Length
	from    vertex.ID
	taken   bool // the way has been posted on the board
	hasEdge bool // the way is more than a source by itself
}

// wideBellmanFord is [bellmanFord] with lengths of about 32 digits.
type wideBellmanFord struct {
	Along graph.Direction
	best  *vertex.Board[way]
	cycle []vertex.ID
}

func (p *wideBellmanFord) Setup(s *vertex.Setup) { p.best = vertex.NewBoard[way](s) }

func (p *wideBellmanFord) Combiner() vertex.Combiner[way] {
	return vertex.Combine(func(a, b way) way {
		if b.length.Less(a.length) || !a.length.Less(b.length) && b.from < a.from {
			return b
		}
		return a
	})
}

func (p *wideBellmanFord) improves(v vertex.ID, length sums.Length) bool {
	best := p.best.Read(v)
	return !best.taken || length.Less(best.length)
}

func (p *wideBellmanFord) Compute(v *vertex.Vertex[Route, way], ways []way) {
	w := ways[0]
	v.VoteToHalt()
	if !p.improves(v.ID(), w.length) {
		return
	}
	w.taken = true
	*v.Value() = Route{Distance: w.length.Float(), Parent: w.from}
	p.best.Post(v, w)
	for u, weight := range v.Edges(p.Along) {
		if further := w.length.Plus(weight); p.improves(u, further) {
			v.Send(u, way{length: further, from: v.ID(), hasEdge: true})
		}
	}
}

func (p *wideBellmanFord) Master(m *vertex.Master) {
	p.cycle = stopAtCycle(m, m.Idle(), func(v vertex.ID) vertex.ID {
		if w := p.best.Read(v); w.hasEdge {
			return w.from + 1
		}
		return 0
	})
}
