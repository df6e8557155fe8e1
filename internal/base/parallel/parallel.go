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

// Within returns Workers(n), cut down to as many workers as a memory budget of the given bytes has buffers for. It
// never cuts below two.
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

// Ranges calls body for consecutive ranges of at most grain indices below n, in parallel as [For] does.
func Ranges(ctx context.Context, workers, n, grain int, body func(worker, lo, hi int)) error {
	return For(ctx, workers, (n+grain-1)/grain, func(worker, i int) {
		body(worker, i*grain, min(n, (i+1)*grain))
	})
}

// Pad keeps the fields around it on different cache lines, so that workers
// writing to neighbouring structs do not slow each other down.
type Pad [128]byte

// Apart returns an empty slice whose capacity is too large to share a cache line with another worker's slice, as two
// small slices made one after the other would.
func Apart[T any]() []T { return make([]T, 0, 2*len(Pad{})/max(mem.SizeOf[T](), 1)+1) }
