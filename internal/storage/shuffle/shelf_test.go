package shuffle_test

import (
	"strconv"
	"testing"

	"github.com/pregel-go/pregel/internal/base/mem"
	"github.com/pregel-go/pregel/internal/storage/shuffle"
	"github.com/pregel-go/pregel/internal/testing/testkit"
	"github.com/pregel-go/pregel/spill"
)

func TestSealedRecordsStayInMemoryWhileTheirBytesFit(t *testing.T) {
	const memory, bins = 8 << 20, 4
	budget, kind := spill.NewBudget(0, t.TempDir()), shuffle.KindOf[[]string]()
	scratch := testkit.Closing[*spill.Scratch](t)(budget.NewScratch(), nil)
	available := budget.Available()
	pool := shuffle.NewPool(kind, shuffle.Config{
		Budget: budget, Scratch: scratch, Workers: 2, Bins: bins, Memory: memory, MaxChunk: 4 << 10,
	})
	defer pool.Close()
	box := pool.NewBox(bins, true)
	// On the heap, 100,000 of these records would cost more than the memory, and sealed they need more than one
	// worker's share. The shelves must be used again, whether the box is cleared or its bins are emptied.
	for round, n := range []int{100_000, 100_000, 100_000, 250_000} {
		for i := range n {
			record := shuffle.Record[[]string]{Value: []string{"txn", strconv.Itoa(i)}, From: uint32(i)}
			box.Lane(0).Append(i%bins, mem.Untyped(kind.Type, []shuffle.Record[[]string]{record}))
		}
		box.Settle()
		if fits := n == 100_000; box.Spilled() == fits || (budget.Spilled() == 0) != fits || !box.Sealed(0) {
			t.Fatalf("in round %d, %d records spilled %d bytes", round, n, budget.Spilled())
		}
		for bin := range bins {
			next := bin
			box.EachInOrder(0, bin, func(records shuffle.Records) {
				for _, r := range mem.Typed[shuffle.Record[[]string]](records) {
					if int(r.From) != next || r.Value[1] != strconv.Itoa(next) {
						t.Fatalf("record %d is %v", next, r)
					}
					next += bins
				}
			})
			if next != n+bin {
				t.Fatalf("bin %d ends before record %d", bin, next)
			}
			if round == 1 {
				box.Lane(0).Empty(bin)
			}
		}
		if round != 1 {
			box.Clear()
		}
	}
	if charged := available - budget.Available(); charged > memory || charged < memory/3 {
		t.Errorf("the pool has charged %d bytes", charged)
	}
}
