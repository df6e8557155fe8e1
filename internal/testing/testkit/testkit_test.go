package testkit_test

import (
	"errors"
	"testing"

	"github.com/pregel-go/pregel/internal/testing/testkit"
)

func TestOnlyAThoroughRunTriesEveryCase(t *testing.T) {
	for setting, want := range map[string][2]int{"": {1, 3}, "1": {1, 9}} {
		t.Setenv("PREGEL_THOROUGH", setting)
		if got := [2]int{testkit.Rounds(1), testkit.Rounds(9)}; got != want {
			t.Errorf("with PREGEL_THOROUGH=%s, 1 and 9 cases become %v", setting, got)
		}
	}
}

// A recorder counts the errors that a helper reports, instead of failing the test.
type recorder struct {
	testing.TB
	errors int
}

func (r *recorder) Errorf(string, ...any) { r.errors++ }

func TestFailsReportsEachMissingPart(t *testing.T) {
	r := &recorder{TB: t}
	testkit.Fails(r, errors.New("disk full"), "disk", "memory", "full", "empty")
	if r.errors != 2 {
		t.Errorf("%d parts were reported, want 2", r.errors)
	}
}

type resource struct{ closed bool }

func (r *resource) Close() error {
	r.closed = true
	return nil
}

func TestClosingClosesWhenTheTestEnds(t *testing.T) {
	r := new(resource)
	t.Run("owner", func(t *testing.T) {
		if testkit.Closing[*resource](t)(r, nil).closed {
			t.Error("the resource was closed at once")
		}
	})
	if !r.closed {
		t.Error("the resource was never closed")
	}
}
