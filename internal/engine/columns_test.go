package engine_test

import (
	"io"
	"slices"
	"testing"

	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/internal/engine"
	"github.com/pregel-go/pregel/vertex"
)

type amounts interface {
	Of(v vertex.Any, d graph.Direction) []int
}

type behindInterface struct{ column amounts }

func (p *behindInterface) Setup(s *vertex.Setup) { p.column = vertex.NewEdgeColumn[int](s, "amount") }

type behindAny struct{ columns map[string]any }

func (p *behindAny) Setup(s *vertex.Setup) {
	p.columns = map[string]any{"amount": vertex.NewEdgeColumn[int](s, "amount")}
}

type behindFunc struct {
	amounts func(vertex.Any, graph.Direction) []int
}

func (p *behindFunc) Setup(s *vertex.Setup) { p.amounts = vertex.NewEdgeColumn[int](s, "amount").Of }

// A columnless program has no place for a column, so its Setup must not be tried.
type columnless struct {
	Sum    *vertex.Aggregator[int]
	Graph  *graph.Graph
	Log    io.Writer
	Err    error
	setups *int
}

func (p *columnless) Setup(*vertex.Setup) { *p.setups++ }

func TestColumnsAreFoundBehindInterfacesAndFunctions(t *testing.T) {
	for _, program := range []any{new(behindInterface), new(behindAny), new(behindFunc)} {
		if w := engine.NeededColumns(t.Context(), program); w.All || !slices.Equal(w.Edges, []string{"amount"}) {
			t.Errorf("%T needs %+v", program, w)
		}
	}
	var setups int
	engine.NeededColumns(t.Context(), &columnless{setups: &setups})
	if setups > 0 {
		t.Error("Setup was called for a program that cannot hold a column")
	}
}
