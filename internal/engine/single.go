package engine

import (
	"context"

	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/internal/base/fault"
	"github.com/pregel-go/pregel/internal/base/mem"
	"github.com/pregel-go/pregel/internal/base/opaque"
	"github.com/pregel-go/pregel/internal/engine/env"
	"github.com/pregel-go/pregel/internal/engine/kernel"
	"github.com/pregel-go/pregel/internal/engine/schedule"
	"github.com/pregel-go/pregel/internal/engine/shared"
	"github.com/pregel-go/pregel/internal/storage/csr"
	"github.com/pregel-go/pregel/vertex"
)

// A Single is one call of Compute outside a run, for package vertextest. The call updates Value and Vote.
type Single struct {
	Vertex, Sender graph.ID
	Superstep      int
	Value          mem.Slice // a slice of one value
	Messages       mem.Slice
	Vote           kernel.Vote
	// Sent is shown the messages, with broadcasts spread along their edges.
	Sent func(kernel.Messages)
	// Emitted is shown each row that the call has emitted, as a slice of one.
	Emitted func(row mem.Slice)
}

// Compute calls a program's Setup and Compute, and commits what that has added to aggregators.
func (s *Single) Compute(g *graph.Graph, p *Program) (err error) {
	defer fault.Catch(&err)
	var setup opaque.Of[shared.State]
	r, state := env.New((*csr.Opaque)(g), g.Budget(), 1), opaque.Open(&setup)
	defer r.Close() //nolint:errcheck // nothing of it is kept
	defer state.Release()
	state.Run = r
	p.prepare((*vertex.Setup)(&setup))
	fault.Check(r.Account.Require(state.Cost()+state.ArrayCost(), "the program's boards"))
	state.Reserve(env.Whole)
	state.Allow(r.Budget.Available())
	workers := schedule.New(context.Background(), r)
	defer workers.Close()

	c, call := p.newCaller(workers.Stopped())
	c.Init(r, 0, p.kernel)
	c.First = uint32(s.Vertex)
	c.TellsSender = true
	c.Outbox = p.kernel.NewOutbox(s.Sent)
	r.Superstep = s.Superstep
	calls := []kernel.Call{{ID: uint32(s.Vertex), Count: uint32(s.Messages.Len())}}
	call(s.Value, &kernel.Batch{Calls: calls, Values: s.Messages, Senders: mem.One(&s.Sender).FieldFromEnd(4)})
	for channel, made := range c.Outbox.Broadcasts {
		if made.Len() > 0 {
			c.SpreadLast(kernel.Channel(channel))
		}
	}
	c.Outbox.Sends.Flush()
	state.Commit(workers, nil)
	s.Vote = calls[0].Vote
	rows := state.TakeRows()
	rows.Each(func(row mem.Slice) bool {
		s.Emitted(row)
		return true
	})
	return rows.Close()
}
