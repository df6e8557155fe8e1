package admission_test

import (
	"context"
	"errors"
	"testing"
	"testing/synctest"
	"time"

	"github.com/pregel-go/pregel/internal/storage/admission"
	"github.com/pregel-go/pregel/internal/testing/testkit"
	"github.com/pregel-go/pregel/spill"
)

func TestABuildWaitsUntilItFits(t *testing.T) {
	budget := spill.NewBudget(256<<20, t.TempDir())
	synctest.Test(t, func(t *testing.T) {
		// The first build is admitted although it is too large, since nothing could make room for it.
		leave, err := admission.Admit(t.Context(), budget, 1<<30)
		testkit.Check(t, err)

		ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
		defer cancel()
		if _, err := admission.Admit(ctx, budget, 1); !errors.Is(err, context.DeadlineExceeded) {
			t.Fatalf("a second build got %v, want to wait until its deadline", err)
		}

		// Two small builds fit together once the first has left.
		time.AfterFunc(time.Hour, leave)
		began := time.Now()
		for range 2 {
			leave, err := admission.Admit(t.Context(), budget, 1<<20)
			testkit.Check(t, err)
			t.Cleanup(leave)
		}
		if waited := time.Since(began); waited != time.Hour {
			t.Errorf("the small builds waited for %v, want until the first left", waited)
		}
	})
}
