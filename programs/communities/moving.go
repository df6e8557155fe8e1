package communities

import (
	"math"

	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/programs/internal/local"
	"github.com/pregel-go/pregel/programs/internal/random"
	"github.com/pregel-go/pregel/vertex"
)

// wholeVolume is the volume of the whole graph. A volume is a sum of degrees, and travels as an integer share of this
// number, so that its sums are exact in any order.
const wholeVolume = 1 << 61

// volumeOf returns the volume of a vertex, given the sum of all degrees. No volume is 0.
func volumeOf(degree, total float64) int64 { return int64(degree/total*wholeVolume) + 1 }

// shareOf returns a volume as a share of 1.
func shareOf(volume int64) float32 { return float32(volume) / wholeVolume }

// A member is a vertex of [moving] or [splitting]. Each community bears the ID of some vertex, which keeps account of
// its volume, and need not be in it.
type member struct {
	degree    float64 // with weights, and with self-loops counted twice
	volume    int64   // the volume of the community that bears this vertex's ID
	community vertex.ID
	unsettled bool // the vertex may have a better community
}

const (
	mostSweeps = 20   // beside those that shake
	stripes    = 8    // with fewer, communities grow so slowly that the first contraction hardly shrinks a skewed graph
	runsOfIDs  = 2048 // how many runs of consecutive IDs are dealt to the stripes

	// A sweep is the last if it gains less modularity than leastSweepGain, or than this share of all sweeps' gain.
	leastSweepGain  = 1e-4
	leastSweepShare = 0.003

	// firstLoss is the loss that the first shake allows, in standard deviations of a vertex's weight to a random half.
	firstLoss = 1

	// Once the movers of a sweep have fewer than one in calmRatio of the arcs, it pays to tell their neighbours.
	calmRatio = 16
)

// moving is the vertex program in which each vertex moves to the neighbouring community that gains most modularity.
//
// Neighbours that moved at the same time could swap places for ever. So each sweep over the vertices deals them at
// random into turns. A turn takes two supersteps: its vertices move, and then the communities post their new volumes.
// The vertices of a turn are half of those in a stripe, which is made of long runs of IDs. A sweep thus reads the rows
// of a stored graph only twice.
type moving struct {
	Resolution float64
	Seed       uint64
	// Shakes is the number of sweeps at the start in which a vertex leaves its community even at a small loss. As in
	// annealing, the loss that is allowed falls to 0. That gains most where the communities are faint.
	Shakes int

	start []vertex.ID // the first community of each vertex; nil for a community of its own
	// bounds, unless it is nil, makes the run a refinement of these communities. A vertex then sees only its neighbours
	// within the same bounds, and moves only while it is alone.
	bounds []vertex.ID

	weighted, loops bool
	communities     *vertex.Board[vertex.ID]
	volumes         *vertex.Board[float32]
	near            *vertex.Workspace[neighborhood]
	degrees, gains  *vertex.Aggregator[float64]
	movedArcs       *vertex.Aggregator[int64]
	state           movingState
}

// A movingState is what the master of [moving] knows.
type movingState struct {
	total        float64 // the sum of all degrees
	sweep, turn  int     // the turn that comes next
	gain, gained float64 // the modularity that this sweep has gained, and that all since the shakes have
	movedArcs    int64   // the arcs of the vertices that have moved in this sweep
	calm         bool    // a vertex that stays is settled until a neighbour moves
}

func (p *moving) Setup(s *vertex.Setup) {
	info := s.Graph().Info()
	p.weighted = info.Weighted
	p.loops = info.SelfLoops > 0
	p.communities = vertex.NewBoard[vertex.ID](s)
	p.volumes = vertex.NewBoard[float32](s)
	p.near = vertex.NewWorkspace[neighborhood](s)
	p.near.Reserve(neighborhoodBytes(info.MaxDegree))
	p.degrees = vertex.NewAggregator(s, vertex.Sum[float64]())
	p.gains = vertex.NewAggregator(s, vertex.Sum[float64]())
	p.movedArcs = vertex.NewAggregator(s, vertex.Sum[int64]())
	vertex.Keep(s, &p.state)
}

func (*moving) Combiner() vertex.Combiner[int64] { return vertex.Sum[int64]() }

// Compute takes changes of volume as its messages. A change of 0 says that a neighbour has moved.
func (p *moving) Compute(v *vertex.Vertex[member, int64], changes []int64) {
	self := v.Value()
	switch {
	case v.Superstep() == 0:
		p.begin(v)
		if self.unsettled {
			return
		}
	case v.Superstep() == 1:
		v.Send(self.community, volumeOf(self.degree, p.state.total))
	case len(changes) > 0:
		self.unsettled = true
		if changes[0] != 0 {
			self.volume += changes[0]
			p.volumes.Post(v, shareOf(self.volume))
		}
	case self.unsettled:
		p.move(v)
	}
	v.VoteToHalt()
}

// begin finds the degree of a vertex, and posts its first community. A vertex without any weight takes no further part.
func (p *moving) begin(v *vertex.Vertex[member, int64]) {
	self := v.Value()
	self.community = v.ID()
	if p.start != nil {
		self.community = p.start[v.ID()]
	}
	if p.weighted || p.loops {
		for u, weight := range v.Edges(graph.Out) {
			self.degree += weight
			if u == v.ID() {
				self.degree += weight
			}
		}
	} else {
		self.degree = float64(v.Degree(graph.Out))
	}
	if self.degree > 0 {
		self.unsettled = true
		p.degrees.Add(v, self.degree)
		p.communities.Post(v, self.community)
	}
}

// move takes a vertex to its best community.
func (p *moving) move(v *vertex.Vertex[member, int64]) {
	self := v.Value()
	volume := volumeOf(self.degree, p.state.total)
	if self.degree == 0 || p.bounds != nil && self.volume != volume {
		return
	}
	to, gain := p.bestCommunity(v, volume)
	if to == self.community {
		self.unsettled = !p.state.calm
		return
	}
	v.Send(self.community, -volume)
	v.Send(to, volume)
	self.community = to
	p.communities.Post(v, to)
	p.gains.Add(v, 2*gain/p.state.total)
	p.movedArcs.Add(v, int64(v.Degree(graph.Out)))
	if p.state.calm {
		v.Broadcast(0)
	}
}

// bestCommunity returns the best community for a vertex of some volume, and the weight that a move there gains.
func (p *moving) bestCommunity(v *vertex.Vertex[member, int64], volume int64) (best vertex.ID, gain float64) {
	self := v.Value()
	near := p.survey(v)
	price := p.Resolution * self.degree
	others := float64(p.volumes.Read(self.community) - shareOf(volume))
	staying := near.slots[near.used[0]].weight - float64(price*others)
	// The vertex moves only for a gain that rounding could not give.
	best = self.community
	most := staying + float64(0x1p-22*price*others) + float64(1e-12*self.degree)
	if most < 0 && self.volume == 0 { // it is better off alone, and its own ID is free
		best, most = v.ID(), 0
	}
	if left := p.Shakes - p.state.sweep; left > 0 && most > 0 {
		deviation := self.degree / (2 * math.Sqrt(float64(v.Degree(graph.Out))))
		most = max(most-float64(firstLoss*float64(left)/float64(p.Shakes)*deviation), 0)
	}
	for _, slot := range near.used[1:] {
		l := &near.slots[slot]
		if l.weight <= most {
			continue
		}
		if worth := l.weight - float64(price*float64(p.volumes.Read(l.community))); worth > most {
			best, most = l.community, worth
		}
	}
	return best, most - staying
}

// survey adds up the weights from a vertex to each community. Its own community comes first.
func (p *moving) survey(v *vertex.Vertex[member, int64]) *neighborhood {
	id, near := v.ID(), p.near.Of(v)
	near.reset(v.Degree(graph.Out))
	// The board is read for a batch of edges before any is added, so that the cache misses overlap.
	near.batch[0] = link{community: v.Value().community}
	held := 1
	for u, weight := range v.Edges(graph.Out) {
		if u == id || weight == 0 || p.bounds != nil && p.bounds[u] != p.bounds[id] {
			continue
		}
		near.batch[held] = link{weight: weight, community: p.communities.Read(u)}
		held++
		if held == len(near.batch) {
			near.add(held)
			held = 0
		}
	}
	near.add(held)
	return near
}

// Master begins the next turn as soon as the volumes have been posted.
func (p *moving) Master(m *vertex.Master) {
	s := &p.state
	s.total += p.degrees.Value()
	s.gain += p.gains.Value()
	s.movedArcs += p.movedArcs.Value()
	if !m.Idle() || s.total == 0 {
		return
	}
	for woken := false; !woken; s.turn++ {
		if s.turn == 2*stripes && !p.nextSweep(m.Graph()) {
			return
		}
		woken = p.wakeTurn(m)
	}
}

// nextSweep ends a sweep, and reports whether another should follow.
func (p *moving) nextSweep(g *graph.Graph) bool {
	s := &p.state
	s.sweep++
	another := p.bounds == nil && s.sweep < p.Shakes+mostSweeps
	if s.sweep > p.Shakes {
		s.gained += s.gain
		another = another && s.gain > max(leastSweepGain, leastSweepShare*s.gained)
		s.calm = s.calm || s.movedArcs < int64(local.Arcs(g))/calmRatio
	} else if s.movedArcs == 0 {
		s.sweep = p.Shakes // gentler shakes would move nothing either
	}
	s.turn = 0
	s.gain = 0
	s.movedArcs = 0
	return another
}

// wakeTurn wakes the vertices of the next turn, and reports whether there are any. Of each group of consecutive runs,
// every stripe has one run.
func (p *moving) wakeTurn(m *vertex.Master) (woken bool) {
	n := uint64(m.Graph().Vertices())
	length := n/runsOfIDs + 1
	seed := random.Mix(p.Seed + uint64(p.state.sweep))
	stripe, half := uint64(p.state.turn)%stripes, uint64(p.state.turn)/stripes
	for group := uint64(0); group < n; group += stripes * length {
		first := group + (random.Mix(seed+group)%stripes+stripe)%stripes*length
		for v := first; v < min(first+length, n); v++ {
			if random.Mix(seed+v)>>63 == half {
				m.Wake(vertex.ID(v))
				woken = true
			}
		}
	}
	return woken
}
