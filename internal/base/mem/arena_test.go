package mem

import (
	"maps"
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
	Make[byte](&a, 2*n)
	if spares.bytes != 0 {
		t.Errorf("%d bytes are spare after a larger array was mapped", spares.bytes)
	}
	a.Keep = 0
	a.Free()
	if spares.bytes != 0 {
		t.Errorf("%d bytes are kept, and none may be", spares.bytes)
	}
}

func TestASlabIsCutUpForLaterArrays(t *testing.T) {
	if !canMap {
		t.Skip("arrays are on the heap here")
	}
	const n = 1 << 20
	a, bytes := Arena{Keep: 10 * n}, TypeFor[byte]()
	slab := Typed[byte](a.MakeSlab(bytes, 1, 3*n))
	for i := range slab {
		slab[i] = 1
	}
	a.Free()
	first, second := Make[byte](&a, n), Make[byte](&a, n-5)
	rest := Typed[byte](a.MakeSlab(bytes, 1, 3*n))
	if &first[0] != &slab[0] || &second[0] != &slab[n] || &rest[0] != &slab[2*n] ||
		len(rest) != n || slices.Max(second) != 0 {
		t.Error("the arrays are not the slab's thirds, or one has not been cleared")
	}
	a.Keep = 0
	a.Free()
}

func TestAWipedArrayNeedsNoFilling(t *testing.T) {
	if !canMap {
		t.Skip("arrays are on the heap here")
	}
	const n = 1 << 16
	a, seven, eight := Arena{Keep: 100 * n}, SliceOf([]int{7}), SliceOf([]int{8})
	for _, next := range []Slice{seven, eight} {
		array, _ := a.MakeFor(seven, n)
		array.Fill(seven)
		Typed[int](array)[70] = 1
		a.Wipe(array, seven, maps.All(map[int]int{64: 128}))
		a.Free()
		if again, filled := a.MakeFor(next, n); filled != (next == seven) || Typed[int](again)[70] != 7 {
			t.Errorf("for %v, filled is %t, and what was wiped is %d", Typed[int](next), filled, Typed[int](again)[70])
		}
		a.Free()
	}
	a.Keep = 0
	Make[int](&a, n)
	a.Free()
}
