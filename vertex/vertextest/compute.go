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

// Given is the state of a vertex when Compute is called. Vertices are identified by their names.
type Given[V, M any] struct {
	Vertex    string
	Superstep int
	Value     V
	Messages  []M    // the messages as Compute receives them, after any combiner
	Sender    string // the result of Vertex.Sender; by default the vertex itself
}

// An Outcome is what one call of Compute did.
type Outcome[V, M any] struct {
	Value           V
	Sent            map[string][]M // the messages for each receiver's name, including broadcasts
	Halted, Retired bool
	Rows            []any // the rows that the call emitted, of the type that the program gave to vertex.NewRows
}

// Compute calls the program's Setup method, if there is one, and then calls its Compute method once. Afterwards the
// program's aggregators hold what the call added.
func Compute[V, M any](tb testing.TB, g *graph.Graph, program vertex.Program[V, M], given Given[V, M]) Outcome[V, M] {
	tb.Helper()
	o := Outcome[V, M]{Value: given.Value, Sent: map[string][]M{}}
	call := engine.Single{
		Vertex: ID(tb, g, given.Vertex), Sender: ID(tb, g, cmp.Or(given.Sender, given.Vertex)),
		Superstep: given.Superstep, Value: mem.One(&o.Value), Messages: mem.SliceOf(given.Messages),
		Sent: func(sent kernel.Messages) {
			for _, m := range mem.Typed[kernel.Message[M]](sent) {
				o.Sent[g.Name(vertex.ID(m.To))] = append(o.Sent[g.Name(vertex.ID(m.To))], m.Value)
			}
		},
		Emitted: func(row mem.Slice) { o.Rows = append(o.Rows, row.Index(0).Interface()) },
	}
	must(tb, call.Compute(g, engine.Bind(program)))
	o.Halted = call.Vote != kernel.StayAwake
	o.Retired = call.Vote == kernel.Retire
	return o
}
