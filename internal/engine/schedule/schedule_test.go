package schedule_test

import (
	"context"
	"errors"
	"slices"
	"sync/atomic"
	"testing"

	"github.com/pregel-go/pregel/internal/base/fault"
	"github.com/pregel-go/pregel/internal/engine/env"
	"github.com/pregel-go/pregel/internal/engine/schedule"
	"github.com/pregel-go/pregel/internal/storage/csr"
	"github.com/pregel-go/pregel/internal/testing/testgraph"
	"github.com/pregel-go/pregel/internal/testing/testkit"
)

const workers = 3

func newSchedule(ctx context.Context, t *testing.T) (s *schedule.Schedule, blocks int) {
	t.Helper()
	g := testgraph.Path(5000).Build(t)
	r := testkit.Closing[*env.Run](t)(env.New((*csr.Opaque)(g), g.Budget(), workers), nil)
	s = schedule.New(ctx, r)
	t.Cleanup(s.Close)
	return s, r.Graph.Blocks
}

func TestEachDueBlockAndEachWorkerRunsOnce(t *testing.T) {
	s, blocks := newSchedule(t.Context(), t)
	r := testkit.Rand(1)
	for range 500 {
		got, want := make([]int, blocks), make([]int, blocks)
		for range r.IntN(blocks) {
			block := r.IntN(blocks)
			want[block] = 1
			s.Due.Add(uint32(block))
		}
		var busy [workers]atomic.Bool
		s.EachBlock(schedule.ParallelWork, schedule.Phase{Run: func(worker, block int) {
			got[block]++
			if busy[worker].Swap(true) {
				t.Errorf("two goroutines are worker %d", worker)
			}
			busy[worker].Store(false)
		}})
		var turns [workers]int
		s.Pin([]int32{0, 2}, func(worker, _ int) { turns[worker]++ })
		s.EachWorker(0, func(worker, _ int) { turns[worker] += 10 })
		if !slices.Equal(got, want) || s.Due.Count() > 0 || turns != [workers]int{11, 10, 11} {
			t.Fatalf("ran %v of %v, and the workers had the turns %v", got, want, turns)
		}
	}
}

func TestAPanicComesBackToTheLeader(t *testing.T) {
	s, _ := newSchedule(t.Context(), t)
	defer func() {
		f, ok := recover().(*schedule.Failure)
		if !ok || f.Cause != "boom" || f.Worker != 2 || atomic.LoadUint32(s.Stopped()) == 0 {
			t.Errorf("got %+v", f)
		}
	}()
	s.EachWorker(schedule.ParallelWork, func(worker, _ int) {
		if worker == 2 {
			panic("boom")
		}
	})
}

func TestTheEndOfTheContextIsThrown(t *testing.T) {
	ctx, cancel := context.WithCancelCause(t.Context())
	s, _ := newSchedule(ctx, t)
	cancel(errors.New("enough"))
	testkit.Fails(t, func() (err error) {
		defer fault.Catch(&err)
		for {
			s.AllDue()
			s.EachBlock(0, schedule.Phase{Run: func(int, int) {}})
		}
	}(), "enough")
}
