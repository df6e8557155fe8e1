package keysort_test

import (
	"cmp"
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/pregel-go/pregel/internal/storage/keysort"
	"github.com/pregel-go/pregel/internal/testing/testkit"
	"github.com/pregel-go/pregel/spill"
)

type record struct {
	key  uint64
	text string
}

func TestRecordsComeBackInAStableOrder(t *testing.T) {
	for seed, c := range []struct {
		memory      int64
		lanes, keep int
	}{{1 << 30, 1, 0}, {1 << 30, 3, 0}, {0, 1, 0}, {64 << 10, 3, 0}, {0, 1, 7}, {0, 2, 900}} {
		r, dir := testkit.Rand(seed), t.TempDir()
		budget := spill.Always(dir)
		free := budget.Available()
		s := keysort.New(budget, c.lanes, c.memory)
		s.Keep = c.keep
		var want, got []record
		for lane := range c.lanes {
			for i := range 8000 {
				added := record{r.Uint64N(300) << (r.IntN(2) * 55), strings.Repeat(fmt.Sprint(lane, i), r.IntN(3))}
				if i > 4000 { // The later records come nearly in order.
					added.key = uint64(i/3 + r.IntN(2))
				}
				want = append(want, added)
				if s.Lane(lane).Wants(added.key) {
					s.Lane(lane).Add(added.key, []byte(added.text))
				}
			}
			s.Settle()
		}
		for key, text := range s.All() {
			got = append(got, record{key, string(text)})
		}
		slices.SortStableFunc(want, func(a, b record) int { return cmp.Compare(a.key, b.key) })
		if c.keep > 0 {
			got, want = got[:c.keep], want[:c.keep]
		}
		if !slices.Equal(got, want) {
			t.Errorf("%+v: the records differ", c)
		}
		if spilled := budget.Spilled() > 0; spilled != (c.memory < 1<<30) {
			t.Errorf("%+v: %d bytes were spilled", c, budget.Spilled())
		}
		testkit.Check(t, s.Close())
		if left, _ := os.ReadDir(dir); len(left) > 0 || budget.Available() != free {
			t.Errorf("%+v: %v and %d bytes of the budget are left in use", c, left, free-budget.Available())
		}
	}
}
