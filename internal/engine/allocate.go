package engine

import (
	"context"
	"fmt"

	"github.com/pregel-go/pregel/internal/base/fault"
	"github.com/pregel-go/pregel/internal/base/mem"
	"github.com/pregel-go/pregel/internal/base/parallel"
	"github.com/pregel-go/pregel/internal/engine/activity"
	"github.com/pregel-go/pregel/internal/engine/env"
	"github.com/pregel-go/pregel/internal/engine/mail"
	"github.com/pregel-go/pregel/internal/engine/values"
)

// allocate shares out the budget, and makes the parts that take memory. What cannot spill comes first. Then come the
// arrays that are read at random, then the arrays for pulling, which save a message for each edge, and then the values.
// The messages come last: they cost the least to spill, as they are read only once.
func (e *engine) allocate(ctx context.Context) {
	r, state := e.run, e.state()
	post := mail.Config{
		Run: r, Kernel: e.program.kernel, Schedule: e.schedule, Cluster: e.config.Cluster,
		Direction: e.config.Direction, Mutable: state.Editor != nil,
		// A master could notice by being idle a superstep early, as offers that were beaten are then never held.
		MayPutOff: e.program.bucketsAscend && e.program.master == nil,
	}
	perWorker := parallel.WorkerMemory + mem.HeapCost(int64(2*r.Graph.Layout.Largest()*e.program.value.Size))
	need := int64(r.Workers)*perWorker + activity.Cost(r) + values.Cost(r) + state.Cost() + post.Cost()
	// The run asks for all of this at once, as runs that each held a part could wait for each other.
	fault.Check(r.Account.Await(ctx, need, fmt.Sprintf("running this program on %d vertices", r.Graph.Vertices)))
	r.Account.SetBusy(true)
	e.activity = activity.New(r)
	post.Share = e.claim(state.ArrayCost() + post.ArrayCost())
	state.Reserve(post.Share)

	free := r.Budget.Available()
	arrays := post.ArraysWithin(free * 2 / 3)
	free -= arrays.Bytes
	free -= state.Allow(free)
	allowance := free * 3 / 5
	if e.program.value.Flat {
		allowance = r.Allowance(r.Cost(e.program.value, r.Owned), allowance)
	}
	e.values = values.New(r, e.program.value, allowance)
	e.mail = mail.New(post, e.activity, e.makeWorkers(), arrays, free-e.values.Allowance)
}

// claim charges memory for the arrays that are read at random, and returns the share of them that it holds.
func (e *engine) claim(arrays int64) env.Share {
	r := e.run
	if free := r.Budget.Available(); arrays > free || r.Account.Require(arrays, "") != nil {
		memory := r.Allowance(arrays, min(free, arrays)*3/5)
		r.Account.Charge(memory)
		return env.ShareOf(arrays, memory)
	}
	return env.Whole
}
