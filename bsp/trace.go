package bsp

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/internal/engine"
	"github.com/pregel-go/pregel/internal/engine/inspect"
	"github.com/pregel-go/pregel/internal/engine/kernel"
	"github.com/pregel-go/pregel/vertex"
)

// A Call is what one call of Compute received, held and sent. Values and
// messages are copies, of the program's own types; they are not typed here so
// that one trace can follow a job through several programs.
type Call struct {
	Superstep       int
	Vertex          vertex.ID
	Received        []any // the messages, after any combining
	Before, After   any   // the vertex's value before and after the call
	Sent            []Sent
	Halted, Retired bool // the vertex voted to halt, or retired; a retired vertex has halted too
}

// A Sent is a message to one vertex, or a broadcast if Along is set.
type Sent struct {
	To          vertex.ID       // the receiver, unless this is a broadcast
	Along       graph.Direction // the edges of a broadcast; 0 for a message to one vertex
	PlusWeight  bool            // each edge's weight is added to the broadcast
	Message     any
	TimesWeight bool // the broadcast is multiplied by each edge's weight
}

// Describe puts the call in words, with the names of vertices in place of their IDs.
func (c Call) Describe(g *graph.Graph) string {
	show := func(value any) string { return inspect.Format(g, value) }
	var received, sent []string
	for _, m := range c.Received {
		received = append(received, show(m))
	}
	for _, s := range c.Sent {
		where := " to " + g.Name(s.To)
		if s.Along != 0 {
			where = map[graph.Direction]string{graph.Out: " along out-edges", graph.In: " along in-edges"}[s.Along]
		}
		if s.PlusWeight {
			where = " plus the weight" + where
		} else if s.TimesWeight {
			where = " times the weight" + where
		}
		sent = append(sent, show(s.Message)+where)
	}
	held := show(c.Before)
	fate := "stays awake"
	if after := show(c.After); after != held {
		held += ", now " + after
	}
	if c.Retired {
		fate = "retired"
	} else if c.Halted {
		fate = "halted"
	}
	return fmt.Sprintf("received [%s]; held %s; sent %s; %s",
		strings.Join(received, " "), held, cmp.Or(strings.Join(sent, ", "), "nothing"), fate)
}

// Trace reports the calls of Compute for some vertices, or for all if none is
// given. They are reported at the end of each superstep, in order of ID. A run
// without a trace pays nothing for the possibility.
func Trace(report func(Call), vertices ...vertex.ID) Option {
	trace := engine.Trace{Vertices: vertices, Report: func(c engine.Call) {
		call := Call{
			Superstep: c.Superstep, Vertex: c.Vertex, Received: c.Received, Before: c.Before, After: c.After,
			Halted: c.Vote != kernel.StayAwake, Retired: c.Vote == kernel.Retire,
		}
		for _, s := range c.Sent {
			call.Sent = append(call.Sent, Sent(s))
		}
		report(call)
	}}
	return Option{func(c *engine.Config) { c.Traces = append(c.Traces, trace) }}
}
