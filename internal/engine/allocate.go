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
	need := int64(r.Workers)*perWorker + values.Cost(r) + state.Cost() + post.Cost()
	// The run asks for all of this at once, as runs that each held a part could wait for each other.
	fault.Check(r.Account.Await(ctx, need, fmt.Sprintf("running this program on %d vertices", r.Graph.Vertices)))
	r.Account.SetBusy(true)
	// Every superstep reads the bitmaps, so they are paged only if they would leave little for all else.
	e.activity = activity.New(r, e.claim(activity.Cost(r), max(r.Budget.Available()*3/4, smallBitmaps)))
	post.Share = e.claim(state.ArrayCost()+post.ArrayCost(), r.Budget.Available())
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
	free -= e.values.Allowance
	// With locality, the pages under a search's frontier stay cached until it has passed, and are written once anyway.
	if e.values.Paged() && e.config.Initial == nil && state.Editor == nil && !r.Graph.Locality().Near {
		free -= e.values.LogFinalValues(min(free/4, finalLogMemory))
	}
	e.mail = mail.New(post, e.activity, e.makeWorkers(), arrays, free)
}

// finalLogMemory is enough to merge the log of a search's values in one pass.
const finalLogMemory = 48 << 20

// smallBitmaps is the size up to which the bitmaps are not worth files, as long as the budget's limit allows them.
const smallBitmaps = 1 << 20

// claim charges up to so much memory for some arrays, and returns the share of them that this holds.
func (e *engine) claim(arrays, most int64) env.Share {
	r := e.run
	if arrays <= most && r.Account.Require(arrays, "") == nil {
		return env.Whole
	}
	memory := r.Allowance(arrays, min(most, arrays, r.Budget.Available())*3/5)
	r.Account.Charge(memory)
	return env.ShareOf(arrays, memory)
}

// workersWithin returns how many of the workers that are wanted a budget has room for. Each worker has buffers, and
// an index of its messages that grows with the graph.
func workersWithin(budget int64, blocks, wanted int) int {
	indexed := int(budget / 4 / (mail.WorkerIndexCost(blocks) + 1))
	return min(parallel.Within(budget, wanted), max(indexed, 2))
}
