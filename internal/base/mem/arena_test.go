package mem

import (
	"slices"
	"testing"
)

func TestSpareMappingsComeBackZeroedAndNeverPileUp(t *testing.T) {
	if !canMap {
		t.Skip("arrays are on the heap here")
	}
	const n = 1 << 20
	a := Arena{Keep: 10 * n}
	first := Make[byte](&a, n)
	first[5] = 1
	a.Free()
	if again := Make[byte](&a, n); &again[0] != &first[0] || slices.Max(again) != 0 {
		t.Error("the mapping was not reused, or not cleared")
	}
	a.Free()
	if Make[byte](&a, 2*n); spares.bytes != 0 {
		t.Errorf("%d bytes are spare after a larger array was mapped", spares.bytes)
	}
	a.Keep = 0
	if a.Free(); spares.bytes != 0 {
		t.Errorf("%d bytes are kept, and none may be", spares.bytes)
	}
}
