package flow

import (
	"context"
	"math"

	"github.com/pregel-go/pregel/spill"
	"github.com/pregel-go/pregel/vertex"
)

// A preflow is [pushRelabel] in its serial form, as Cherkassky and Goldberg (1997) have it. The highest vertex with
// excess is always the next to be emptied, so flow crosses a long path in one sweep. Heights are measured again from
// time to time, and all vertices above a height that no vertex has are given up at once.
type preflow struct {
	*flowNetwork
	target, other vertex.ID // the terminal that flow is moved to, and the other terminal
	returning     bool      // only flow that has come is sent back

	vertices []vertexState
	levels   []level
	queue    []vertex.ID
	highest  int // no higher level has excess
	top      int // no higher level has a vertex
	work     int // work since the heights were measured
}

type vertexState struct {
	excess              float64
	height, current     uint32    // current is the arc to try first
	active, next, prior vertex.ID // links in the two lists of the vertex's level
}

// A level is the vertices of one height. It has a list of them all, and a list of the vertices with excess.
type level struct{ first, active vertex.ID }

const noVertex = vertex.ID(math.MaxUint32)

// maximize sends a greatest flow through a network, and returns its value.
func maximize(
	ctx context.Context, arena *spill.Arena, net *flowNetwork, source, sink vertex.ID,
) (value float64, err error) {
	n := len(net.sinkSide)
	p := &preflow{
		flowNetwork: net,
		vertices:    spill.Make[vertexState](arena, n),
		levels:      spill.Make[level](arena, n+1),
		queue:       spill.Make[vertex.ID](arena, n),
	}
	for i := net.first[source]; i < net.first[source+1]; i++ {
		p.push(&p.vertices[source], &p.all[i], p.all[i].capacity, p.all[i].capacity)
	}
	if err := p.drain(ctx, sink, source); err != nil {
		return 0, err
	}
	p.measure()
	for v := range p.vertices {
		net.sinkSide[v] = p.vertices[v].height != unreachable
	}
	p.returning = true
	return p.vertices[sink].excess, p.drain(ctx, source, sink)
}

// limit returns the flow up to which an arc may be filled.
func (p *preflow) limit(through *flowArc) float64 {
	if p.returning {
		return 0
	}
	return through.capacity
}

func (p *preflow) push(from *vertexState, through *flowArc, amount, limit float64) {
	if amount == limit-through.flow {
		through.flow = limit // rounding must not leave a sliver open
	} else {
		through.flow += amount
	}
	p.all[through.back].flow = -through.flow
	from.excess -= amount
	p.vertices[through.to].excess += amount
}

// drain moves all the excess that can get to the target.
func (p *preflow) drain(ctx context.Context, target, other vertex.ID) error {
	p.target, p.other = target, other
	p.measure()
	for p.highest > 0 {
		l := &p.levels[p.highest]
		if l.active == noVertex {
			p.highest--
			continue
		}
		v := l.active
		l.active = p.vertices[v].active
		p.discharge(v)
		if p.work > 12*len(p.vertices)+len(p.all) {
			if ctx.Err() != nil {
				break
			}
			p.measure()
		}
	}
	return context.Cause(ctx)
}

// measure makes each height the distance to the target.
func (p *preflow) measure() {
	for v := range p.vertices {
		p.vertices[v].height = unreachable
		p.levels[v] = level{noVertex, noVertex}
	}
	p.vertices[p.target].height, p.highest, p.top, p.work = 0, 0, 0, 0
	queue := p.queue[:1]
	queue[0] = p.target
	for i := 0; i < len(queue); i++ {
		v := queue[i]
		height := p.vertices[v].height + 1
		for _, out := range p.all[p.first[v]:p.first[v+1]] {
			s := &p.vertices[out.to]
			if s.height == unreachable && -out.flow < p.limit(&p.all[out.back]) && out.to != p.other {
				queue = append(queue, out.to)
				s.current = p.first[out.to]
				p.enter(out.to, height)
				if s.excess > 0 {
					p.activate(out.to)
				}
			}
		}
	}
}

func (p *preflow) enter(v vertex.ID, height uint32) {
	s := &p.vertices[v]
	l := &p.levels[height]
	s.height, s.next, s.prior = height, l.first, noVertex
	if l.first != noVertex {
		p.vertices[l.first].prior = v
	}
	l.first = v
	p.top = max(p.top, int(height))
}

func (p *preflow) leave(s *vertexState) {
	if s.prior == noVertex {
		p.levels[s.height].first = s.next
	} else {
		p.vertices[s.prior].next = s.next
	}
	if s.next != noVertex {
		p.vertices[s.next].prior = s.prior
	}
}

func (p *preflow) activate(v vertex.ID) {
	s := &p.vertices[v]
	s.active, p.levels[s.height].active = p.levels[s.height].active, v
	p.highest = max(p.highest, int(s.height))
}

// discharge pushes and lifts until a vertex is empty, or has no way to the target.
func (p *preflow) discharge(v vertex.ID) {
	for s := &p.vertices[v]; s.height != unreachable; p.lift(v) {
		for end := p.first[v+1]; s.current < end; s.current++ {
			through := &p.all[s.current]
			limit := p.limit(through)
			if through.flow >= limit || p.vertices[through.to].height != s.height-1 {
				continue
			}
			if p.vertices[through.to].excess <= 0 && through.to != p.target {
				p.activate(through.to)
			}
			p.push(s, through, min(s.excess, limit-through.flow), limit)
			if s.excess <= 0 {
				return
			}
		}
	}
}

// lift raises a vertex to just above its lowest neighbour that has room.
func (p *preflow) lift(v vertex.ID) {
	s := &p.vertices[v]
	p.leave(s)
	if p.levels[s.height].first == noVertex {
		for ; p.top > int(s.height); p.top-- {
			for u := p.levels[p.top].first; u != noVertex; u = p.vertices[u].next {
				p.vertices[u].height = unreachable
			}
			p.levels[p.top] = level{noVertex, noVertex}
		}
		s.height = unreachable
		return
	}
	lowest := uint32(unreachable)
	for i := p.first[v]; i < p.first[v+1]; i++ {
		if through := &p.all[i]; through.flow < p.limit(through) && p.vertices[through.to].height < lowest {
			lowest, s.current = p.vertices[through.to].height, i
		}
	}
	p.work += 12 + int(p.first[v+1]-p.first[v])
	if int64(lowest)+1 < int64(len(p.vertices)) {
		p.enter(v, lowest+1)
	} else {
		s.height = unreachable
	}
}
