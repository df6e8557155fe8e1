// Package admission lets concurrent builds of graphs share a memory budget.
//
// A build sizes its buffers by what its budget has free, and charges them only as they fill. Several builds that start
// together would each count on the same free memory, so builds are admitted only as far as all of them fit.
package admission

import (
	"context"
	"sync"

	"github.com/pregel-go/pregel/internal/base/parallel"
	"github.com/pregel-go/pregel/spill"
)

// A queue counts the admitted builds of one budget.
type queue struct {
	builds  int
	claimed int64
	left    chan struct{} // closed when one of the builds ends
}

var queues = struct {
	sync.Mutex
	of map[*spill.Budget]*queue
}{of: map[*spill.Budget]*queue{}}

// Admit waits until a budget has room to build a graph of about graphBytes in memory, or until the budget has no other
// admitted build. The caller must call leave when its build has ended.
func Admit(ctx context.Context, budget *spill.Budget, graphBytes int64) (leave func(), err error) {
	const copies = 8 // the log, two sorts and the graph, with the collector's slack
	claim := copies*graphBytes + 4*parallel.WorkerMemory
	for {
		q, left := tryToAdmit(budget, claim)
		if left == nil {
			return func() { q.leave(budget, claim) }, nil
		}
		select {
		case <-left:
		case <-ctx.Done():
			return nil, context.Cause(ctx)
		}
	}
}

// tryToAdmit returns a channel to wait for, or nil if the build has been admitted.
func tryToAdmit(budget *spill.Budget, claim int64) (_ *queue, left <-chan struct{}) {
	queues.Lock()
	defer queues.Unlock()
	q := queues.of[budget]
	if q == nil {
		q = &queue{left: make(chan struct{})}
		queues.of[budget] = q
	} else if q.claimed+claim > budget.Available() {
		return q, q.left
	}
	q.builds++
	q.claimed += claim
	return q, nil
}

func (q *queue) leave(budget *spill.Budget, claim int64) {
	queues.Lock()
	defer queues.Unlock()
	q.builds--
	q.claimed -= claim
	close(q.left)
	q.left = make(chan struct{})
	if q.builds == 0 {
		delete(queues.of, budget)
	}
}
