package values_test

import (
	"slices"
	"testing"

	"github.com/pregel-go/pregel/internal/base/mem"
	"github.com/pregel-go/pregel/internal/engine/kernel"
	"github.com/pregel-go/pregel/internal/engine/values"
	"github.com/pregel-go/pregel/internal/testing/testgraph"
	"github.com/pregel-go/pregel/internal/testing/testkit"
	"github.com/pregel-go/pregel/internal/testing/testrun"
)

// keepsWhatIsWritten changes random values, a few or many of a block at a time, and then reads them all.
func keepsWhatIsWritten[V comparable](t *testing.T, seed int, change func(V) V) {
	t.Helper()
	r, random := testrun.New(t, testgraph.Path(5000).Build(t)), testkit.Rand(seed)
	memory := []int64{0, 30 << 10, 1 << 30}[seed%3]
	store, want := values.New(r.Run, mem.TypeFor[V](), memory), make([]V, 5000)
	defer store.Free()
	for range 300 {
		block, worker := random.IntN(r.Graph.Blocks), random.IntN(r.Workers)
		first := r.Graph.Layout.Starts[block]
		var some []uint32
		for v := first; v < r.Graph.Layout.Starts[block+1]; v += 1 + random.Uint32N([]uint32{2, 500}[seed/3%2]) {
			some = append(some, v)
		}
		open := store.Open(worker, block)
		for _, v := range some {
			value := &mem.Typed[V](open)[v-first]
			*value, want[v] = change(*value), change(want[v])
		}
		store.Close(worker, block, open, len(some))
		store.Flush()
	}
	if spilled := store.Freeze() || store.Paged(); spilled != (memory < 1<<30) {
		t.Errorf("with %d bytes of memory, spilled is %v", memory, spilled)
	}
	for v := range uint32(5000) {
		if got := mem.Typed[V](store.At(v))[0]; got != want[v] {
			t.Fatalf("vertex %d has %v, want %v", v, got, want[v])
		}
	}
}

// Most vertices retire in their one call. The few that stay put their blocks in place, beside values in the log.
func TestLoggedValuesEndUpInTheArray(t *testing.T) {
	const n = 5000
	r, random := testrun.New(t, testgraph.Path(n).Build(t)), testkit.Rand(1)
	store, want, retired := values.New(r.Run, mem.TypeFor[[3]int32](), 0), make([][3]int32, n), make([]bool, n)
	defer store.Free()
	store.LogFinalValues(0)
	for range 600 {
		block, worker := random.IntN(r.Graph.Blocks), random.IntN(r.Workers)
		first, open := r.Graph.Layout.Starts[block], store.Open(worker, block)
		var calls []kernel.Call
		for v := first; v < r.Graph.Layout.Starts[block+1]; v += 1 + random.Uint32N(30) {
			if !retired[v] {
				retired[v] = random.IntN(200) > 0
				mem.Typed[[3]int32](open)[v-first][v%3] += int32(v)
				want[v][v%3] += int32(v)
				calls = append(calls, kernel.Call{ID: v, Vote: map[bool]kernel.Vote{true: kernel.Retire}[retired[v]]})
			}
		}
		store.Note(worker, first, calls)
		store.Close(worker, block, open, len(calls))
	}
	if store.Flat().Len() > 0 {
		t.Error("the array is offered while values are missing from it")
	}
	store.Freeze()
	if !slices.Equal(mem.Typed[[3]int32](store.Flat()), want) {
		t.Error("the values differ")
	}
}

func TestValuesSurviveInMemoryAndInScratchSpace(t *testing.T) {
	for seed := range 6 {
		keepsWhatIsWritten(t, seed, func(x int64) int64 { return 3*x + 1 })
		keepsWhatIsWritten(t, seed, func(s string) string { return s + "x" })
	}
}
