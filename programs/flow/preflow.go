package flow

import (
	"context"
	"math"

	"github.com/pregel-go/pregel/spill"
	"github.com/pregel-go/pregel/vertex"
)

// A preflow is [pushRelabel] in its serial form, as Cherkassky and Goldberg (1997) have it. The highest vertex with
// excess is always the next to be emptied, so flow crosses a long path in one sweep. Heights are measured again
// from time to time, and all above a height that no vertex has are given up at once.
type preflow struct {
	*pipes
	target, other vertex.ID // of the source and the sink
	returning     bool      // only flow that has come is sent back

	stations []station
	levels   []level
	queue    []vertex.ID
	highest  int // level with excess, at most
	top      int // level with any vertex, at most
	work     int // since the heights were measured
}

type station struct {
	excess              float64
	height, current     uint32    // the pipe to try first
	active, next, prior vertex.ID // in the lists of its level
}

// A level has a list of its vertices, and one of those with excess.
type level struct{ first, active vertex.ID }

const nobody = vertex.ID(math.MaxUint32)

// maximize fills some pipes, and returns the flow.
func maximize(ctx context.Context, arena *spill.Arena, net *pipes, source, sink vertex.ID) (value float64, err error) {
	n := len(net.sinkSide)
	p := &preflow{pipes: net, stations: spill.Make[station](arena, n), levels: spill.Make[level](arena, n+1), queue: spill.Make[vertex.ID](arena, n)}
	for i := net.first[source]; i < net.first[source+1]; i++ {
		p.push(&p.stations[source], &p.all[i], p.all[i].capacity, p.all[i].capacity)
	}
	if err := p.drain(ctx, sink, source); err != nil {
		return 0, err
	}
	p.measure()
	for v := range p.stations {
		net.sinkSide[v] = p.stations[v].height != unreachable
	}
	p.returning = true
	return p.stations[sink].excess, p.drain(ctx, source, sink)
}

// limit returns the flow up to which a pipe may be filled.
func (p *preflow) limit(through *pipe) float64 {
	if p.returning {
		return 0
	}
	return through.capacity
}

func (p *preflow) push(from *station, through *pipe, amount, limit float64) {
	if amount == limit-through.flow {
		through.flow = limit // rounding must not leave a sliver open
	} else {
		through.flow += amount
	}
	p.all[through.back].flow, from.excess = -through.flow, from.excess-amount
	p.stations[through.to].excess += amount
}

// drain moves all the excess that can get to the target.
func (p *preflow) drain(ctx context.Context, target, other vertex.ID) error {
	p.target, p.other = target, other
	for p.measure(); p.highest > 0; {
		l := &p.levels[p.highest]
		if l.active == nobody {
			p.highest--
			continue
		}
		v := l.active
		l.active = p.stations[v].active
		p.discharge(v)
		if p.work > 12*len(p.stations)+len(p.all) {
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
	for v := range p.stations {
		p.stations[v].height, p.levels[v] = unreachable, level{nobody, nobody}
	}
	p.stations[p.target].height, p.highest, p.top, p.work = 0, 0, 0, 0
	queue := p.queue[:1]
	queue[0] = p.target
	for i := 0; i < len(queue); i++ {
		v := queue[i]
		height := p.stations[v].height + 1
		for _, out := range p.all[p.first[v]:p.first[v+1]] {
			if s := &p.stations[out.to]; s.height == unreachable && -out.flow < p.limit(&p.all[out.back]) && out.to != p.other {
				queue, s.current = append(queue, out.to), p.first[out.to]
				p.enter(out.to, height)
				if s.excess > 0 {
					p.activate(out.to)
				}
			}
		}
	}
}

func (p *preflow) enter(v vertex.ID, height uint32) {
	s, l := &p.stations[v], &p.levels[height]
	s.height, s.next, s.prior = height, l.first, nobody
	if l.first != nobody {
		p.stations[l.first].prior = v
	}
	l.first, p.top = v, max(p.top, int(height))
}

func (p *preflow) leave(s *station) {
	if s.prior == nobody {
		p.levels[s.height].first = s.next
	} else {
		p.stations[s.prior].next = s.next
	}
	if s.next != nobody {
		p.stations[s.next].prior = s.prior
	}
}

func (p *preflow) activate(v vertex.ID) {
	s := &p.stations[v]
	s.active, p.levels[s.height].active, p.highest = p.levels[s.height].active, v, max(p.highest, int(s.height))
}

// discharge pushes and lifts until a vertex is empty, or has no way to the target.
func (p *preflow) discharge(v vertex.ID) {
	for s := &p.stations[v]; s.height != unreachable; p.lift(v) {
		for end := p.first[v+1]; s.current < end; s.current++ {
			through := &p.all[s.current]
			limit := p.limit(through)
			if through.flow >= limit || p.stations[through.to].height != s.height-1 {
				continue
			}
			if p.stations[through.to].excess <= 0 && through.to != p.target {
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
	s := &p.stations[v]
	p.leave(s)
	if p.levels[s.height].first == nobody {
		for ; p.top > int(s.height); p.top-- {
			for u := p.levels[p.top].first; u != nobody; u = p.stations[u].next {
				p.stations[u].height = unreachable
			}
			p.levels[p.top] = level{nobody, nobody}
		}
		s.height = unreachable
		return
	}
	lowest := uint32(unreachable)
	for i := p.first[v]; i < p.first[v+1]; i++ {
		if through := &p.all[i]; through.flow < p.limit(through) && p.stations[through.to].height < lowest {
			lowest, s.current = p.stations[through.to].height, i
		}
	}
	p.work += 12 + int(p.first[v+1]-p.first[v])
	if int64(lowest)+1 < int64(len(p.stations)) {
		p.enter(v, lowest+1)
	} else {
		s.height = unreachable
	}
}
