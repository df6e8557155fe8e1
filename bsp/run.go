// Package bsp runs vertex programs in bulk-synchronous supersteps.
//
//	result, err := bsp.Run(ctx, g, Search{}, bsp.Start(source, source))
//
// The result is the same, to the last bit, whatever the number of workers, the partitioner or the memory budget, and
// whether or not the run was resumed from a checkpoint.
//
// Start with [Run], and read its [Result]. Options set the rest: [Start] and [Wake] say where a run begins, [Memory]
// and [Workers] what it may use, [Checkpoint] where it is saved, and [Across] which processes share it. [Observe] and
// [Trace] show what it does. An algorithm of several runs, or of work outside runs, is made resumable by [Stage],
// [Fold], [SavePoint] and [ChooseMethod].
package bsp

import (
	"context"

	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/internal/base/mem"
	"github.com/pregel-go/pregel/internal/engine"
	"github.com/pregel-go/pregel/vertex"
)

// Run runs a program until every vertex has halted and no message is left, or
// until its master stops it. Every vertex starts awake, unless [Start] or
// [Wake] says which do. The caller should close the result.
//
// Runs may be concurrent. They take turns if their budget has no room for all, or if
// they are given one program that holds state, through Setup or Master.
//
// A panic in the program is returned as a [*PanicError]. When ctx ends, Run
// returns its cause as soon as the calls to Compute under way have returned.
func Run[V, M any](
	ctx context.Context, g *graph.Graph, program vertex.Program[V, M], options ...Option,
) (*Result[V], error) {
	r, err := engine.Run(ctx, g, engine.Bind(program), configure(options))
	if err != nil {
		return nil, err
	}
	return &Result[V]{
		Vertices: r.Vertices, Supersteps: r.Supersteps, Messages: r.Messages,
		flat: mem.Typed[V](r.Values.Flat()), rest: outcome{graph: g, result: r},
	}, nil
}
