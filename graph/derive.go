package graph

import (
	"cmp"
	"context"
	"errors"
	"maps"

	"github.com/pregel-go/pregel/internal/base/bitset"
	"github.com/pregel-go/pregel/internal/base/fault"
	"github.com/pregel-go/pregel/internal/base/mem"
	"github.com/pregel-go/pregel/internal/base/parallel"
	"github.com/pregel-go/pregel/internal/storage/admission"
)

// A Filter says what a [Graph.Subgraph] keeps. Its functions are called concurrently, and a nil function keeps
// everything as it is.
type Filter struct {
	// Vertex picks the vertices to keep. The edges of all other vertices are left out.
	Vertex func(v ID) bool
	// Edge picks among the edges that remain. It is called once for an undirected edge, from the end whose name is the
	// lesser.
	Edge func(a Arc) bool
	// Weight returns the new weight of an edge.
	Weight func(a Arc) float64
	// Column picks the columns.
	Column func(c Column) bool
	// Merge treats repeated edges as [Options.Duplicates] says. Otherwise they are treated as in the original graph.
	Merge bool
	// Join is another graph, whose columns of vertices are copied to the vertices that have the same names. A joined
	// column replaces any column of the same name.
	Join *Graph
	// Notes are added to the graph's notes, and replace any notes of the same names.
	Notes map[string]string

	// VertexPage and EdgePage pick as Vertex and Edge do, but among some hundreds of items at a time. They set keep[i]
	// to whether item i remains, and must not retain either slice. They see only the items that Vertex and Edge have
	// kept.
	VertexPage func(vertices []ID, keep []bool)
	EdgePage   func(arcs []Arc, keep []bool)
}

// Subgraph returns the part of g that a filter keeps. Its vertices have the same names, but other IDs.
//
// Like every graph that is derived from a graph, the result is built as the options say, by default within the budget
// of g. It is undirected if g is, it has g's columns, and the caller should close it. If g has merged repeated edges,
// the result's [Info] still counts them. Calls that share a budget take turns when the budget has no room for all of
// them.
func (g *Graph) Subgraph(ctx context.Context, f Filter, o Options) (*Graph, error) {
	return g.derive(ctx, &derivation{Filter: f}, o)
}

// Reverse returns a copy of g with every edge turned round. The copy is built as [Graph.Subgraph] describes.
func (g *Graph) Reverse(ctx context.Context, o Options) (*Graph, error) {
	return g.derive(ctx, &derivation{reversed: true}, o)
}

// Localize returns a copy of g whose IDs are in an order that keeps neighbours near each other. The copy is built as
// [Graph.Subgraph] describes. A search of a graph that is larger than memory then needs few pages at a time, and with
// [github.com/pregel-go/pregel/partitioner.Range], few edges go from one rank of a cluster to another. Messages come in
// the order of IDs, so ties may be broken differently than on g. [Options.Localize] gives the same order without a
// copy.
func (g *Graph) Localize(ctx context.Context, o Options) (*Graph, error) {
	o.Localize = true
	return g.derive(ctx, &derivation{}, o)
}

// Contract merges the vertices of g that have the same label. It returns a graph with one vertex for each label, named
// by the label, and the new ID of each ID of g. An edge within a label becomes a loop, and repeated edges are treated
// as [Options.Duplicates] says. In each column, a new vertex takes the value of its first member, in the order of
// names, that has a value. The function label is called concurrently.
//
// In other respects the result is built as [Graph.Subgraph] describes. The labels take 8 bytes of the budget for each
// vertex of g.
func (g *Graph) Contract(
	ctx context.Context, label func(v ID) uint64, o Options,
) (contracted *Graph, into []ID, err error) {
	defer Recover(&err)
	account := cmp.Or(o.Budget, g.Budget()).NewAccount()
	defer account.Close()
	var arena mem.Arena
	defer arena.Free()
	fault.Check(account.Require(mem.Cost[uint64](g.Vertices()), "the labels of a contraction"))
	labels := mem.Make[uint64](&arena, g.Vertices())
	g.eachVertex(ctx, o, func(v ID) { labels[v] = label(v) })
	if contracted, err = g.derive(ctx, &derivation{Filter: Filter{Merge: true}, labels: labels}, o); err != nil {
		return nil, nil, err
	}
	into = make([]ID, g.Vertices())
	g.eachVertex(context.WithoutCancel(ctx), o, func(v ID) { into[v], _ = contracted.LookupNumber(labels[v]) })
	return contracted, into, nil
}

func (g *Graph) eachVertex(ctx context.Context, o Options, visit func(v ID)) {
	fault.Check(parallel.Ranges(ctx, parallel.Workers(o.Workers), g.Vertices(), 4096, func(_, lo, hi int) {
		for v := lo; v < hi; v++ {
			visit(ID(v))
		}
	}))
}

func (g *Graph) derive(ctx context.Context, d *derivation, o Options) (_ *Graph, err error) {
	d.graph, d.ctx = g, ctx
	release, err := g.inner().Use()
	if err != nil {
		return nil, err
	}
	defer release()
	o.Budget = cmp.Or(o.Budget, g.Budget())
	o.Undirected = o.Undirected || !g.Directed()
	if !d.Merge {
		o.Duplicates = g.Info().Duplicates
	}
	leave, err := admission.Admit(ctx, o.Budget, g.Info().Bytes)
	if err != nil {
		return nil, err
	}
	defer leave()
	b := NewBuilder(o)
	defer func() { err = errors.Join(err, b.Discard()) }()
	defer Recover(&err)
	fault.Check(b.Err())
	if d.labels == nil {
		d.kept = bitset.New(g.Vertices())
		maps.Copy(b.notes, g.inner().Notes)
		b.input.Inherit(g.inner(), d.kept)
	}
	maps.Copy(b.notes, d.Notes)
	d.copyTo(b, parallel.Within(o.Budget.Limit(), o.Workers))
	return b.Build(ctx)
}
