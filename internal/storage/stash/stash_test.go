package stash_test

import (
	"bytes"
	"slices"
	"testing"

	"github.com/pregel-go/pregel/internal/storage/paged"
	"github.com/pregel-go/pregel/internal/storage/stash"
	"github.com/pregel-go/pregel/internal/testing/testkit"
	"github.com/pregel-go/pregel/spill"
)

func TestItemsComeBackFromMemoryAndFromScratchSpace(t *testing.T) {
	budget := spill.NewBudget(256<<20, t.TempDir())
	scratch := testkit.Closing[*spill.Scratch](t)(budget.NewScratch(), nil)
	free := budget.Available()
	const room = 8 << 10
	s := stash.New(budget, scratch, room)
	data := func(i int) []byte { return bytes.Repeat([]byte{byte(i)}, 1+7*i) }
	var items []stash.Item
	for i := range 100 {
		items = append(items, s.Keep(data(i)))
	}
	testkit.Check(t, s.Flush())
	if taken := free - budget.Available(); taken == 0 || taken > room || !items[0].InMemory() || items[99].InMemory() {
		t.Errorf("the stash took %d bytes, want the first items in a room of %d and the last on disk", taken, room)
	}
	var buffer []byte
	for i, item := range items {
		if got := s.Take(item, &buffer); !bytes.Equal(got, data(i)) {
			t.Fatalf("item %d is %v", i, got)
		}
	}
	s.Close()
	if budget.Available() != free {
		t.Errorf("%d bytes were not given back", free-budget.Available())
	}
}

func TestATapeIsReadInWholePages(t *testing.T) {
	budget := spill.NewBudget(256<<20, t.TempDir())
	scratch := testkit.Closing[*spill.Scratch](t)(budget.NewScratch(), nil)
	for _, n := range []int{0, 5, paged.ArrayPage, 3*paged.ArrayPage + 1} {
		s := stash.New(budget, scratch, 8*paged.ArrayPage) // Only the first page fits in memory.
		want := make([]uint64, n)
		for i := range want {
			want[i] = uint64(i) * 3
		}
		tape := stash.NewTape[uint64](s)
		for part := range slices.Chunk(want, 1000) {
			tape.Add(part...)
		}
		var got []uint64
		tape.Drain(func(serial int, page []uint64) {
			if len(got) != serial*paged.ArrayPage || len(page) == 0 {
				t.Errorf("page %d has %d entries, and follows %d", serial, len(page), len(got))
			}
			got = append(got, page...)
		})
		if !slices.Equal(got, want) {
			t.Errorf("a tape of %d entries came back changed, with %d", n, len(got))
		}
		s.Close()
	}
}
