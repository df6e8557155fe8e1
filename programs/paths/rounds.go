package paths

import (
	"math/bits"
	"slices"

	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/vertex"
)

// rounds is the hybrid of Dinitz and Itzhak (2017), for a graph with few negative edges. Each round is [deltaStepping]
// along the other edges, and ends with one step along the negative edges. So there is one round for each negative edge
// of a shortest path, where [bellmanFord] has one for every edge. But each round may go over the whole graph again, so
// the search is given up once it has taken far longer than bellmanFord would.
type rounds struct {
	bellmanFord
	Delta float64

	givenUp  bool
	due      *vertex.Aggregator[[]vertex.ID]
	progress struct {
		// The vertices with a negative edge that have come nearer in this round are due.
		due    []vertex.ID
		ending bool
	}
}

func (p *rounds) Bucket(distance float64) int {
	if distance < 0 {
		return -1 - Bucket(-distance, p.Delta)
	}
	return Bucket(distance, p.Delta)
}

func (p *rounds) Setup(s *vertex.Setup) {
	p.bellmanFord.Setup(s)
	p.due = vertex.NewAggregator(s, vertex.Combine(func(a, b []vertex.ID) []vertex.ID { return append(a, b...) }))
	vertex.Keep(s, &p.progress)
}

func (p *rounds) Compute(v *vertex.Vertex[Route, float64], messages []float64) {
	v.VoteToHalt()
	if p.progress.ending {
		for u, weight := range v.Edges(p.Along) {
			if weight < 0 {
				v.Send(u, v.Value().Distance+weight)
			}
		}
		return
	}
	if !hasNegativeEdge(v, p.Along) {
		p.bellmanFord.Compute(v, messages)
		return
	}
	*v.Value() = (Route{messages[0], v.Sender()})
	if v.Superstep() > 0 {
		p.parents.Post(v, v.Sender()+1)
	}
	p.due.Add(v, []vertex.ID{v.ID()})
	for u, weight := range v.Edges(p.Along) {
		if weight >= 0 {
			v.Send(u, messages[0]+weight)
		}
	}
}

func hasNegativeEdge(v *vertex.Vertex[Route, float64], along graph.Direction) bool {
	for _, weight := range v.Edges(along) {
		if weight < 0 {
			return true
		}
	}
	return false
}

func (p *rounds) Master(m *vertex.Master) {
	now := &p.progress
	now.due = append(now.due, p.due.Value()...)
	now.ending = false
	if len(now.due) > 2*m.Graph().Vertices() {
		slices.Sort(now.due)
		now.due = slices.Compact(now.due)
	}
	p.cycle = stopAtCycle(m, m.Idle() && len(now.due) == 0, p.parents.Read)
	if m.Idle() && len(now.due) > 0 {
		for _, v := range now.due {
			m.Wake(v)
		}
		now.due = nil
		now.ending = true
		m.CloseBuckets()
	}
	if p.cycle == nil && p.tooSlow(m) {
		p.givenUp = true
		m.Stop()
	}
}

// tooSlow reports whether the rounds have taken far more supersteps than [bellmanFord] is likely to need. That need is
// one superstep for each edge of the longest path, which is judged by a sample of the paths so far. tooSlow looks only
// just after [stopAtCycle] has, so the parents have no cycle.
func (p *rounds) tooSlow(m *vertex.Master) bool {
	const least, samples, factor = 4096, 256, 64
	spent := m.Superstep()
	n := m.Graph().Vertices()
	if spent < least || bits.OnesCount(uint(spent)) != 1 {
		return false
	}
	longest := 0
	for i := 0; i < n; i += n/samples + 1 {
		hops := 0
		for v := vertex.ID(i); p.parents.Read(v) != 0; v = p.parents.Read(v) - 1 {
			hops++
		}
		longest = max(longest, hops)
	}
	return spent > min(n, factor*longest)
}

// fewNegative reports whether at most one edge in eight is negative, in a sample.
func fewNegative(g *graph.Graph) bool {
	const samples = 4096
	negative, all := 0, 0
	for v := 0; v < g.Vertices(); v += g.Vertices()/samples + 1 {
		for _, weight := range g.EdgesOf(vertex.ID(v), graph.Out) {
			all++
			if weight < 0 {
				negative++
			}
		}
	}
	return 8*negative <= all
}
