package partitioner_test

import (
	"fmt"
	"slices"
	"testing"

	"github.com/pregel-go/pregel/partitioner"
)

func TestOwnersGetNearlyEqualShares(t *testing.T) {
	for name, p := range map[string]partitioner.Partitioner{"hash": partitioner.Hash, "range": partitioner.Range} {
		shares := make([]int, 7)
		for block := range 7000 {
			shares[p(block, 7000, len(shares))]++
		}
		if slices.Min(shares) < 900 || slices.Max(shares) > 1100 {
			t.Errorf("%s: %v", name, shares)
		}
	}
}

func ExampleRange() {
	for block := range 6 {
		fmt.Print(partitioner.Range(block, 6, 3))
	}
	// Output: 001122
}
