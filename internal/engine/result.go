package engine

import (
	"errors"
	"runtime"
	"slices"

	"github.com/pregel-go/pregel/internal/base/bitset"
	"github.com/pregel-go/pregel/internal/base/opaque"
	"github.com/pregel-go/pregel/internal/engine/emitted"
	"github.com/pregel-go/pregel/internal/engine/exchange"
	"github.com/pregel-go/pregel/internal/engine/schedule"
	"github.com/pregel-go/pregel/internal/engine/values"
	"github.com/pregel-go/pregel/internal/storage/csr"
	"github.com/pregel-go/pregel/spill"
)

// A Result is what is left of a run when it has ended. If nobody closes it, the garbage collector does.
type Result struct {
	Vertices   int // the vertices of the graph, and an editor's spare vertices
	Supersteps int
	Messages   int64
	Absent     bitset.Set // the vertices that an editor has removed; nil if there was no editor
	Visited    *bitset.Paged
	Values     *values.Store // frozen, so that they can only be read
	Rows       *emitted.Rows // nil unless the program has rows
	Owned      bitset.Set    // the blocks of this rank; nil if there is only one
	Partial    bool          // Values has only the blocks of this rank.
	blockOf    []uint32
	cluster    *exchange.Cluster
	listing    *listing

	wipe    bool           // Only a few vertices were visited, and all other values are still zero.
	scratch *spill.Scratch // nil unless some values have been spilled
	cleanup runtime.Cleanup
}

// result takes the values, and their scratch space, from the engine. Unless the values are to stay in parts, every rank
// gets all of them, so that what follows a run is the same on each rank.
func (e *engine) result(resumed bool) *Result {
	e.emitAtEnd()
	sharing := e.config.Cluster
	if e.config.InParts {
		sharing = nil
	} else if sharing != nil {
		e.mail.Close()
		e.values.Share(sharing)
		e.state().ShareRows(sharing)
	}
	// The result's copy of the visited set is not charged. It is smaller than the index of the messages, which is.
	r := &Result{
		Vertices: e.run.Graph.Vertices, Supersteps: e.run.Superstep, Messages: e.stats.messages,
		Visited: e.activity.Visited(sharing), Values: e.values,
		Owned: e.run.Owned, Partial: sharing != e.config.Cluster,
		blockOf: e.run.Graph.Layout.BlockOf, cluster: e.config.Cluster,
	}
	// A small run undoes what it has written, so that the next need not clear whole arrays.
	if !resumed && e.run.Alone() && e.state().Editor == nil && r.Visited.Sparse() {
		e.activity.Wipe(r.Visited)
		e.mail.Wipe(r.Visited)
		e.state().Wipe(r.Visited)
		r.wipe = e.config.Initial == nil
	}
	r.listing = &listing{graph: opaque.Open(e.run.Loaded), values: e.values}
	if e.values.Freeze() {
		r.scratch, e.run.Scratch = e.run.Scratch, nil
	}
	e.values = nil
	r.Rows = e.state().TakeRows()
	if e.state().Editor != nil {
		r.Absent = e.state().Editor.Absent
	}
	r.cleanup = runtime.AddCleanup(r, func(copied Result) { _ = copied.Close() }, *r)
	return r
}

// emitAtEnd lists the edges, if they are the program's rows. Edits that the last superstep has asked for are applied
// first, as a master may have stopped the run before that.
func (e *engine) emitAtEnd() {
	state, layout := e.state(), &e.run.Graph.Layout
	emit := state.RowsAtEnd()
	if emit == nil {
		return
	}
	if state.Editor.Pending() {
		state.Editor.Apply(e.schedule, e.activity)
	}
	e.schedule.AllDue()
	e.schedule.EachBlock(e.run.Graph.Arcs, schedule.Phase{
		Request: func(_, block int) int64 {
			return e.run.Graph.Rows(csr.Out).Request(block, nil, csr.Weighted) + state.Request(block)
		},
		Run: func(worker, block int) {
			c := e.workers[worker].context
			c.Rows.Reset()
			for c.ID = layout.Starts[block]; c.ID < layout.Starts[block+1]; c.ID++ {
				emit(c)
			}
			c.Rows.Leave()
			state.Leave(worker)
		},
	})
}

// Owns reports whether a vertex was computed by this process.
func (r *Result) Owns(v uint32) bool { return r.Owned == nil || r.Owned.Has(r.blockOf[v/64]) }

// Least returns the least of the numbers that the ranks call it with.
func (r *Result) Least(own int) int {
	return slices.Min(exchange.Gather(r.cluster, exchange.Vote, own))
}

// Close releases the values and the rows.
func (r *Result) Close() error {
	r.cleanup.Stop()
	if r.wipe {
		r.Values.Wipe(r.Visited)
	}
	r.Values.Free()
	if r.scratch == nil {
		return r.Rows.Close()
	}
	return errors.Join(r.Rows.Close(), r.scratch.Close())
}
