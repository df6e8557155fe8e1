package env_test

import (
	"maps"
	"strings"
	"testing"

	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/internal/base/bitset"
	"github.com/pregel-go/pregel/internal/base/mem"
	"github.com/pregel-go/pregel/internal/engine/env"
	"github.com/pregel-go/pregel/internal/testing/testgraph"
	"github.com/pregel-go/pregel/internal/testing/testkit"
	"github.com/pregel-go/pregel/internal/testing/testrun"
	"github.com/pregel-go/pregel/spill"
)

func TestRangesJoinAdjacentBlocks(t *testing.T) {
	r := testrun.New(t, testgraph.Path(5000).Build(t))
	starts, blocks := r.Graph.Layout.Starts, bitset.New(r.Graph.Blocks)
	blocks.AddRange(0, 2)
	blocks.Add(3)
	want := map[int]int{0: int(starts[2]), int(starts[3]): int(starts[4])}
	if got := maps.Collect(r.Ranges(blocks)); !maps.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
	if got := maps.Collect(r.Ranges(nil)); !maps.Equal(got, map[int]int{0: 5000}) {
		t.Errorf("all the blocks are %v", got)
	}
}

func TestABadOwnerAndABadVertexAreNamed(t *testing.T) {
	r := testrun.New(t, testgraph.Path(10).Build(t))
	r.Partitioner = func(block, _, _ int) int { return block }
	testkit.Fails(t, testrun.Caught(func() { r.Deal(3, 2) }), "block 2 to owner 2 of 2")
	testkit.Check(t, testrun.Caught(func() { r.CheckVertex(9, "") }))
	testkit.Fails(t, testrun.Caught(func() { r.CheckVertex(10, "it was given") }), "it was given ID 10", "0 to 9")
}

func TestIdentitiesNameTheProgramFirstAndTellLongTextsApart(t *testing.T) {
	a, b := env.Identity{"graph": "1", "program": "x"}, env.Identity{"graph": "2"}
	if name, own, other, _ := a.Difference(b); name != "program" || own != "x" || other != "(none)" {
		t.Errorf("the difference is in %s: %s and %s", name, own, other)
	}
	b = maps.Clone(a)
	if _, _, _, differ := a.Difference(b); differ {
		t.Error("a copy differs")
	}
	a.Set("start", strings.Repeat("v", 1000)+"1")
	b.Set("start", strings.Repeat("v", 1000)+"2")
	if name, own, _, _ := a.Difference(b); name != "start" || len(own) > 80 {
		t.Errorf("the difference is in %q: %s", name, own)
	}
}

func TestAnArrayThatDoesNotFitKeepsMuchOnlyIfThatPays(t *testing.T) {
	star := testgraph.Spec{N: 1000, Undirected: true}
	for v := 1; v < star.N; v++ {
		star.Edges = append(star.Edges, testgraph.Edge{To: v, Weight: 1})
	}
	even, skewed := testrun.New(t, testgraph.Path(1000).Build(t)), testrun.New(t, star.Build(t))
	for _, c := range []struct {
		run        *testrun.Run
		cost, want int64
	}{{even, 60, 60}, {even, 150, 100}, {even, 1000, 25}, {skewed, 1000, 100}} {
		if got := c.run.Allowance(c.cost, 100); got != c.want {
			t.Errorf("arrays of %d bytes get %d of 100, want %d", c.cost, got, c.want)
		}
	}
}

func TestOnlyWhatIsPagedCountsAsSpilled(t *testing.T) {
	g := testgraph.Path(100_000).BuildWith(t, graph.Options{Budget: spill.NewBudget(1<<30, t.TempDir())})
	r := testrun.New(t, g)
	whole, withPointers := r.NewArray(mem.TypeFor[int64](), env.Whole), r.NewArray(mem.TypeFor[string](), 0)
	if whole.Paged()+withPointers.Paged()+r.Budget.Spilled() != 0 {
		t.Error("an array that fits, or one with pointers, is paged")
	}
	paged := r.NewArray(mem.TypeFor[int64](), 0.25)
	if paged.Len() != 100_000 || paged.Paged() < 600_000 || r.Budget.Spilled() != paged.Paged() {
		t.Errorf("%d bytes are paged, and %d count as spilled", paged.Paged(), r.Budget.Spilled())
	}
}
