package engine

import (
	"cmp"
	"context"

	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/internal/base/fault"
	"github.com/pregel-go/pregel/internal/base/opaque"
	"github.com/pregel-go/pregel/internal/engine/checkpoint"
	"github.com/pregel-go/pregel/internal/engine/env"
	"github.com/pregel-go/pregel/internal/engine/schedule"
	"github.com/pregel-go/pregel/internal/storage/csr"
	"github.com/pregel-go/pregel/vertex"
)

// setUp does all that is the same for a new run and a resumed one.
func (e *engine) setUp(ctx context.Context, g *graph.Graph) {
	c, p, state := e.config, e.program, e.state()
	e.releases = append(e.releases, p.take(ctx, c.Cluster != nil))
	release, err := opaque.Open((*csr.Opaque)(g)).Use()
	fault.Check(err)
	e.releases = append(e.releases, release)

	budget := cmp.Or(c.Budget, g.Budget())
	workers := workersWithin(budget.Limit(), opaque.Open((*csr.Opaque)(g)).Blocks, c.Workers)
	e.run = env.New((*csr.Opaque)(g), budget, workers)
	e.run.Seed, e.run.Partitioner = c.Seed, c.Partitioner
	e.stats.spilled, e.stats.exchanged = budget.Spilled(), c.Cluster.Sent()
	state.Run = e.run
	p.prepare((*vertex.Setup)(&e.shared))
	if c.Cluster != nil {
		if state.Editor != nil {
			state.Editor.Cluster = c.Cluster
		}
		c.Cluster.Join(e.run, e.identity())
		c.Cluster.FindBorders(e.run, state.Editor != nil)
	}
	e.schedule = schedule.New(ctx, e.run)
	e.allocate(ctx)
	if c.Checkpoints != nil {
		parts := []checkpoint.Part{e.activity, e.mail.Best(), state, e.values, e.mail}
		e.checkpoints = c.Checkpoints.Begin(e.run, c.Cluster, e.identity(), parts)
	}
}

// close frees all that the result has not taken over. It copes with a run that
// failed half way through setUp.
func (e *engine) close() error {
	for _, release := range e.releases {
		defer release()
	}
	if e.run == nil {
		return nil
	}
	if e.schedule != nil {
		e.schedule.Close()
	}
	if e.mail != nil {
		e.mail.Close()
	}
	if e.values != nil {
		e.values.Free()
	}
	e.state().Release()
	return e.run.Close()
}
