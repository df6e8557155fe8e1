package engine

import (
	"cmp"
	"context"
	"fmt"

	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/internal/base/fault"
	"github.com/pregel-go/pregel/internal/base/mem"
	"github.com/pregel-go/pregel/internal/base/opaque"
	"github.com/pregel-go/pregel/internal/base/parallel"
	"github.com/pregel-go/pregel/internal/engine/activity"
	"github.com/pregel-go/pregel/internal/engine/checkpoint"
	"github.com/pregel-go/pregel/internal/engine/env"
	"github.com/pregel-go/pregel/internal/engine/mail"
	"github.com/pregel-go/pregel/internal/engine/schedule"
	"github.com/pregel-go/pregel/internal/engine/values"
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
	e.run = env.New((*csr.Opaque)(g), budget, parallel.Within(budget.Limit(), c.Workers))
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

// allocate shares out the budget, and makes the parts that take memory. What cannot spill comes first. Then come the
// arrays for pulling, which save a message for each edge, and then the values. The messages come last: they cost the
// least to spill, as they are read only once.
func (e *engine) allocate(ctx context.Context) {
	r, state := e.run, e.state()
	post := mail.Config{
		Run: r, Kernel: e.program.kernel, Schedule: e.schedule, Cluster: e.config.Cluster,
		Direction: e.config.Direction, Mutable: state.Editor != nil,
		// A master could notice by being idle a superstep early, as offers that were beaten are then never held.
		MayPutOff: e.program.bucketsAscend && e.program.master == nil,
	}
	perWorker := parallel.WorkerMemory + mem.HeapCost(int64(2*r.Graph.Layout.Largest()*e.program.value.Size))
	need := int64(r.Workers)*perWorker + activity.Cost(r) + state.Cost() + post.Cost()
	// The run asks for all of this at once, as runs that each held a part could wait for each other.
	fault.Check(r.Account.Await(ctx, need, fmt.Sprintf("running this program on %d vertices", r.Graph.Vertices)))
	r.Account.SetBusy(true)
	e.activity = activity.New(r)
	state.Reserve()

	free := r.Budget.Available()
	arrays := post.ArraysWithin(free * 2 / 3)
	free -= arrays.Bytes
	free -= state.Allow(free)
	e.values = values.New(r, e.program.value, free*3/5)
	e.mail = mail.New(post, e.activity, e.makeWorkers(), arrays, free-e.values.Allowance)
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
