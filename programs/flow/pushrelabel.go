package flow

import (
	"cmp"
	"math"
	"slices"

	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/vertex"
)

// A link is all the edges between a vertex and one neighbour.
type link struct {
	to       vertex.ID
	capacity float64 // the capacity toward the neighbour
	flow     float64 // the flow toward the neighbour; negative if it comes from there
}

// A node is the value of a vertex.
type node struct {
	links    []link // sorted by neighbour
	excess   float64
	sinkSide bool
}

// A shipment is flow that has been pushed. A shipment of no flow is a message of the search that measures heights.
type shipment struct {
	from   vertex.ID
	amount float64
}

// unreachable is the height of a vertex that has no way to the target.
const unreachable = math.MaxUint32

type phase uint8

const (
	opening   phase = iota // make the links, and fill the source's
	resetting              // forget all heights
	searching              // measure them again, outward from the target
	pushing
	lifting
)

// pushRelabel is the algorithm of Goldberg and Tarjan (1988), in pulses. Vertices with more flow in than out push the
// excess to neighbours that are one lower, and then the vertices that cannot are lifted. Heights only estimate the
// distance to the target, so whenever the lifting has cost as much as a search would, a search makes them exact.
//
// The target is first the sink. What cannot get there then goes back to the source.
type pushRelabel struct {
	Source, Sink vertex.ID
	Limit        float64 // no edge is taken to have more capacity
	now          struct {
		phase     phase
		returning bool
		turning   bool  // the heights are still the last from the sink
		work      int64 // work since the last search began or ended
		search    int64 // the work of the last search
	}
	heights *vertex.Board[uint32]
	work    *vertex.Aggregator[int64]
}

func (p *pushRelabel) Setup(s *vertex.Setup) {
	vertex.Keep(s, &p.now)
	p.heights = vertex.NewBoard[uint32](s)
	p.work = vertex.NewAggregator(s, vertex.Sum[int64]())
}

func (p *pushRelabel) Compute(v *vertex.Vertex[node, shipment], shipments []shipment) {
	n := v.Value()
	height := p.heights.Read(v.ID())
	terminal := v.ID() == p.Source || v.ID() == p.Sink
	hasWay := false
	for _, s := range shipments {
		i, _ := slices.BinarySearchFunc(n.links, s.from, func(l link, to vertex.ID) int {
			return cmp.Compare(l.to, to)
		})
		l := &n.links[i]
		hasWay = hasWay || l.flow < l.capacity
		l.flow -= s.amount
		n.excess += s.amount
	}
	switch active := n.excess > 0 && height != unreachable && !terminal; {
	case p.now.phase == opening:
		n.links = linksOf(v, p.Limit)
		for i := 0; v.ID() == p.Source && i < len(n.links); i++ {
			push(v, &n.links[i], n.links[i].capacity)
		}
	case p.now.phase == resetting:
		if p.now.turning {
			n.sinkSide = height != unreachable
		}
		p.heights.Post(v, unreachable)
		if v.ID() == p.target() {
			p.reach(v, 0)
		}
	case p.now.phase == searching:
		if height == unreachable && hasWay && !terminal {
			p.reach(v, p.heights.Read(shipments[0].from)+1)
		}
	case active:
		p.pulse(v, height)
		return
	}
	v.VoteToHalt()
}

func (p *pushRelabel) target() vertex.ID {
	if p.now.returning {
		return p.Source
	}
	return p.Sink
}

func (p *pushRelabel) reach(v *vertex.Vertex[node, shipment], height uint32) {
	p.heights.Post(v, height)
	for _, l := range v.Value().links {
		if p.heights.Read(l.to) == unreachable || height == 0 {
			v.Send(l.to, shipment{from: v.ID()})
		}
	}
}

// pulse does the half of a pulse that is due: pushing or lifting.
func (p *pushRelabel) pulse(v *vertex.Vertex[node, shipment], height uint32) {
	n := v.Value()
	p.work.Add(v, 1)
	if p.now.phase == lifting {
		p.lift(v, height)
		return
	}
	// On the way to the sink, undoing flow is the last resort; on the way back, the first.
	for _, undoing := range [...]bool{p.now.returning, !p.now.returning} {
		for i := 0; i < len(n.links) && n.excess > 0; i++ {
			if l := &n.links[i]; l.flow < l.capacity && l.flow < 0 == undoing && p.heights.Read(l.to) < height {
				push(v, l, min(n.excess, l.capacity-l.flow))
			}
		}
	}
}

// lift raises the vertex to just above its lowest neighbour that has room.
func (p *pushRelabel) lift(v *vertex.Vertex[node, shipment], height uint32) {
	lowest := uint32(unreachable)
	for _, l := range v.Value().links {
		if l.flow < l.capacity {
			lowest = min(lowest, p.heights.Read(l.to))
		}
	}
	if lowest < height {
		return
	}
	p.work.Add(v, int64(len(v.Value().links))+vertexWork)
	if int64(lowest) >= int64(v.Graph().Vertices()) {
		p.heights.Post(v, unreachable)
	} else {
		p.heights.Post(v, lowest+1)
	}
}

func push(v *vertex.Vertex[node, shipment], l *link, amount float64) {
	if amount == l.capacity-l.flow {
		l.flow = l.capacity // rounding must not leave a sliver open
	} else {
		l.flow += amount
	}
	v.Value().excess -= amount
	if amount > 0 {
		v.Send(l.to, shipment{v.ID(), amount})
	}
}

// vertexWork and superstepWork are what a vertex and a superstep cost, in edges looked at.
const vertexWork, superstepWork = 8, 64

func (p *pushRelabel) Master(m *vertex.Master) {
	now := &p.now
	g := m.Graph()
	now.work += p.work.Value() + superstepWork
	switch {
	case now.phase == resetting || now.phase == searching:
		now.phase = searching
		now.turning = false
		if m.Idle() {
			now.phase = pushing
			now.search = now.work + 2*g.Edges() + vertexWork*int64(g.Vertices())
			now.work = 0
			m.WakeAll()
		}
	case now.phase == pushing && !m.Idle():
		now.phase = lifting
	case now.phase == lifting && !m.Idle() && now.work < now.search:
		now.phase = pushing
	default:
		if now.phase == pushing && now.work == superstepWork { // exact heights, and nothing to push
			if now.returning {
				return
			}
			now.returning, now.turning = true, true
		}
		now.phase = resetting
		now.work = 0
		m.WakeAll()
	}
}

// linksOf merges the vertex's edges in both directions by neighbour.
func linksOf(v *vertex.Vertex[node, shipment], limit float64) []link {
	all := make([]link, 0, v.Degree(graph.Both))
	for u, capacity := range v.Edges(graph.Out) {
		all = append(all, link{to: u, capacity: min(capacity, limit)})
	}
	if v.Graph().Directed() {
		for _, u := range v.Neighbors(graph.In) {
			all = append(all, link{to: u})
		}
		slices.SortStableFunc(all, func(a, b link) int { return cmp.Compare(a.to, b.to) })
	}
	merged := all[:0]
	for _, l := range all {
		if last := len(merged) - 1; last >= 0 && merged[last].to == l.to {
			merged[last].capacity += l.capacity
		} else if l.to != v.ID() {
			merged = append(merged, l)
		}
	}
	return merged
}
