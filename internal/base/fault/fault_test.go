package fault_test

import (
	"errors"
	"fmt"
	"io"
	"testing"

	"github.com/pregel-go/pregel/internal/base/fault"
	"github.com/pregel-go/pregel/internal/testing/testkit"
)

func caught(body func()) (err error) {
	defer fault.Catch(&err)
	body()
	return nil
}

func TestAThrownErrorIsCaught(t *testing.T) {
	testkit.Check(t, caught(func() { fault.Check(nil) }))
	if err := caught(func() { fault.Check(io.EOF) }); !errors.Is(err, io.EOF) {
		t.Errorf("got %v, want EOF", err)
	}
	err := caught(func() { fault.Throwf("page %d is %w", 7, fault.ErrDamaged) })
	if !errors.Is(err, fault.ErrDamaged) || err.Error() != "page 7 is damaged" {
		t.Errorf("got %v", err)
	}
	testkit.Fails(t, caught(func() { panic(fault.New("prepared")) }), "prepared")
}

func TestOtherPanicsGoOn(t *testing.T) {
	for _, cause := range []any{"a bug", io.EOF} {
		func() {
			defer func() {
				if got := recover(); got != cause {
					t.Errorf("recovered %v, want %v", got, cause)
				}
			}()
			_ = caught(func() { panic(cause) })
		}()
	}
}

func TestAShortageNamesABudgetThatSuffices(t *testing.T) {
	err := &fault.Shortage{Limit: 32 << 20, Need: 40<<20 + 1, Purpose: "sorting"}
	testkit.Fails(t, err, "32 MiB is too small", "sorting needs at least 41 MiB")

	fault.Foresee(err, 4<<20, 0)
	testkit.Fails(t, err, "at least 81 MiB to be sure of finishing")

	// 64 MiB, and 1 + 23 bytes for each of 4 Mi vertices. A later, smaller job does not lower that.
	fault.Foresee(fmt.Errorf("wrapped: %w", err), 4<<20, 23)
	fault.Foresee(err, 10, 0)
	testkit.Fails(t, err, "at least 160 MiB to be sure of finishing")
}
