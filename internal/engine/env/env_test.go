package env_test

import (
	"maps"
	"strings"
	"testing"

	"github.com/pregel-go/pregel/internal/base/bitset"
	"github.com/pregel-go/pregel/internal/engine/env"
	"github.com/pregel-go/pregel/internal/testing/testgraph"
	"github.com/pregel-go/pregel/internal/testing/testkit"
	"github.com/pregel-go/pregel/internal/testing/testrun"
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
