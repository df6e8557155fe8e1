package paging

import (
	"slices"
	"testing"
)

// hits returns how many of a list of uses find their page kept, with room for so many pages.
func hits(uses []int, room int64) (found int) {
	var k keeper[int]
	pages, cached := map[int]*usage[int]{}, map[int]bool{}
	for _, page := range uses {
		if pages[page] == nil {
			pages[page] = &usage[int]{page: page}
		}
		if cached[page] {
			found++
		}
		cached[page] = true
		for _, evicted := range k.release(pages[page], 1, room) {
			delete(cached, evicted)
		}
		if int64(len(cached)) > room {
			return -1
		}
	}
	return found
}

func cycles(first, pages, times int) (uses []int) {
	for i := range pages * times {
		uses = append(uses, first+i%pages)
	}
	return uses
}

func TestTheKeeperKeepsWhatWillBeReadAgain(t *testing.T) {
	for name, c := range map[string]struct {
		uses []int
		room int64
		want int
	}{
		"all fits":                      {cycles(0, 10, 5), 10, 40},
		"a cycle keeps its first pages": {cycles(0, 100, 5), 10, 40},
		"a scan does not flush what is hot": {
			slices.Concat(cycles(0, 10, 2), cycles(100, 500, 1), cycles(0, 10, 1)), 10, 20,
		},
		"the cache follows a search": {slices.Concat(cycles(0, 10, 5), cycles(100, 10, 5)), 10, 40 + 30},
		"no room":                    {cycles(0, 3, 3), 0, 0},
	} {
		if got := hits(c.uses, c.room); got != c.want {
			t.Errorf("%s: %d hits, want %d", name, got, c.want)
		}
	}
}
