package bsp

import (
	"cmp"
	"fmt"
	"math"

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
	// Senders has the sender of each message in Received. Under a combiner, it has the senders of all the messages that
	// were merged, in order, or only the winner under [vertex.First] and [vertex.Improving]. A starting message comes
	// from the vertex itself. A program with buckets has no senders, unless its combiner is Improving.
	Senders []vertex.ID
	Rows    []any // the rows that the call has emitted
}

// A Sent is a message to one vertex, or a broadcast if Along is set.
type Sent struct {
	To          vertex.ID       // the receiver, unless this is a broadcast
	Along       graph.Direction // the edges of a broadcast; 0 for a message to one vertex
	PlusWeight  bool            // each edge's weight is added to the broadcast
	Message     any
	TimesWeight bool // the broadcast is multiplied by each edge's weight
}

// Describe puts the call in words, with the names of vertices in place of their IDs. It gives every message and value
// in full, but neither the senders nor the rows.
func (c Call) Describe(g *graph.Graph) string {
	show := func(value any) string { return inspect.Format(g, value) }
	received := inspect.List(len(c.Received), math.MaxInt, " ", func(i int) string { return show(c.Received[i]) })
	sent := inspect.List(len(c.Sent), math.MaxInt, ", ", func(i int) string { return c.Sent[i].describe(g, show) })
	return fmt.Sprintf("received [%s]; held %s; sent %s; %s", received, c.held(g, show), cmp.Or(sent, "nothing"),
		c.fate())
}

// Summarize puts the call in words as the flag --trace does. Unlike [Call.Describe], it gives the senders and the rows,
// and it shortens long lists and strings. The wording is for people, and may change.
func (c Call) Summarize(g *graph.Graph) string {
	show := func(value any) string { return inspect.Abridge(g, value) }
	list := func(n int, item func(i int) string) string { return inspect.List(n, inspect.MostItems, ", ", item) }
	paired := len(c.Senders) == len(c.Received)
	received := "[" + list(len(c.Received), func(i int) string {
		if paired {
			return show(c.Received[i]) + " from " + g.Name(c.Senders[i])
		}
		return show(c.Received[i])
	}) + "]"
	if !paired && len(c.Senders) > 0 {
		received += " merged from " + list(len(c.Senders), func(i int) string { return g.Name(c.Senders[i]) })
	}
	sent := cmp.Or(list(len(c.Sent), func(i int) string { return c.Sent[i].describe(g, show) }), "nothing")
	emitted := ""
	if len(c.Rows) > 0 {
		emitted = "; emitted " + list(len(c.Rows), func(i int) string { return show(c.Rows[i]) })
	}
	return fmt.Sprintf("received %s; held %s; sent %s%s; %s", received, c.held(g, show), sent, emitted, c.fate())
}

// held describes the vertex's value, and its new value if the call has changed it, even in a part that show leaves out.
func (c Call) held(g *graph.Graph, show func(value any) string) string {
	if inspect.Format(g, c.Before) == inspect.Format(g, c.After) {
		return show(c.Before)
	}
	return show(c.Before) + ", now " + show(c.After)
}

func (c Call) fate() string {
	switch {
	case c.Retired:
		return "retired"
	case c.Halted:
		return "halted"
	}
	return "stays awake"
}

func (s Sent) describe(g *graph.Graph, show func(value any) string) string {
	where := " to " + g.Name(s.To)
	if s.Along != 0 {
		where = map[graph.Direction]string{graph.Out: " along out-edges", graph.In: " along in-edges"}[s.Along]
	}
	if s.PlusWeight {
		where = " plus the weight" + where
	} else if s.TimesWeight {
		where = " times the weight" + where
	}
	return show(s.Message) + where
}

// Trace reports the calls of Compute for some vertices, or for all if none is
// given. They are reported at the end of each superstep, in order of ID. A run
// without a trace pays nothing for the possibility. A run with a trace takes
// one more pass over each superstep's messages, to find their senders.
func Trace(report func(Call), vertices ...vertex.ID) Option {
	trace := engine.Trace{Vertices: vertices, Report: func(c engine.Call) {
		call := Call{
			Superstep: c.Superstep, Vertex: c.Vertex, Received: c.Received, Before: c.Before, After: c.After,
			Halted: c.Vote != kernel.StayAwake, Retired: c.Vote == kernel.Retire, Senders: c.Senders, Rows: c.Rows,
		}
		for _, s := range c.Sent {
			call.Sent = append(call.Sent, Sent(s))
		}
		report(call)
	}}
	return Option{func(c *engine.Config) { c.Traces = append(c.Traces, trace) }}
}
