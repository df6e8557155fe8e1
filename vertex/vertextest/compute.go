package vertextest

import (
	"cmp"
	"testing"

	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/internal/base/mem"
	"github.com/pregel-go/pregel/internal/engine"
	"github.com/pregel-go/pregel/internal/engine/kernel"
	"github.com/pregel-go/pregel/vertex"
)

// Given is what a vertex has when Compute is called. Vertices go by their names.
type Given[V, M any] struct {
	Vertex    string
	Superstep int
	Value     V
	Messages  []M    // as Compute gets them, so after any combiner
	Sender    string // what Vertex.Sender returns; by default the vertex itself
}

// An Outcome is what one call of Compute did.
type Outcome[V, M any] struct {
	Value           V
	Sent            map[string][]M // by receiver, with broadcasts spread along their edges
	Halted, Retired bool
}

// Compute calls the program's Setup, if it has one, and then Compute once.
// Afterwards its aggregators hold what the call added.
func Compute[V, M any](tb testing.TB, g *graph.Graph, program vertex.Program[V, M], given Given[V, M]) Outcome[V, M] {
	tb.Helper()
	o := Outcome[V, M]{Value: given.Value, Sent: map[string][]M{}}
	call := engine.Single{
		Vertex: ID(tb, g, given.Vertex), Sender: ID(tb, g, cmp.Or(given.Sender, given.Vertex)), Superstep: given.Superstep,
		Value: mem.One(&o.Value), Messages: mem.SliceOf(given.Messages),
		Sent: func(sent kernel.Messages) {
			for _, m := range mem.Typed[kernel.Message[M]](sent) {
				o.Sent[g.Name(vertex.ID(m.To))] = append(o.Sent[g.Name(vertex.ID(m.To))], m.Value)
			}
		},
	}
	must(tb, call.Compute(g, engine.Bind(program)))
	o.Halted, o.Retired = call.Vote != kernel.StayAwake, call.Vote == kernel.Retire
	return o
}
