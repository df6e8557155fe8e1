package where

import (
	"math"
	"time"

	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/internal/base/fault"
	"github.com/pregel-go/pregel/internal/base/opaque"
	"github.com/pregel-go/pregel/internal/storage/column"
	"github.com/pregel-go/pregel/internal/storage/csr"
)

// A variable is something that an expression can read of an edge or a vertex. The language's values have any type.
type variable[X graph.Arc | graph.ID] struct {
	of      func(X) any
	example any
	gaps    bool // it may be nil
}

func edgeVariable(g *graph.Graph, name string, weight func(graph.Arc) float64) variable[graph.Arc] {
	c := opaque.Open((*csr.Opaque)(g))
	if c.ColumnIndex(name, true) < 0 {
		switch id := nameVariable(g); name {
		case "weight":
			return variable[graph.Arc]{of: func(a graph.Arc) any { return weight(a) }, example: 0.0}
		case "source":
			return variable[graph.Arc]{of: func(a graph.Arc) any { return id.of(a.From) }, example: id.example}
		case "target":
			return variable[graph.Arc]{of: func(a graph.Arc) any { return id.of(a.To) }, example: id.example}
		}
	}
	return columnVariable[graph.Arc](g, c.FindColumn(name, true).Layout)
}

func vertexVariable(g *graph.Graph, name string) variable[graph.ID] {
	c := opaque.Open((*csr.Opaque)(g))
	if name == "id" && c.ColumnIndex(name, false) < 0 {
		return nameVariable(g)
	}
	return columnVariable[graph.ID](g, c.FindColumn(name, false).Layout)
}

// nameVariable is a number if all names are such as the language can hold, and otherwise text.
func nameVariable(g *graph.Graph) variable[graph.ID] {
	if g.Vertices() > 0 {
		if last, numbered := g.Number(g.AtRank(g.Vertices() - 1)); !numbered || last > math.MaxInt {
			return variable[graph.ID]{of: func(v graph.ID) any { return g.Name(v) }, example: ""}
		}
	}
	return variable[graph.ID]{example: 0, of: func(v graph.ID) any {
		name, _ := g.Number(v)
		return int(name)
	}}
}

func columnVariable[X graph.Arc | graph.ID](g *graph.Graph, l *column.Layout) variable[X] {
	switch l.Kind {
	case column.Bool:
		return typedVariable[X, bool](g, l)
	case column.Int:
		return typedVariable[X, int](g, l)
	case column.Float:
		return typedVariable[X, float64](g, l)
	case column.Time:
		return typedVariable[X, time.Time](g, l)
	case column.Text:
		return typedVariable[X, string](g, l)
	case column.Vector:
		return typedVariable[X, []float64](g, l)
	default:
		return variable[X]{of: func(X) any { return nil }, gaps: true}
	}
}

// A reader is a column of the edges or of the vertices.
type reader[X, T any] interface {
	Of(X) T
	Has(X) bool
}

func typedVariable[X graph.Arc | graph.ID, T any](g *graph.Graph, l *column.Layout) variable[X] {
	var opened any
	var err error
	if l.OfEdges {
		opened, err = graph.OpenEdgeColumn[T](g, l.Name)
	} else {
		opened, err = graph.OpenVertexColumn[T](g, l.Name)
	}
	fault.Check(err)
	c, _ := opened.(reader[X, T])
	return variable[X]{example: *new(T), gaps: l.Gaps, of: func(x X) any {
		if l.Gaps && !c.Has(x) {
			return nil
		}
		return c.Of(x)
	}}
}
