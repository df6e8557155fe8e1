package best_test

import (
	"math"
	"testing"

	"github.com/pregel-go/pregel/internal/base/mem"
	"github.com/pregel-go/pregel/internal/engine/env"
	"github.com/pregel-go/pregel/internal/engine/kernel"
	"github.com/pregel-go/pregel/internal/engine/mail/best"
	"github.com/pregel-go/pregel/internal/engine/schedule"
	"github.com/pregel-go/pregel/internal/testing/testgraph"
	"github.com/pregel-go/pregel/internal/testing/testrun"
)

func TestEntriesStartAsTheWorstAndAreFilledOnlyOnce(t *testing.T) {
	for _, share := range []env.Share{0, 0.5, env.Whole} {
		r := testrun.New(t, testgraph.Path(5000).Build(t))
		a := best.New(r.Run, kernel.New(kernel.Improve[float64](), nil, r.Graph.Weights), r.Schedule, share)
		values := mem.Typed[float64](a.Slice)
		if a.InMemory() != (share == env.Whole) {
			t.Errorf("with a share of %v, being in memory is %v", share, a.InMemory())
		}
		// Every worker prepares every block, and then writes its own entries.
		r.Schedule.EachWorker(schedule.ParallelWork, func(worker, _ int) {
			for v := worker; v < len(values); v += 2 * r.Workers {
				a.Prepare(r.Graph.Layout.Block(uint32(v)))
				values[v] = float64(v)
			}
		})
		for v, value := range values {
			written := v%(2*r.Workers) < r.Workers
			if written && value != float64(v) || !written && !math.IsInf(value, 1) {
				t.Fatalf("with a share of %v, vertex %d has %v", share, v, value)
			}
		}
		held := mem.SliceOf([]testrun.Message{{Value: 6, To: 6}, {Value: 9, To: 7}})
		if current := mem.Typed[testrun.Message](a.Current(held)); len(current) != 1 || current[0].To != 6 {
			t.Errorf("the messages that have not been beaten are %v", current)
		}
	}
}
