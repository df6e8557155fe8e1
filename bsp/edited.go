package bsp

import (
	"context"
	"errors"
	"reflect"

	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/internal/base/fault"
	"github.com/pregel-go/pregel/internal/base/mem"
	"github.com/pregel-go/pregel/vertex"
)

// EditedGraph returns the graph as a run has left it, with the names of the vertices and the weights of the edges, but
// without columns. The program must have called [vertex.Editor.AsResult], and the result must not be [InParts].
//
// The graph is built as the options say, by default within the budget of the run's graph. It is undirected if that
// graph is, and keeps its parallel edges. The caller should close it.
func EditedGraph[V any](ctx context.Context, result *Result[V], o graph.Options) (*graph.Graph, error) {
	return result.rest.editedGraph(ctx, o)
}

func (o *outcome) editedGraph(ctx context.Context, options graph.Options) (_ *graph.Graph, err error) {
	defer fault.Catch(&err)
	g, edges := o.graph, o.rows(reflect.TypeFor[any]())
	switch {
	case edges.Rows == nil || edges.Rows.Codec.Type.Reflect != reflect.TypeFor[vertex.EditedEdge]():
		return nil, errors.New("bsp.EditedGraph needs a program whose Setup calls the AsResult method of its editor")
	case edges.Partial:
		return nil, errors.New("bsp.EditedGraph needs a result that is not bsp.InParts")
	}
	if options.Budget == nil {
		options.Budget = g.Budget()
	}
	options.Undirected = options.Undirected || !g.Directed()
	options.Duplicates = g.Info().Duplicates
	b := graph.NewBuilder(options)
	defer func() { err = errors.Join(err, b.Discard()) }()
	var from, to []byte
	for ordinal := range o.result.Vertices {
		v, present := o.atOrdinal(ordinal)
		if number, numbered := g.Number(v); present && numbered {
			b.AddVertex(number)
		} else if present {
			from = g.AppendName(from[:0], v)
			b.AddLabeledVertex(from)
		}
	}
	o.eachRow(func(row mem.Slice) bool {
		e := mem.Typed[vertex.EditedEdge](row)[0].Edge
		if first, numbered := g.Number(e.From); numbered {
			second, _ := g.Number(e.To)
			b.AddEdge(first, second, e.Weight)
		} else {
			from, to = g.AppendName(from[:0], e.From), g.AppendName(to[:0], e.To)
			b.AddLabeledEdge(from, to, e.Weight)
		}
		return ctx.Err() == nil
	})
	fault.Check(context.Cause(ctx))
	return b.Build(ctx)
}
