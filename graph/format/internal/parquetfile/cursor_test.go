package parquetfile

import (
	"math"
	"testing"
)

func TestHalfPrecision(t *testing.T) {
	for bits, want := range map[uint16]float64{0: 0, 1: 0x1p-24, 0x3c00: 1, 0x3e00: 1.5, 0xc000: -2, 0x7bff: 65504,
		0xfc00: math.Inf(-1)} {
		if got := float16(bits); got != want {
			t.Errorf("%#x is %v, want %v", bits, got, want)
		}
	}
	if !math.IsNaN(float16(0x7e00)) {
		t.Error("NaN is a number")
	}
}
