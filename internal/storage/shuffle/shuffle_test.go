package shuffle_test

import (
	"cmp"
	"slices"
	"strconv"
	"testing"

	"github.com/pregel-go/pregel/internal/base/mem"
	"github.com/pregel-go/pregel/internal/storage/shuffle"
	"github.com/pregel-go/pregel/internal/testing/testkit"
	"github.com/pregel-go/pregel/spill"
)

func TestBinsKeepTheOrderOfSenders(t *testing.T) {
	testkit.Seeds(t, 8, func(t *testing.T, seed int) {
		checkOrder(t, seed, func(i int) int { return i })
		checkOrder(t, seed, strconv.Itoa)
	})
}

func checkOrder[T comparable](t *testing.T, seed int, value func(int) T) {
	t.Helper()
	const workers, bins = 3, 20
	r, budget := testkit.Rand(seed), spill.Always(t.TempDir())
	scratch := testkit.Closing[*spill.Scratch](t)(budget.NewScratch(), nil)
	roomy := seed%2 == 0
	pool := shuffle.NewPool(shuffle.KindOf[T](), shuffle.Config{
		Budget: budget, Scratch: scratch, Workers: workers, Bins: bins,
		Memory: map[bool]int64{true: 1 << 30}[roomy], MaxChunk: 200,
	})
	defer pool.Close()
	binOf := make([]uint32, bins)
	for i := range binOf {
		binOf[i] = uint32(i)
	}

	box, want, serial := pool.NewBox(bins, true), make([][]shuffle.Record[T], bins), 0
	for _, block := range r.Perm(30) { // as workers take blocks: in any order, but each whole
		lane := box.Lane(r.IntN(workers))
		for from := block * 10; from < block*10+10; from++ {
			for range r.IntN(40) {
				serial++
				record := shuffle.Record[T]{Value: value(serial), To: uint32(r.IntN(64 * bins)), From: uint32(from)}
				lane.Post(mem.SliceOf([]shuffle.Record[T]{record}), binOf)
				want[record.To/64] = append(want[record.To/64], record)
			}
		}
	}
	box.Settle()
	if box.Spilled() == roomy {
		t.Fatalf("spilled: %t", box.Spilled())
	}
	for bin := range bins {
		var got []shuffle.Record[T]
		box.EachInOrder(0, bin, func(records shuffle.Records) {
			got = append(got, mem.Typed[shuffle.Record[T]](records)...)
		})
		slices.SortStableFunc(want[bin], func(a, b shuffle.Record[T]) int { return cmp.Compare(a.From, b.From) })
		if !slices.Equal(got, want[bin]) || box.Len(bin) != int64(len(got)) {
			t.Fatalf("bin %d of length %d:\n%v\nwant\n%v", bin, box.Len(bin), got, want[bin])
		}
	}
	box.Clear()
	if box.Holds(0) || box.Spilled() {
		t.Error("a cleared box is not empty")
	}
}
