package kernel_test

import (
	"cmp"
	"maps"
	"math"
	"slices"
	"testing"

	"github.com/pregel-go/pregel/internal/base/bitset"
	"github.com/pregel-go/pregel/internal/base/mem"
	"github.com/pregel-go/pregel/internal/engine/kernel"
	"github.com/pregel-go/pregel/internal/storage/csr"
	"github.com/pregel-go/pregel/internal/testing/testkit"
)

type message = kernel.Message[float64]

func randomMessages(seed, most int, receivers uint32) []message {
	random := testkit.Rand(seed)
	messages := make([]message, random.IntN(most))
	for i := range messages {
		messages[i] = message{Value: float64(random.IntN(50)) / 7, To: random.Uint32N(receivers), From: uint32(i)}
	}
	return messages
}

func byReceiver(a, b message) int { return cmp.Compare(a.To, b.To) }

func TestSortingKeepsTheOrderOfEqualKeys(t *testing.T) {
	k := kernel.New(kernel.Combiner[float64]{}, nil, csr.WeightStats{})
	testkit.Seeds(t, 60, func(t *testing.T, seed int) {
		size := []uint32{1, 70, 1 << 12, 1 << 31}[seed%4]
		sent, sorter := randomMessages(seed, []int{20, 100, 5000}[seed%3], size), k.NewSorter()
		want := slices.SortedStableFunc(slices.Values(sent), byReceiver)
		sorted := sorter.ByReceiver(mem.SliceOf(slices.Clone(sent)), 0, size)
		if !slices.Equal(mem.Typed[message](sorted), want) {
			t.Fatal("the messages are not in order of receiver, and then of sender")
		}
		sorter.BySender(sorted)
		if !slices.Equal(mem.Typed[message](sorted), sent) {
			t.Error("the messages are not in order of sender again")
		}
	})
}

func TestFoldingAndReducingBothCombineFromTheLeft(t *testing.T) {
	const receivers = 200
	combiners := []kernel.Combiner[float64]{
		kernel.Sum[float64](), kernel.Min[float64](), kernel.Max[float64](), kernel.First[float64](),
		kernel.Improve[float64](), kernel.Func(func(a, b float64) float64 { return a/2 - b }),
		kernel.InPlace(func(merged, m *float64) { *merged = *merged*3 + *m }),
	}
	testkit.Seeds(t, 56, func(t *testing.T, seed int) {
		c, sent := combiners[seed%len(combiners)], randomMessages(seed, 600, receivers)
		k, want := kernel.New(c, nil, csr.WeightStats{}), map[uint32]float64{}
		for _, m := range sent {
			if before, found := want[m.To]; found {
				m.Value = c.Combine(before, m.Value)
			}
			want[m.To] = m.Value
		}
		in := kernel.Inbox{
			Values: k.Type.Make(receivers + 1), Origins: make([]kernel.Origin, receivers+1),
			Best: mem.SliceOf(slices.Repeat([]float64{math.Inf(1)}, receivers)),
		}
		k.Fold(&in, mem.SliceOf(sent), 0)
		folded, reduced := map[uint32]float64{}, map[uint32]float64{}
		for v := range bitset.Set(in.Has[:]).All() {
			folded[v] = mem.Typed[float64](in.Values)[v]
		}
		slices.SortStableFunc(sent, byReceiver)
		for _, m := range mem.Typed[message](k.Reduce(mem.SliceOf(sent))) {
			reduced[m.To] = m.Value
		}
		if !maps.Equal(folded, want) || !maps.Equal(reduced, want) {
			t.Errorf("folded %v\nreduced %v\nwant %v", folded, reduced, want)
		}
	})
}

func TestMessagesThatCannotTakeTheWeightsSayWhy(t *testing.T) {
	fractions, negative := csr.WeightStats{Fraction: true}, csr.WeightStats{Min: -1, Max: 5}
	testkit.Check(t, kernel.New(kernel.Combiner[float32]{}, nil, fractions).Unweighable[kernel.Plus])
	testkit.Check(t, kernel.New(kernel.Combiner[int8]{}, nil, negative).Unweighable[kernel.Times])
	testkit.Fails(t, kernel.New(kernel.Combiner[int]{}, nil, fractions).Unweighable[kernel.Plus], "cannot hold")
	testkit.Fails(t, kernel.New(kernel.Combiner[uint]{}, nil, negative).Unweighable[kernel.Plus], "cannot hold")
	testkit.Fails(t, kernel.New(kernel.Combiner[string]{}, nil, negative).Unweighable[kernel.Times], "TimesWeight")
}
