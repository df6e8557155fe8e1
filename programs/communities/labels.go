// Package communities measures how tightly vertices group together.
//
// For communities, use [Leiden], and judge them by [Modularity]; [Propagate] is cruder, but is quicker.
// [Cores] says how deep in the graph each vertex lies, and [Triangles] gives triangles and clustering coefficients.
package communities

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/pregel-go/pregel/bsp"
	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/vertex"
)

// propagation is label propagation as LDBC Graphalytics defines it (CDLP). Each vertex starts with its own name, and in
// each round takes the commonest label among its neighbours, the least if several are. A neighbour that is linked both
// ways counts twice. Labels travel as ordinals, which compare as names do.
type propagation struct {
	Iterations int
	loops      bool // the graph has self-loops
}

func (p propagation) Compute(v *vertex.Vertex[vertex.ID, uint32], labels []uint32) {
	g := v.Graph()
	if v.Superstep() == 0 {
		*v.Value() = v.ID()
	}
	own := uint32(g.Ordinal(*v.Value()))
	slices.Sort(labels)
	if p.loops && len(labels) > 0 {
		labels = withoutOwn(v, labels, own)
	}
	if len(labels) > 0 {
		own = commonest(labels)
		*v.Value() = g.AtOrdinal(int(own))
	}
	if v.Superstep() < p.Iterations {
		v.BroadcastAlong(graph.Both, own)
	}
	v.VoteToHalt()
}

// withoutOwn takes out the labels that came along self-loops.
func withoutOwn(v *vertex.Vertex[vertex.ID, uint32], sorted []uint32, own uint32) []uint32 {
	loops := 0
	for _, u := range v.Neighbors(graph.Both) {
		if u == v.ID() {
			loops++
		}
	}
	at, _ := slices.BinarySearch(sorted, own)
	return slices.Delete(sorted, at, at+loops)
}

func commonest(sorted []uint32) (label uint32) {
	most := 0
	for i, l := range sorted {
		if i >= most && sorted[i-most] == l { // its run is longer than any before
			label = l
			most++
		}
	}
	return label
}

// PropagateOptions are the parameters of [Propagate].
type PropagateOptions struct {
	Iterations int // rounds of updates; 0 means the default of 10
}

// None asks for no iterations or for a resolution of 0, where 0 would mean the default.
const None = math.MinInt32

func (o PropagateOptions) rounds() int {
	if o.Iterations == None {
		return 0
	}
	return cmp.Or(o.Iterations, 10)
}

// Propagate labels each vertex with a vertex that names its community. It takes one superstep and O(E log E) work for
// each iteration. Labels may oscillate, so it does not wait for them to settle.
func Propagate(
	ctx context.Context, g *graph.Graph, o PropagateOptions, options ...bsp.Option,
) (*bsp.Result[vertex.ID], error) {
	if o.rounds() < 0 {
		return nil, fmt.Errorf("iterations must be at least 0, not %d", o.Iterations)
	}
	return bsp.Run(ctx, g, propagation{o.rounds(), g.Info().SelfLoops > 0}, options...)
}

// VerifyPropagate checks a result against a serial count of labels.
func VerifyPropagate(g *graph.Graph, o PropagateOptions, result *bsp.Result[vertex.ID]) error {
	labels := make([]vertex.ID, g.Vertices())
	counts := make([]int, g.Vertices())
	for v := range labels {
		labels[v] = vertex.ID(v)
	}
	for range o.rounds() {
		next := slices.Clone(labels)
		for v := range vertex.ID(g.Vertices()) {
			neighbors := g.Neighbors(v, graph.Both)
			most := 0
			for _, u := range neighbors {
				l := labels[u]
				if u != v {
					counts[l]++
					if counts[l] > most || counts[l] == most && g.Ordinal(l) < g.Ordinal(next[v]) {
						next[v] = l
						most = counts[l]
					}
				}
			}
			for _, u := range neighbors {
				counts[labels[u]] = 0
			}
		}
		labels = next
	}
	for v, label := range result.All() {
		if label != labels[v] {
			return fmt.Errorf("vertex %s has the label %s, and should have %s",
				g.Name(v), g.Name(label), g.Name(labels[v]))
		}
	}
	return nil
}
