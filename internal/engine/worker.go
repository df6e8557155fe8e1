package engine

import (
	"slices"

	"github.com/pregel-go/pregel/internal/base/mem"
	"github.com/pregel-go/pregel/internal/base/parallel"
	"github.com/pregel-go/pregel/internal/engine/core"
	"github.com/pregel-go/pregel/internal/engine/kernel"
	"github.com/pregel-go/pregel/internal/engine/mail/boxes"
	"github.com/pregel-go/pregel/internal/engine/schedule"
	"github.com/pregel-go/pregel/internal/engine/shared"
	"github.com/pregel-go/pregel/internal/engine/values"
	"github.com/pregel-go/pregel/internal/storage/csr"
)

// A worker computes one part of a superstep after another. While it has a part, that
// part's values, bits and messages are its alone.
type worker struct {
	_       parallel.Pad
	index   int
	context *core.Context
	call    caller
	calling bool // Compute is running.

	layout *csr.Layout
	store  *values.Store
	state  *shared.State
	// If whole is set, values is the one array of all the vertices. Otherwise it is the values of the open block, and
	// computed counts the vertices that have been computed there. No block is open while that count is 0.
	values          mem.Slice
	whole           bool
	block, computed int
	_               parallel.Pad
}

// makeWorkers makes the state of each worker, and returns the ports through which they meet the mail.
func (e *engine) makeWorkers() (ports []*boxes.Port) {
	r := e.run
	if len(e.config.Traces) > 0 {
		e.tracer = newTracer(e.config.Traces, r.Workers)
	}
	for i := range r.Workers {
		w := &worker{index: i, layout: &r.Graph.Layout, store: e.values, state: e.state(), values: e.values.Flat()}
		w.whole = w.values.Len() >= r.Graph.Vertices && !w.state.ByBlock()
		w.context, w.call = e.program.newCaller(e.schedule.Stopped())
		w.context.Init(r, i, e.program.kernel)
		ports = append(ports, &boxes.Port{Outbox: &w.context.Outbox, Rows: &w.context.Rows})
		if e.tracer != nil {
			w.call = e.tracer.around(w.call, w.context, e.schedule.Stopped())
		}
		e.workers = append(e.workers, w)
	}
	e.computing = schedule.Phase{Run: e.compute, Request: e.request}
	return ports
}

// compute computes the vertices that are due in one part.
func (e *engine) compute(worker, part int) {
	w := e.workers[worker]
	e.mail.Open(worker, part)
	for batch := e.mail.Next(worker); batch != nil; batch = e.mail.Next(worker) {
		if w.whole {
			w.compute(batch)
		} else {
			w.computeByBlock(batch)
		}
		e.activity.Record(worker, batch.Calls)
	}
	w.leaveBlock()
	e.mail.Finish(worker)
}

func (e *engine) request(worker, block int) int64 {
	bytes, live := e.mail.Request(worker, block)
	if !live {
		return 0
	}
	return bytes + e.state().Request(block) + e.values.Request(block)
}

func (w *worker) compute(b *kernel.Batch) {
	// Where the vertices are few, the processor sees no pattern in their values.
	if n := len(b.Calls); w.whole && int(b.Calls[n-1].ID-b.Calls[0].ID) > 4*n {
		w.values.Prefetch(mem.FieldOf(b.Calls, &b.Calls[0].ID))
	}
	w.calling = true
	w.call(w.values, b)
	w.calling = false
}

func (w *worker) computeByBlock(b *kernel.Batch) {
	all := b.Calls
	for rest := all; len(rest) > 0; {
		block, n := w.layout.Block(rest[0].ID), len(rest)
		if end := w.layout.Starts[block+1]; rest[n-1].ID >= end {
			n = slices.IndexFunc(rest, func(c kernel.Call) bool { return c.ID >= end })
		}
		if block != w.block || w.computed == 0 {
			w.leaveBlock()
			w.block, w.context.First = block, w.layout.Starts[block]
			w.values = w.store.OpenLazily(w.index, block)
		}
		b.Calls, rest = rest[:n], rest[n:]
		w.computed += n
		w.store.FetchCalls(w.index, w.context.First, b.Calls)
		w.compute(b)
		w.store.Note(w.index, w.context.First, b.Calls)
	}
	b.Calls = all
}

// leaveBlock returns the open block to the store, if a block is open.
func (w *worker) leaveBlock() {
	if w.computed > 0 {
		w.store.Close(w.index, w.block, w.values, w.computed)
		w.state.Leave(w.index)
		w.computed = 0
	}
}
