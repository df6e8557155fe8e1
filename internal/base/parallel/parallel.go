// Package parallel runs loops on several goroutines.
package parallel

import (
	"context"
	"runtime"
	"runtime/debug"
	"sync/atomic"

	"golang.org/x/sync/errgroup"

	"github.com/pregel-go/pregel/internal/base/fault"
	"github.com/pregel-go/pregel/internal/base/mem"
)

// Workers returns n, or one worker per usable CPU if n is not positive.
func Workers(n int) int {
	if n > 0 {
		return n
	}
	return runtime.GOMAXPROCS(0)
}

// WorkerMemory covers the page buffers that one worker needs to spill.
const WorkerMemory = 2 << 20

// Within is Workers, cut down to as many as a memory budget has buffers for.
func Within(budget int64, n int) int {
	return int(min(int64(Workers(n)), max(2, budget/(12*WorkerMemory))))
}

// For calls body for each i below n, handing the indices out in ascending
// order to whichever worker is free. It stops early when ctx ends or body
// throws a fault, and returns the cause.
func For(ctx context.Context, workers, n int, body func(worker, i int)) error {
	group, ctx := errgroup.WithContext(ctx)
	var next atomic.Int64
	for worker := range min(workers, n) {
		group.Go(func() (err error) {
			debug.SetPanicOnFault(true)
			defer fault.Catch(&err)
			for i := int(next.Add(1)) - 1; i < n; i = int(next.Add(1)) - 1 {
				if ctx.Err() != nil {
					return context.Cause(ctx)
				}
				body(worker, i)
			}
			return nil
		})
	}
	return group.Wait()
}

// Ranges is For over consecutive ranges of at most grain indices.
func Ranges(ctx context.Context, workers, n, grain int, body func(worker, lo, hi int)) error {
	return For(ctx, workers, (n+grain-1)/grain, func(worker, i int) {
		body(worker, i*grain, min(n, (i+1)*grain))
	})
}

// Pad keeps the fields around it on different cache lines, so that workers
// writing to neighbouring structs do not slow each other down.
type Pad [128]byte

// Apart returns an empty slice that is too large to share a cache line with another
// worker's, as two small ones made one after the other would.
func Apart[T any]() []T { return make([]T, 0, 2*len(Pad{})/max(mem.SizeOf[T](), 1)+1) }
