package locality_test

import (
	"context"
	"errors"
	"slices"
	"testing"

	"github.com/pregel-go/pregel/internal/base/fault"
	"github.com/pregel-go/pregel/internal/base/mem"
	"github.com/pregel-go/pregel/internal/base/opaque"
	"github.com/pregel-go/pregel/internal/storage/build"
	"github.com/pregel-go/pregel/internal/storage/csr"
	"github.com/pregel-go/pregel/internal/storage/locality"
	"github.com/pregel-go/pregel/internal/testing/testkit"
	"github.com/pregel-go/pregel/spill"
)

// scatteredCliques returns a graph of cliques whose members are far apart, and the clique of each vertex.
func scatteredCliques(t *testing.T, cliques, size int) (g *csr.Graph, cliqueOf []int) {
	t.Helper()
	in := testkit.Closing[*build.Input](t)(build.NewInput(spill.NewBudget(1<<30, t.TempDir())), nil)
	b := in.NewBatch()
	names := testkit.Rand(1).Perm(cliques * size)
	cliqueOf = make([]int, len(names))
	for i, v := range names {
		cliqueOf[v] = i / size
		for _, u := range names[i/size*size : i] {
			b.MakeRoom()
			b.Ends = append(b.Ends, uint64(v), uint64(u))
			b.Weights = append(b.Weights, 1)
		}
	}
	b.Flush()
	hidden, err := in.Build(t.Context(), build.Options{Directed: true, Duplicates: build.KeepAll})
	testkit.Check(t, err)
	return testkit.Closing[*csr.Graph](t)(opaque.Open(hidden), nil), cliqueOf
}

func TestEachCliqueBecomesConsecutive(t *testing.T) {
	const cliques, size = 60, 10
	g, cliqueOf := scatteredCliques(t, cliques, size)
	var arena mem.Arena
	defer arena.Free()
	order := locality.Order(t.Context(), g, &arena)
	if distinct := slices.Compact(slices.Sorted(slices.Values(order))); len(distinct) != cliques*size {
		t.Fatalf("the order has %d different vertices, want %d", len(distinct), cliques*size)
	}
	var visited []int
	for _, v := range order {
		visited = append(visited, cliqueOf[g.Names.Ordinal(v)])
	}
	if runs := len(slices.Compact(visited)); runs != cliques {
		t.Errorf("%d cliques lie in %d runs", cliques, runs)
	}
	if !slices.Equal(order, locality.Order(t.Context(), g, &arena)) {
		t.Error("a second call gives another order")
	}
}

func TestCancellingIsThrown(t *testing.T) {
	g, _ := scatteredCliques(t, 5, 10)
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	var err error
	func() {
		defer fault.Catch(&err)
		locality.Order(ctx, g, new(mem.Arena))
	}()
	if !errors.Is(err, context.Canceled) {
		t.Errorf("got %v, want the cancellation", err)
	}
}
