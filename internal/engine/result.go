package engine

import (
	"runtime"
	"slices"

	"github.com/pregel-go/pregel/internal/base/bitset"
	"github.com/pregel-go/pregel/internal/base/opaque"
	"github.com/pregel-go/pregel/internal/engine/exchange"
	"github.com/pregel-go/pregel/internal/engine/values"
	"github.com/pregel-go/pregel/spill"
)

// A Result is what is left of a run. The collector frees it, if nobody else does.
type Result struct {
	Vertices   int // those of the graph, and an editor's spare ones
	Supersteps int
	Messages   int64
	Absent     bitset.Set // nil without an editor
	Visited    *bitset.Paged
	Values     *values.Store // frozen
	Owned      bitset.Set    // the blocks of this rank; nil if there is only one
	Partial    bool          // it has only those
	blockOf    []uint32
	cluster    *exchange.Cluster

	wipe    bool           // only the values of a few visited vertices are not zero
	scratch *spill.Scratch // nil unless values are there
	cleanup runtime.Cleanup
}

// result takes the values, and their scratch space, from the engine. Unless they are to stay in
// parts, every rank gets all of them, so that what follows a run is the same on each.
func (e *engine) result(resumed bool) *Result {
	sharing := e.config.Cluster
	if e.config.InParts {
		sharing = nil
	} else if sharing != nil {
		e.mail.Close()
		e.values.Share(sharing)
	}
	r := &Result{
		Vertices: e.run.Graph.Vertices, Supersteps: e.run.Superstep, Messages: e.stats.messages, Visited: e.activity.Visited(sharing),
		Values: e.values, Owned: e.run.Owned, Partial: sharing != e.config.Cluster, blockOf: e.run.Graph.Layout.BlockOf, cluster: e.config.Cluster,
	}
	// A small run undoes what it has written, so that the next need not clear whole arrays.
	if !resumed && e.config.Cluster == nil && e.state().Editor == nil && r.Visited.Sparse() {
		e.activity.Wipe(r.Visited)
		e.mail.Wipe(r.Visited)
		e.state().Wipe(r.Visited)
		r.wipe = e.config.Initial == nil
	}
	opaque.Open(e.run.Loaded).RequestNames()
	if e.values.Freeze() {
		r.scratch, e.run.Scratch = e.run.Scratch, nil
	}
	e.values = nil
	if e.state().Editor != nil {
		r.Absent = e.state().Editor.Absent
	}
	r.cleanup = runtime.AddCleanup(r, func(copied Result) { _ = copied.Close() }, *r)
	return r
}

// Owns reports whether a vertex was computed by this process.
func (r *Result) Owns(v uint32) bool { return r.Owned == nil || r.Owned.Has(r.blockOf[v/64]) }

// Least returns the least of the numbers that the ranks call it with.
func (r *Result) Least(own int) int {
	return slices.Min(exchange.Gather(r.cluster, exchange.Vote, own))
}

// Close releases the values.
func (r *Result) Close() error {
	r.cleanup.Stop()
	if r.wipe {
		r.Values.Wipe(r.Visited)
	}
	r.Values.Free()
	if r.scratch == nil {
		return nil
	}
	return r.scratch.Close()
}
