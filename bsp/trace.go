package bsp

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/internal/base/codec"
	"github.com/pregel-go/pregel/internal/base/opaque"
	"github.com/pregel-go/pregel/internal/engine/core"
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
	Received        []any
	Before, After   any
	Sent            []Sent
	Halted, Retired bool
}

// Sent is a message to one vertex, or a broadcast if Along is set.
type Sent struct {
	To         vertex.ID
	Along      graph.Direction
	PlusWeight bool
	Message    any
}

// Describe puts the call in words, with the names of vertices in place of their IDs.
func (c Call) Describe(g *graph.Graph) string {
	show := func(value any) string { return inspect.Format(g, value) }
	var received, sent []string
	for _, m := range c.Received {
		received = append(received, show(m))
	}
	for _, s := range c.Sent {
		where := map[graph.Direction]string{0: " to " + g.Name(s.To), graph.Out: " along out-edges", graph.In: " along in-edges"}[s.Along]
		if s.PlusWeight {
			where = " plus the weight" + where
		}
		sent = append(sent, show(s.Message)+where)
	}
	held, fate := show(c.Before), "stays awake"
	if after := show(c.After); after != held {
		held += ", now " + after
	}
	if c.Retired {
		fate = "retired"
	} else if c.Halted {
		fate = "halted"
	}
	return fmt.Sprintf("received [%s]; held %s; sent %s; %s", strings.Join(received, " "), held, cmp.Or(strings.Join(sent, ", "), "nothing"), fate)
}

type trace struct {
	report   func(Call)
	vertices []vertex.ID
}

func (t trace) follows(v vertex.ID) bool {
	return len(t.vertices) == 0 || slices.Contains(t.vertices, v)
}

// Trace reports the calls of Compute for some vertices, or for all if none is
// given. They are reported at the end of each superstep, in order of ID. A run
// without a trace pays nothing for the possibility.
func Trace(report func(Call), vertices ...vertex.ID) Option {
	return Option{func(c *config) { c.traces = append(c.traces, trace{report, vertices}) }}
}

// A tracer stands in for the program.
type tracer[V, M any] struct {
	program vertex.Program[V, M]
	traces  []trace
	calls   [][]Call // by worker
}

func (e *engine[V, M]) trace() {
	if len(e.config.traces) > 0 {
		e.tracer = &tracer[V, M]{e.program, e.config.traces, make([][]Call, e.Workers)}
		for _, w := range e.workers {
			w.callee = e.tracer
		}
	}
}

func (t *tracer[V, M]) Compute(v *vertex.Vertex[V, M], messages []M) {
	if !slices.ContainsFunc(t.traces, func(t trace) bool { return t.follows(v.ID()) }) {
		t.program.Compute(v, messages)
		return
	}
	c := opaque.Open((*core.Sealed[V, M])(v))
	call := Call{Superstep: v.Superstep(), Vertex: v.ID(), Before: codec.Clone(*v.Value())}
	for _, m := range messages {
		call.Received = append(call.Received, codec.Clone(m))
	}
	c.Sends.Flush()
	drain := c.Sends.Drain
	c.Sends.Drain = func(sent []kernel.Message[M]) {
		for _, m := range sent {
			call.Sent = append(call.Sent, Sent{To: vertex.ID(m.To), Message: codec.Clone(m.Value)})
		}
		drain(sent)
	}
	t.program.Compute(v, messages)
	c.Sends.Flush()
	c.Sends.Drain = drain

	for i, made := range c.Broadcasts {
		if channel, n := core.Channel(i), len(made); n > 0 && made[n-1].From == c.ID {
			call.Sent = append(call.Sent, Sent{Along: 1 << channel.Side(), PlusWeight: channel.Weighted(), Message: codec.Clone(made[n-1].Value)})
		}
	}
	call.After, call.Halted, call.Retired = codec.Clone(*v.Value()), c.Vote&core.Halt != 0, c.Vote&core.Retire != 0
	t.calls[c.Worker] = append(t.calls[c.Worker], call)
}

func (t *tracer[V, M]) report(wanted bool) {
	calls := slices.Concat(t.calls...)
	clear(t.calls)
	slices.SortFunc(calls, func(a, b Call) int { return cmp.Compare(a.Vertex, b.Vertex) })
	for _, call := range calls {
		for _, trace := range t.traces {
			if wanted && trace.follows(call.Vertex) {
				trace.report(call)
			}
		}
	}
}
