package partitioner_test

import (
	"fmt"
	"slices"
	"testing"

	"github.com/pregel-go/pregel/partitioner"
)

func TestOwnersGetNearlyEqualShares(t *testing.T) {
	all := map[string]partitioner.Partitioner{
		"even": partitioner.EvenHash, "hash": partitioner.Hash, "range": partitioner.Range,
	}
	for name, p := range all {
		shares := make([]int, 7)
		for block := range 7000 {
			shares[p(block, 7000, len(shares))]++
		}
		if slices.Min(shares) < 900 || slices.Max(shares) > 1100 {
			t.Errorf("%s: %v", name, shares)
		}
	}
}

func TestEvenHashSharesEveryStretchAndEveryStride(t *testing.T) {
	const blocks = 8000
	for _, owners := range []int{1, 2, 7, 8} {
		all, strided := make([]int, owners), make([]int, owners)
		for block := range blocks {
			owner := partitioner.EvenHash(block, blocks, owners)
			all[owner]++
			if slices.Max(all) > slices.Min(all)+1 {
				t.Fatalf("up to block %d, the shares are %v", block, all)
			}
			if block%owners == 0 {
				strided[owner]++
			}
		}
		if 3*slices.Min(strided) < 2*slices.Max(strided) {
			t.Errorf("of one block in %d, the shares are %v", owners, strided)
		}
	}
}

func ExampleRange() {
	for block := range 6 {
		fmt.Print(partitioner.Range(block, 6, 3))
	}
	// Output: 001122
}
