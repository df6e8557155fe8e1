package unpacked

import (
	"testing"

	"github.com/pregel-go/pregel/internal/testing/testkit"
)

func TestEntriesNeverOverlapAndTheOldestMakesWay(t *testing.T) {
	testkit.Seeds(t, 40, func(t *testing.T, seed int) {
		const size, largest = 1000, 250
		random, r := testkit.Rand(seed), ring{size: size}
		var offsets, sizes []int
		oldest := 0
		for key := range 500 {
			sizes = append(sizes, 1+random.IntN(largest))
			offsets = append(offsets, r.place(key, sizes[key], func(evicted int) {
				if evicted != oldest {
					t.Fatalf("entry %d is evicted before entry %d", evicted, oldest)
				}
				oldest++
			}))
			kept := sizes[key]
			for other := oldest; other < key; other++ {
				kept += sizes[other]
				if offsets[other] < offsets[key]+sizes[key] && offsets[key] < offsets[other]+sizes[other] {
					t.Fatalf("entry %d overlaps entry %d", key, other)
				}
			}
			if offsets[key]+sizes[key] > size || oldest > 0 && kept <= size-2*largest {
				t.Fatalf("entry %d lies at %d, and the entries that are kept take %d", key, offsets[key], kept)
			}
		}
	})
}
