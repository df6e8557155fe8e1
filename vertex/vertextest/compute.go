package vertextest

import (
	"cmp"
	"testing"

	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/internal/base/fault"
	"github.com/pregel-go/pregel/internal/base/opaque"
	"github.com/pregel-go/pregel/internal/engine/core"
	"github.com/pregel-go/pregel/internal/engine/kernel"
	"github.com/pregel-go/pregel/internal/storage/csr"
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
	outcome, err := compute(g, program, given, uint32(ID(tb, g, given.Vertex)), ID(tb, g, cmp.Or(given.Sender, given.Vertex)))
	must(tb, err)
	return outcome
}

func compute[V, M any](g *graph.Graph, program vertex.Program[V, M], given Given[V, M], id uint32, sender vertex.ID) (o Outcome[V, M], err error) {
	defer fault.Catch(&err)
	var setup opaque.Of[core.Run]
	run := opaque.Open(&setup)
	run.Open((*csr.Opaque)(g), g.Budget(), 1)
	defer run.Close() //nolint:errcheck // nothing of it is kept
	if p, ok := program.(vertex.Preparing); ok {
		p.Setup((*vertex.Setup)(&setup))
	}
	for _, shared := range run.Shared {
		fault.Check(run.Account.Require(shared.Cost(), "the program's boards"))
		shared.Reserve()
		shared.Allow(g.Budget().Available() / 4)
	}

	var sealed core.Sealed[V, M]
	c := opaque.Open(&sealed)
	c.Run, c.ID, run.Superstep = run, id, given.Superstep
	c.Enter(run.Graph.Layout.Block(id))
	c.Values, c.Origins = make([]V, id-c.First+1), make([]kernel.Origin, id-c.First+1)
	c.Values[id-c.First], c.Origins[id-c.First] = given.Value, kernel.Origin(sender)
	c.Plus, c.NoPlus = kernel.PlusFor[M](run.Graph.Weights)
	o.Sent = map[string][]M{}
	c.Sends = kernel.NewOutlet(func(sent []kernel.Message[M]) {
		for _, m := range sent {
			o.Sent[g.Name(vertex.ID(m.To))] = append(o.Sent[g.Name(vertex.ID(m.To))], m.Value)
		}
	})

	program.Compute((*vertex.Vertex[V, M])(&sealed), given.Messages)
	for channel, made := range c.Broadcasts {
		for _, m := range made {
			c.SendAlong(core.Channel(channel), m.Value)
		}
	}
	c.Sends.Flush()
	for _, shared := range run.Shared {
		shared.Commit(func(_ int, apply func(int)) { apply(0) })
	}
	o.Value, o.Halted, o.Retired = c.Values[id-c.First], c.Vote&core.Halt != 0, c.Vote&core.Retire != 0
	return o, nil
}
