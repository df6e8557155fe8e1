package communities

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/pregel-go/pregel/bsp"
	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/vertex"
)

// peeling removes the vertices that have at most k neighbours left until no such vertex remains, and then raises k
// (Matula and Beck, 1983). A vertex's value is the number of its remaining neighbours, and in the end the k at which
// the vertex was removed.
type peeling struct {
	simple bool // each neighbour is at the far end of just one edge
	now    struct {
		k, next uint32 // next is the fewest neighbours that a remaining vertex may have
	}
	fewest *vertex.Aggregator[uint32]
}

func (p *peeling) Combiner() vertex.Combiner[uint32] { return vertex.Sum[uint32]() }

func (p *peeling) Setup(s *vertex.Setup) {
	p.now.next = math.MaxUint32
	vertex.Keep(s, &p.now)
	p.fewest = vertex.NewAggregator(s, vertex.Min[uint32]())
}

func (p *peeling) Compute(v *vertex.Vertex[uint32, uint32], gone []uint32) {
	left := v.Value()
	switch {
	case len(gone) > 0:
		*left -= gone[0]
	case v.Superstep() == 0 && p.simple:
		neighbors := v.Neighbors(graph.Out)
		*left = uint32(len(neighbors))
		if _, loop := slices.BinarySearch(neighbors, v.ID()); loop {
			*left--
		}
	case v.Superstep() == 0:
		out, in := v.Neighbors(graph.Out), v.Neighbors(graph.In)
		eachOnce(v.ID(), out, in, math.MaxUint32, func(vertex.ID, int64) { *left++ })
	}
	if *left > p.now.k {
		p.fewest.Add(v, *left)
		v.VoteToHalt()
		return
	}
	if *left > 0 && p.simple {
		v.Broadcast(1)
	} else if *left > 0 {
		out, in := v.Neighbors(graph.Out), v.Neighbors(graph.In)
		eachOnce(v.ID(), out, in, math.MaxUint32, func(u vertex.ID, _ int64) { v.Send(u, 1) })
	}
	*left = p.now.k
	v.Retire()
}

func (p *peeling) Master(m *vertex.Master) {
	now := &p.now
	if !p.fewest.Empty() {
		now.next = min(now.next, p.fewest.Value())
	}
	if m.Idle() && now.next != math.MaxUint32 {
		now.k, now.next = now.next, math.MaxUint32
		m.WakeAll()
	}
}

// Cores returns each vertex's core number: the greatest k for which it is in a subgraph whose vertices all
// have k neighbours there. Direction, self-loops and parallel edges count for nothing. It takes O(V+E) work,
// and a pass over the vertices that remain for each k.
func Cores(ctx context.Context, g *graph.Graph, options ...bsp.Option) (*bsp.Result[uint32], error) {
	info := g.Info()
	simple := !g.Directed() && (info.Repeats == 0 || info.Duplicates != graph.KeepAll)
	return bsp.Run(ctx, g, &peeling{simple: simple}, options...)
}

// VerifyCores checks a result against the serial algorithm of Batagelj and Zaversnik (2003).
func VerifyCores(g *graph.Graph, result *bsp.Result[uint32]) error {
	left := make([]int, g.Vertices())
	done := make([]bool, g.Vertices())
	bins := make([][]vertex.ID, g.Info().MaxDegree+1)
	for v := range vertex.ID(g.Vertices()) {
		eachNeighbor(g, v, math.MaxUint32, func(vertex.ID, int64) { left[v]++ })
		bins[left[v]] = append(bins[left[v]], v)
	}
	for k := range bins {
		for ; len(bins[k]) > 0; bins[k] = bins[k][1:] {
			if v := bins[k][0]; !done[v] {
				done[v] = true
				eachNeighbor(g, v, math.MaxUint32, func(u vertex.ID, _ int64) {
					if left[u] > k {
						left[u]--
						bins[left[u]] = append(bins[left[u]], u)
					}
				})
			}
		}
	}
	for v, k := range result.All() {
		if int(k) != left[v] {
			return fmt.Errorf("vertex %s has the core number %d, and should have %d", g.Name(v), k, left[v])
		}
	}
	return nil
}
