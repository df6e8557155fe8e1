package local

import (
	"context"
	"sync"

	"golang.org/x/sync/errgroup"

	"github.com/pregel-go/pregel/bsp"
	"github.com/pregel-go/pregel/graph"
)

// Fold is [bsp.Fold] for parts that make no run. It has a [bsp.SavePoint] before each part but the first.
func Fold[T any](
	ctx context.Context, g *graph.Graph, options []bsp.Option, n int, first T, part func(i int, sofar T) (T, error),
) (T, error) {
	return bsp.Fold(options, n, first, func(i int, sofar T) (T, error) {
		if i > 0 {
			if err := bsp.SavePoint(ctx, g, options...); err != nil {
				return sofar, err
			}
		}
		return part(i, sofar)
	})
}

// InOrder shares n tasks among workers. A worker calls do for a task, and then merge once the earlier tasks have all
// been merged. So the calls of merge come one at a time and in order, however many workers there are.
func InOrder(ctx context.Context, workers, n int, do, merge func(worker, task int) error) error {
	group, ctx := errgroup.WithContext(ctx)
	turn := sync.NewCond(new(sync.Mutex))
	next, merged := 0, 0
	stop := context.AfterFunc(ctx, func() {
		turn.L.Lock()
		defer turn.L.Unlock()
		turn.Broadcast()
	})
	defer stop()
	for worker := range min(workers, n) {
		group.Go(func() (err error) {
			defer graph.Recover(&err)
			for {
				turn.L.Lock()
				task := next
				next++
				turn.L.Unlock()
				if task >= n {
					return nil
				} else if err := do(worker, task); err != nil {
					return err
				}
				turn.L.Lock()
				for merged < task && ctx.Err() == nil {
					turn.Wait()
				}
				turn.L.Unlock()
				if ctx.Err() != nil {
					return context.Cause(ctx)
				} else if err := merge(worker, task); err != nil {
					return err
				}
				turn.L.Lock()
				merged++
				turn.Broadcast()
				turn.L.Unlock()
			}
		})
	}
	return group.Wait()
}
