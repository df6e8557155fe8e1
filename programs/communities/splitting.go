package communities

import (
	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/vertex"
)

// splitting is the vertex program that cuts each community into its connected parts, which can only add to the
// modularity. It leaves each vertex with the least name in its part, and measures the modularity of the parts.
type splitting struct {
	Resolution float64

	communities              []vertex.ID
	parts                    *vertex.Sets
	degrees, inside, squares *vertex.Aggregator[float64]
	total, modularity        float64
}

func (p *splitting) Setup(s *vertex.Setup) {
	p.parts = vertex.NewSets(s)
	p.degrees = vertex.NewAggregator(s, vertex.Sum[float64]())
	p.inside = vertex.NewAggregator(s, vertex.Sum[float64]())
	p.squares = vertex.NewAggregator(s, vertex.Sum[float64]())
	vertex.Keep(s, &p.total)
	vertex.Keep(s, &p.modularity)
}

func (*splitting) Combiner() vertex.Combiner[int64] { return vertex.Sum[int64]() }

func (p *splitting) Compute(v *vertex.Vertex[member, int64], volumes []int64) {
	self := v.Value()
	switch v.Superstep() {
	case 0:
		p.join(v)
		return
	case 1:
		self.community = p.parts.Find(v.ID())
		if self.degree > 0 {
			v.Send(self.community, volumeOf(self.degree, p.total))
		}
	default:
		volume := float64(volumes[0]) / wholeVolume
		p.squares.Add(v, volume*volume)
	}
	v.VoteToHalt()
}

// join joins a vertex with its neighbours in the same community, and weighs its edges.
func (p *splitting) join(v *vertex.Vertex[member, int64]) {
	var degree, inside float64
	for u, weight := range v.Edges(graph.Out) {
		if u == v.ID() {
			weight += weight
		}
		degree += weight
		if p.communities[u] != p.communities[v.ID()] {
			continue
		}
		inside += weight
		if u < v.ID() {
			p.parts.Join(v, u)
		}
	}
	v.Value().degree = degree
	p.degrees.Add(v, degree)
	p.inside.Add(v, inside)
}

func (p *splitting) Master(*vertex.Master) {
	if p.degrees.Value() > 0 {
		p.total = p.degrees.Value()
		p.modularity = p.inside.Value() / p.total
	}
	p.modularity -= float64(p.Resolution * p.squares.Value())
}
