package bsp

import (
	"context"
	"fmt"

	"github.com/pregel-go/pregel/internal/base/mem"
	"github.com/pregel-go/pregel/internal/base/parallel"
	"github.com/pregel-go/pregel/internal/engine/core"
	"github.com/pregel-go/pregel/internal/engine/exchange"
	"github.com/pregel-go/pregel/internal/engine/kernel"
	"github.com/pregel-go/pregel/internal/storage/shuffle"
)

// allocate shares out the budget. What cannot spill comes first. Then come the
// array that pulling needs, which saves a message per edge; the values; and
// last the messages, which cost the least to spill as they are read only once.
func (e *engine[V, M]) allocate(ctx context.Context) {
	n, blocks := e.Graph.Vertices, e.layout.Blocks()
	purpose := fmt.Sprintf("running this program on %d vertices", n)
	perWorker := mem.HeapCost(int64(e.layout.Largest() * (2*mem.SizeOf[V]() + 3*mem.SizeOf[kernel.Message[M]]())))
	need := int64(e.Workers)*(parallel.WorkerMemory+perWorker) + 3*shuffle.IndexCost(blocks, e.Workers)
	need += e.allowSparse()
	if e.combiner.Improving != nil {
		need += mem.Cost[M](n)
	}
	if e.cluster != nil {
		need += exchange.Memory
	}
	for _, shared := range e.Shared {
		need += shared.Cost()
	}
	// All at once, as runs that each held a part could wait for each other.
	check(e.Account.Await(ctx, need+statesCost(n), purpose))
	e.Account.SetBusy(true)
	e.states = newStates(e.Run)
	for _, shared := range e.Shared {
		shared.Reserve()
	}
	if improving := e.combiner.Improving; improving != nil {
		e.best = mem.MakeDirty[M](&e.Arena, n)
	}

	free := e.Budget.Available()
	free -= e.reserveForPulling(free * 2 / 3)
	for _, shared := range e.Shared {
		free -= shared.Allow(free / 3)
	}
	e.values = core.NewValues[V](e.Run, free*3/5)
	free -= e.values.Allowance
	if e.bucketOf != nil {
		free -= e.buckets.init(e.poolConfig(free/3, 256, 2<<10), e.Workers)
	}
	lists := int64(0)
	if e.combiner.Combine == nil {
		lists = free / 4
	}
	var err error
	e.pool, err = shuffle.NewPool[M](e.poolConfig(free-lists, blocks, 4<<10))
	check(err)

	// Lists of messages, like folds that round, show the order of their senders.
	ordered := e.combiner.Combine == nil || e.combiner.Ordered
	e.mail, e.next = e.pool.NewBox(blocks, ordered), e.pool.NewBox(blocks, ordered)
	for i := range e.channels {
		e.channels[i] = channel[M]{Channel: core.Channel(i), made: e.pool.NewBox(blocks, false), pushed: e.pool.NewBox(blocks, ordered)}
	}
	for i := range e.Workers {
		e.workers = append(e.workers, newWorker(e, i, lists/int64(e.Workers)))
	}
}

func (e *engine[V, M]) poolConfig(memory int64, bins, maxChunk int) shuffle.Config {
	lanes := e.Workers
	if e.cluster != nil {
		lanes++ // for what arrives from other ranks
	}
	return shuffle.Config{Budget: e.Budget, Scratch: e.Scratch, Workers: lanes, Bins: bins, Memory: memory, MaxChunk: maxChunk, Keep: e.Arena.Keep}
}
