package paths

import (
	"math"
	"slices"
	"sort"

	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/vertex"
)

// deltaStepping is the algorithm of Meyer and Sanders (2003): relaxation, with each offer held until all offers that
// are shorter by about Delta have been dealt with. A narrow Delta does Dijkstra's work in many supersteps, and a wide
// Delta does Bellman-Ford's work in few.
type deltaStepping struct {
	relaxation
	Delta float64
}

func (p deltaStepping) Bucket(distance float64) int { return Bucket(distance, p.Delta) }

func (deltaStepping) BucketsAscend() bool { return true }

// Bucket returns the bucket of a distance of at least 0, for a prioritized
// program that searches by weight.
func Bucket(distance, delta float64) int {
	if bucket := distance / delta; bucket < math.MaxInt/2 {
		return int(bucket)
	}
	return math.MaxInt / 2
}

func newDeltaStepping(g *graph.Graph, o Options) vertex.Program[Route, float64] {
	p := deltaStepping{relaxation{o.along()}, o.Delta}
	if p.Delta == 0 {
		p.Delta = ChooseDelta(g)
	}
	if len(o.Targets) == 0 {
		return p
	}
	return &targeted{deltaStepping: p, Targets: slices.Compact(slices.Sorted(slices.Values(o.Targets)))}
}

// ChooseDelta returns a width of bucket that suits a graph: a typical weight, scaled down by the square of the mean
// degree. The more edges a vertex has, the more of them are light, and the more it costs to relax the vertex twice. The
// typical weight is the median of a sample, which a few huge weights cannot sway.
func ChooseDelta(g *graph.Graph) float64 {
	const vertices, edgesEach = 64, 8
	info := g.Info()
	var sample []float64
	for i := 0; i < min(vertices, g.Vertices()) && info.Weighted; i++ {
		taken := 0
		v := vertex.ID(int64(i) * int64(g.Vertices()) / int64(min(vertices, g.Vertices())))
		for _, weight := range g.EdgesOf(v, graph.Out) {
			if weight > 0 {
				sample = append(sample, weight)
			}
			taken++
			if taken == edgesEach {
				break
			}
		}
	}
	typical := info.MeanWeight
	sort.Float64s(sample)
	if len(sample) > 0 {
		typical = sample[len(sample)/2]
	}
	degree := float64(g.Edges()) / float64(max(g.Vertices()-info.Isolated, 1))
	if !g.Directed() {
		degree *= 2
	}
	share := min(32/(degree*degree), 4)
	if float64(info.MaxDegree) > 32*degree {
		share /= 2 // hubs lie close together, and cost the most to relax twice
	}
	// Below the least weight, narrower buckets would only be more of them.
	delta := max(typical*share, info.MinWeight)
	if delta <= 0 || math.IsInf(delta, 0) {
		return max(typical, 1)
	}
	return delta
}

// targeted is deltaStepping that stops once the bucket of its farthest target
// has drained, since nothing later can shorten a route to any.
type targeted struct {
	deltaStepping
	Targets []vertex.ID // sorted

	reached  *vertex.Aggregator[[]vertex.ID]
	progress struct {
		unreached map[vertex.ID]bool
		bucket    int // the bucket in which the last target was reached
	}
}

func (p *targeted) Setup(s *vertex.Setup) {
	p.reached = vertex.NewAggregator(s, vertex.Combine(func(a, b []vertex.ID) []vertex.ID {
		return slices.Concat(a, b)
	}))
	p.progress.unreached = map[vertex.ID]bool{}
	for _, v := range p.Targets {
		p.progress.unreached[v] = true
	}
	vertex.Keep(s, &p.progress)
}

func (p *targeted) Compute(v *vertex.Vertex[Route, float64], messages []float64) {
	p.relaxation.Compute(v, messages)
	if _, isTarget := slices.BinarySearch(p.Targets, v.ID()); isTarget {
		p.reached.Add(v, []vertex.ID{v.ID()})
	}
}

func (p *targeted) Master(m *vertex.Master) {
	for _, v := range p.reached.Value() {
		delete(p.progress.unreached, v)
		p.progress.bucket = m.Bucket()
	}
	if len(p.progress.unreached) == 0 && m.Bucket() > p.progress.bucket {
		m.Stop()
	}
}
