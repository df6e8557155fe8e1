package arcsort_test

import (
	"cmp"
	"math"
	"slices"
	"testing"

	"github.com/pregel-go/pregel/internal/base/mem"
	"github.com/pregel-go/pregel/internal/storage/arcsort"
	"github.com/pregel-go/pregel/internal/storage/shuffle"
	"github.com/pregel-go/pregel/internal/testing/testkit"
	"github.com/pregel-go/pregel/spill"
)

type arc = arcsort.Arc[mem.Tagged]

func compare(a, b arc) int {
	return cmp.Or(
		cmp.Compare(a.To, b.To), cmp.Compare(a.From, b.From),
		cmp.Compare(a.Value.Weight, b.Value.Weight), cmp.Compare(a.Value.Tag, b.Value.Tag))
}

func TestABinComesOutSortedWhateverTheBuffer(t *testing.T) {
	// Each shape gives how many different ends, weights and rows the arcs have.
	shapes := map[string][3]uint32{
		"scattered":       {math.MaxUint32, 100, 100},
		"dense":           {30, 100, 100},
		"parallel":        {1, 100, 100},
		"only rows vary":  {1, 1, 1000},
		"all arcs repeat": {1, 1, 1},
	}
	budget := spill.NewBudget(256<<20, t.TempDir())
	scratch := testkit.Closing[*spill.Scratch](t)(budget.NewScratch(), nil)
	for name, shape := range shapes {
		for _, buffer := range []int{20, 400, 10_000} {
			r := testkit.Rand(buffer)
			want := make([]arc, 3000)
			for i := range want {
				value := mem.Tagged{Weight: float64(r.Uint32N(shape[1])) - 49.5, Tag: uint64(r.Uint32N(shape[2]))}
				want[i] = arc{To: r.Uint32N(shape[0]), From: r.Uint32N(shape[0]), Value: value}
			}
			pool := shuffle.NewPool(shuffle.KindOf[mem.Tagged](), shuffle.Config{
				Budget: budget, Scratch: scratch, Workers: 1, Bins: 1, Memory: 64 << 20, MaxChunk: 1 << 10,
			})
			box := pool.NewBox(1, false)
			box.Lane(0).Append(0, arcsort.Records(pool, want))
			box.Settle()

			var got []arc
			sorter := arcsort.New(pool, 0, make([]arc, buffer), func() {})
			sorter.Drain(box, 0, func(part []arc) { got = append(got, part...) })
			slices.SortFunc(want, compare)
			if !slices.Equal(got, want) || box.Len(0) != 0 {
				t.Errorf("%s, in a buffer of %d: %d arcs came out, %d are left, and sorted is %v",
					name, buffer, len(got), box.Len(0), slices.IsSortedFunc(got, compare))
			}
			pool.Close()
		}
	}
}
