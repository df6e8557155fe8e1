package number

import (
	"math"
	"testing"
)

func TestWhole(t *testing.T) {
	for text, want := range map[string]uint64{
		"0": 0, "0.0": 0, "0.000e+00": 0, "2": 2, "2.00": 2, "1e+05": 100000, "1.25E2": 125, "200e-2": 2,
		"1.8446744073709551615e+19": math.MaxUint64,
	} {
		if got, ok := Whole([]byte(text)); !ok || got != want {
			t.Errorf("%s is %d and %t", text, got, ok)
		}
	}
	refused := []string{
		"", "007", "1.10", "2.", ".0", "-1", "1e", "1e-1", "0e12", "2e19", "1e99", "1x.0", "1.0.0", "e5",
	}
	for _, text := range refused {
		if got, ok := Whole([]byte(text)); ok {
			t.Errorf("%s is %d", text, got)
		}
	}
}
