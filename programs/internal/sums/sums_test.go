package sums_test

import (
	"testing"

	"github.com/pregel-go/pregel/programs/internal/sums"
)

func TestAWideSumKeepsSmallTermsBesideLargeTermsThatCancel(t *testing.T) {
	if sum, lost := sums.Add(1e20, 3); sum != 1e20 || lost != 3 {
		t.Errorf("the sum is %v, and %v was lost", sum, lost)
	}
	if sum := (sums.Wide{}).Plus(1e20).Plus(3).Plus(-1e20); sum != (sums.Wide{High: 3}) {
		t.Errorf("the sum is %v", sum)
	}
}

func TestACycleIsNegativeOnlyIfItIsAsWritten(t *testing.T) {
	var zero sums.Length
	if zero.Plus(0.3).Plus(-0.1).Plus(-0.2).Less(zero) {
		t.Error("0.3 - 0.1 - 0.2 is negative")
	}
	if !zero.Plus(0.3).Plus(-0.1).Plus(-0.200000000001).Less(zero) {
		t.Error("0.3 - 0.1 - 0.200000000001 is not negative")
	}
}
