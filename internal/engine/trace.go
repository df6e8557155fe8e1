package engine

import (
	"slices"
	"sort"
	"sync/atomic"

	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/internal/base/codec"
	"github.com/pregel-go/pregel/internal/base/mem"
	"github.com/pregel-go/pregel/internal/engine/core"
	"github.com/pregel-go/pregel/internal/engine/kernel"
	"github.com/pregel-go/pregel/internal/storage/shuffle"
)

// A Trace asks to be told of the calls of some vertices, or of all vertices if it names none.
type Trace struct {
	Report   func(Call)
	Vertices []graph.ID
}

func (t Trace) follows(v graph.ID) bool {
	return len(t.Vertices) == 0 || slices.Contains(t.Vertices, v)
}

// A Call is one traced call of Compute. The type bsp.Call documents its fields.
type Call struct {
	Superstep     int
	Vertex        graph.ID
	Received      []any
	Before, After any
	Sent          []Sent
	Vote          kernel.Vote
	Senders       []graph.ID
	Rows          []any
}

// Sent is one message or broadcast of a traced call. The type bsp.Sent documents its fields.
type Sent struct {
	To          graph.ID
	Along       graph.Direction
	PlusWeight  bool
	Message     any
	TimesWeight bool
}

// A tracer records a superstep's calls.
type tracer struct {
	traces  []Trace
	calls   [][]Call // the calls that each worker has made
	current []*Call  // the traced call that each worker is making, or nil
	senders *senders // nil if the combiner knows the senders, or if nothing does
}

func newTracer(traces []Trace, workers int) *tracer {
	return &tracer{traces: traces, calls: make([][]Call, workers), current: make([]*Call, workers)}
}

// around returns a caller that passes the calls on to inner one at a time, and records the traced calls.
func (t *tracer) around(inner caller, c *core.Context, stopped *uint32) caller {
	return func(values mem.Slice, b *kernel.Batch) {
		for i := 0; i < len(b.Calls) && atomic.LoadUint32(stopped) == 0; i++ {
			one := &kernel.Batch{Calls: b.Calls[i : i+1], Values: b.Values, Senders: b.Senders}
			if slices.ContainsFunc(t.traces, func(t Trace) bool { return t.follows(graph.ID(b.Calls[i].ID)) }) {
				t.calls[c.Worker] = append(t.calls[c.Worker], t.record(inner, c, values, one))
			} else {
				inner(values, one)
			}
		}
	}
}

func (t *tracer) record(inner caller, c *core.Context, values mem.Slice, one *kernel.Batch) Call {
	clone := func(s mem.Slice, i int) mem.Slice { return codec.Clone(s.Range(i, i+1)) }
	message := func(messages kernel.Messages, i int) any { return shuffle.Value(clone(messages, i), 0).Interface() }
	due, sends := &one.Calls[0], &c.Outbox.Sends
	value := func() any { return clone(values, int(due.ID-c.First)).Index(0).Interface() }
	c.ID = due.ID // If copying fails, the error names this vertex.
	call := Call{Superstep: c.Run.Superstep, Vertex: graph.ID(due.ID), Before: value()}
	for i := range due.Count {
		call.Received = append(call.Received, clone(one.Values, int(due.At+i)).Index(0).Interface())
	}
	if due.Count > 0 && c.TellsSender {
		call.Senders = []graph.ID{graph.ID(one.Sender(due.At))}
	} else if due.Count > 0 {
		call.Senders = t.senders.of(due.ID)
	}
	sends.Flush()
	drain := sends.Drain
	sends.Drain = func(sent kernel.Messages) {
		for i := range sent.Len() {
			call.Sent = append(call.Sent, Sent{To: graph.ID(*shuffle.To(sent).At(i)), Message: message(sent, i)})
		}
		drain(sent)
	}
	t.current[c.Worker] = &call
	inner(values, one)
	t.current[c.Worker] = nil
	sends.Flush()
	sends.Drain = drain

	for i, made := range &c.Outbox.Broadcasts {
		if channel, last := kernel.Channel(i), made.Len()-1; last >= 0 && *shuffle.From(made).At(last) == due.ID {
			call.Sent = append(call.Sent, Sent{
				Along: 1 << channel.Side(), Message: message(made, last),
				PlusWeight: channel.Weighing() == kernel.Plus, TimesWeight: channel.Weighing() == kernel.Times,
			})
		}
	}
	call.After, call.Vote = value(), due.Vote
	return call
}

// noteRow records a row that a worker emits, if its call is traced. The row is given as a slice of one.
func (t *tracer) noteRow(worker int, row mem.Slice) {
	if call := t.current[worker]; call != nil {
		call.Rows = append(call.Rows, codec.Clone(row).Index(0).Interface())
	}
}

func (t *tracer) report(wanted bool) {
	calls := slices.Concat(t.calls...)
	clear(t.calls)
	sort.Slice(calls, func(i, j int) bool { return calls[i].Vertex < calls[j].Vertex })
	for _, call := range calls {
		for _, trace := range t.traces {
			if wanted && trace.follows(call.Vertex) {
				trace.Report(call)
			}
		}
	}
}
