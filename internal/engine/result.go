package engine

import (
	"runtime"

	"github.com/pregel-go/pregel/internal/base/bitset"
	"github.com/pregel-go/pregel/internal/base/mem"
	"github.com/pregel-go/pregel/internal/base/opaque"
	"github.com/pregel-go/pregel/internal/engine/values"
	"github.com/pregel-go/pregel/spill"
)

// A Result is what is left of a run. The collector frees it, if nobody else does.
type Result struct {
	Vertices   int // those of the graph, and an editor's spare ones
	Supersteps int
	Messages   int64
	Absent     bitset.Set // nil without an editor
	Visited    bitset.Set
	Values     *values.Store // frozen

	scratch *spill.Scratch // nil unless values are there
	cleanup runtime.Cleanup
}

// result takes the values, and their scratch space, from the engine. Every rank gets
// all of them, so that what follows a run is the same on each.
func (e *engine) result() *Result {
	if c := e.config.Cluster; c != nil {
		e.mail.Close()
		c.ShareBlocks(e.run, mem.SliceOf([]uint64(e.activity.Visited)), 64)
		e.values.Share(c)
	}
	r := &Result{
		Vertices: e.run.Graph.Vertices, Supersteps: e.run.Superstep, Messages: e.stats.messages,
		Visited: e.activity.Visited, Values: e.values,
	}
	opaque.Open(e.run.Loaded).RequestNames()
	if e.values.Freeze() {
		r.scratch, e.run.Scratch = e.run.Scratch, nil
	}
	if e.values = nil; e.state().Editor != nil {
		r.Absent = e.state().Editor.Absent
	}
	r.cleanup = runtime.AddCleanup(r, func(copied Result) { _ = copied.Close() }, *r)
	return r
}

// Close releases the values.
func (r *Result) Close() error {
	r.cleanup.Stop()
	r.Values.Free()
	if r.scratch == nil {
		return nil
	}
	return r.scratch.Close()
}
