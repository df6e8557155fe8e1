package bitset_test

import (
	"maps"
	"math"
	"slices"
	"testing"

	"github.com/pregel-go/pregel/internal/base/bitset"
	"github.com/pregel-go/pregel/internal/testing/testkit"
)

func TestASetHoldsWhatWasAdded(t *testing.T) {
	testkit.Seeds(t, 40, func(t *testing.T, seed int) {
		r := testkit.Rand(seed)
		n := 1 + r.Uint32N(400)
		set, want := bitset.New(int(n)), map[uint32]bool{}
		for range r.IntN(10) {
			i := r.Uint32N(n)
			set.Add(i)
			want[i] = true
		}
		lo := r.Uint32N(n)
		hi := lo + r.Uint32N(n-lo+1)
		set.AddRange(lo, hi)
		for i := lo; i < hi; i++ {
			want[i] = true
		}
		for i := range n {
			if set.Has(i) != want[i] || (set.Bit(i) == 1) != want[i] {
				t.Fatalf("Has(%d) = %v and Bit = %d, want %v", i, set.Has(i), set.Bit(i), want[i])
			}
		}
		got := slices.Collect(set.All())
		if !slices.Equal(got, slices.Sorted(maps.Keys(want))) || set.Count() != len(want) {
			t.Errorf("got %d members %v, want %v", set.Count(), got, want)
		}
	})
}

func TestBelow(t *testing.T) {
	for n, want := range map[int]uint64{0: 0, 1: 1, 63: math.MaxInt64, 64: math.MaxUint64, 200: math.MaxUint64} {
		if got := bitset.Below(n); got != want {
			t.Errorf("Below(%d) = %#x, want %#x", n, got, want)
		}
	}
}

func TestAPagedSetIsACopy(t *testing.T) {
	const n = 5*bitset.PageBits + 100
	members := []uint32{3, 70, 3 * bitset.PageBits, n - 1}
	set, pages := bitset.New(n), bitset.New(6)
	for _, i := range members {
		set.Add(i)
		pages.Add(i / bitset.PageBits)
	}
	paged := bitset.NewPaged(set, pages)
	set.AddRange(0, bitset.PageBits)
	for i := range uint32(n) {
		if paged.Has(i) != slices.Contains(members, i) {
			t.Fatalf("Has(%d) = %v", i, paged.Has(i))
		}
	}
	if got := slices.Collect(paged.All()); !slices.Equal(got, members) {
		t.Errorf("got the members %v, want %v", got, members)
	}
	want := map[int]int{0: 2, 2: 4, 384: 386, 642: 644}
	if got := maps.Collect(paged.Ranges(2)); !maps.Equal(got, want) {
		t.Errorf("got the ranges %v, want %v", got, want)
	}
	if !paged.Sparse() || bitset.NewPaged(set, pages).Sparse() {
		t.Error("a set of four members must be sparse, and a set with one full page in six must not")
	}
}
