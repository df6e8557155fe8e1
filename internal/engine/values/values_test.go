package values_test

import (
	"testing"

	"github.com/pregel-go/pregel/internal/base/mem"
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

func TestValuesSurviveInMemoryAndInScratchSpace(t *testing.T) {
	for seed := range 6 {
		keepsWhatIsWritten(t, seed, func(x int64) int64 { return 3*x + 1 })
		keepsWhatIsWritten(t, seed, func(s string) string { return s + "x" })
	}
}
