package parallel_test

import (
	"context"
	"errors"
	"io"
	"math"
	"runtime"
	"slices"
	"testing"

	"github.com/pregel-go/pregel/internal/base/fault"
	"github.com/pregel-go/pregel/internal/base/parallel"
	"github.com/pregel-go/pregel/internal/testing/testkit"
)

func TestRangesCoverEachIndexOnce(t *testing.T) {
	const workers, grain = 3, 7
	for _, n := range []int{0, 1, grain, 1000} {
		visits := make([]int, n)
		testkit.Check(t, parallel.Ranges(t.Context(), workers, n, grain, func(worker, lo, hi int) {
			if worker >= workers || hi <= lo || hi-lo > grain {
				t.Errorf("worker %d got the range from %d to %d", worker, lo, hi)
			}
			for i := lo; i < hi; i++ {
				visits[i]++
			}
		}))
		if !slices.Equal(visits, slices.Repeat([]int{1}, n)) {
			t.Errorf("the visits of %d indices are %v", n, visits)
		}
	}
}

func TestAFaultStopsEveryWorker(t *testing.T) {
	err := parallel.For(t.Context(), 3, math.MaxInt32, func(_, i int) {
		if i == 5 {
			fault.Check(io.EOF)
		}
	})
	if !errors.Is(err, io.EOF) {
		t.Errorf("got %v, want the thrown error", err)
	}
}

func TestCancellingReturnsTheCause(t *testing.T) {
	ctx, cancel := context.WithCancelCause(t.Context())
	defer cancel(nil)
	last := -1
	err := parallel.For(ctx, 1, 100, func(_, i int) {
		last = i
		if i == 5 {
			cancel(io.EOF)
		}
	})
	if !errors.Is(err, io.EOF) || last != 5 {
		t.Errorf("the loop ended after index %d with %v", last, err)
	}
}

func TestWorkersFitTheBudget(t *testing.T) {
	for _, c := range []struct {
		budget      int64
		asked, want int
	}{{1, 1, 1}, {1, 8, 2}, {96 << 20, 8, 4}, {1 << 40, 8, 8}, {1 << 40, 0, runtime.GOMAXPROCS(0)}} {
		if got := parallel.Within(c.budget, c.asked); got != c.want {
			t.Errorf("Within(%d, %d) = %d, want %d", c.budget, c.asked, got, c.want)
		}
	}
}
