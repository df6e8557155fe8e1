package flow

import (
	"context"
	"errors"
	"fmt"
	"sort"

	"github.com/pregel-go/pregel/bsp"
	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/vertex"
)

// A Separation says how well two vertices are connected.
type Separation struct {
	// Paths is the most paths from source to sink that share no other vertex.
	Paths int
	// Separator is a smallest set of vertices that meets every path, in the order of their names. By Menger's theorem
	// it has one vertex on each of the paths that Paths counts.
	Separator []vertex.ID
	// Adjacent says that an edge joins the source to the sink. The edge counts as a path, as in NetworkX, but no vertex
	// can cut it, so the separator is for the other paths.
	Adjacent bool
}

// split visits the arcs of a network in which each vertex v is an entrance 2v and
// an exit 2v+1, with room for one path between them. Edges have room for more, so
// a least cut has none of them.
func split(g *graph.Graph, source, sink vertex.ID, add func(from, to uint64, capacity float64)) (adjacent bool) {
	for v := range vertex.ID(g.Vertices()) {
		add(2*uint64(v), 2*uint64(v)+1, 1)
		for _, u := range g.Neighbors(v, graph.Out) {
			if v == source && u == sink {
				adjacent = true
			} else {
				add(2*uint64(v)+1, 2*uint64(u), 2)
			}
		}
	}
	return adjacent
}

// Connectivity finds the fewest vertices that separate a source from a sink, by a [Maximum] flow in a graph of twice as
// many vertices. Weights are ignored. It uses the [Automatic] method.
func Connectivity(
	ctx context.Context, g *graph.Graph, source, sink vertex.ID, options ...bsp.Option,
) (*Separation, error) {
	return ConnectivityBy(ctx, g, source, sink, Automatic, options...)
}

// ConnectivityBy is [Connectivity] with the flow found by a given method.
func ConnectivityBy(
	ctx context.Context, g *graph.Graph, source, sink vertex.ID, method Method, options ...bsp.Option,
) (_ *Separation, err error) {
	defer graph.Recover(&err)
	if source == sink {
		return nil, fmt.Errorf("the source and the sink are both %s", g.Name(sink))
	}
	builder := graph.NewBuilder(graph.Options{Budget: bsp.SettingOf(g, options...).Budget})
	defer builder.Discard() //nolint:errcheck // Build reports the same
	s := &Separation{Adjacent: split(g, source, sink, builder.AddEdge)}
	network, err := builder.Build(ctx)
	if err != nil {
		return nil, err
	}
	exit, entrance := network.AtOrdinal(2*int(source)+1), network.AtOrdinal(2*int(sink))
	f, err := Maximum(ctx, network, exit, entrance, Options{AllowMerged: true, Method: method}, options...)
	if err != nil {
		return nil, errors.Join(err, network.Close())
	}
	for e := range f.Cut() {
		s.Separator = append(s.Separator, vertex.ID(network.Ordinal(e.From)/2))
	}
	sort.Slice(s.Separator, func(i, j int) bool { return g.Ordinal(s.Separator[i]) < g.Ordinal(s.Separator[j]) })
	s.Paths = int(f.Value)
	if s.Adjacent {
		s.Paths++
	}
	return s, errors.Join(f.Close(), network.Close())
}

// VerifyConnectivity checks by Dinic's serial algorithm that the number of paths is right, and that no path is left
// without the separator.
func VerifyConnectivity(g *graph.Graph, source, sink vertex.ID, s *Separation) error {
	paths := func(without []vertex.ID) (int, bool) {
		net := newNetwork(2 * g.Vertices())
		removed := make([]bool, 2*g.Vertices())
		for _, v := range without {
			removed[2*int(v)] = true
		}
		adjacent := split(g, source, sink, func(from, to uint64, capacity float64) {
			if !removed[from] {
				net.add(int(from), int(to), capacity)
			}
		})
		return int(net.dinic(2*int(source)+1, 2*int(sink))), adjacent
	}
	want, adjacent := paths(nil)
	if left, _ := paths(s.Separator); left > 0 || len(s.Separator) != want {
		return fmt.Errorf("the separator has %d vertices and leaves %d paths, and should have %d",
			len(s.Separator), left, want)
	}
	if adjacent {
		want++
	}
	if s.Paths != want || s.Adjacent != adjacent {
		return fmt.Errorf("%d paths were counted, and there are %d", s.Paths, want)
	}
	return nil
}
