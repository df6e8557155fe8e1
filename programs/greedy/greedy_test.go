package greedy_test

import (
	"math/bits"
	"slices"
	"testing"

	"github.com/pregel-go/pregel/bsp"
	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/internal/testing/testgraph"
	"github.com/pregel-go/pregel/internal/testing/testkit"
	"github.com/pregel-go/pregel/programs/greedy"
	"github.com/pregel-go/pregel/vertex"
)

// membersOf lists the members of a set.
func membersOf(set *bsp.Result[bool]) (members []vertex.ID) {
	for v, member := range set.All() {
		if member {
			members = append(members, v)
		}
	}
	return members
}

func TestEveryAnswerHasItsDefiningProperty(t *testing.T) {
	testkit.Seeds(t, 150, func(t *testing.T, seed int) {
		g := testgraph.Random(seed, 300).BuildWith(t, graph.Options{Duplicates: graph.KeepAll})
		o := bsp.Seed(uint64(seed))
		set := testkit.Closing[*bsp.Result[bool]](t)
		testkit.Check(t, greedy.VerifyIndependentSetResult(g, set(greedy.IndependentSetResult(t.Context(), g, o))))
		testkit.Check(t, greedy.VerifyIndependentSetResult(g, set(greedy.DominatingSetResult(t.Context(), g, o))))
		testkit.Check(t, greedy.VerifyVertexCoverResult(g, set(greedy.VertexCoverResult(t.Context(), g, o))))
		mates := testkit.Closing[*bsp.Result[vertex.ID]](t)(greedy.Matching(t.Context(), g, o))
		testkit.Check(t, greedy.VerifyMatching(g, mates))
	})
}

func TestACoverIsAtMostTwiceTheSmallest(t *testing.T) {
	testkit.Seeds(t, 100, func(t *testing.T, seed int) {
		spec := testgraph.Random(seed, 12)
		smallest := spec.N
		for members := range uint(1) << spec.N {
			uncovered := func(e testgraph.Edge) bool { return members&(1<<e.From|1<<e.To) == 0 }
			if !slices.ContainsFunc(spec.Edges, uncovered) {
				smallest = min(smallest, bits.OnesCount(members))
			}
		}
		cover := testkit.Closing[*bsp.Result[bool]](t)(greedy.VertexCoverResult(t.Context(), spec.Build(t)))
		if size := len(membersOf(cover)); size < smallest || size > 2*smallest {
			t.Errorf("%d vertices, where %d are enough", size, smallest)
		}
	})
}

func TestInterchangeSavesColorsAndNeverCostsAny(t *testing.T) {
	saved := uint32(0)
	testkit.Seeds(t, 90, func(t *testing.T, seed int) {
		g := testgraph.Random(seed, 200).Build(t)
		var last [2]uint32
		for i := range last {
			colors, err := greedy.ColoringResult(t.Context(), g, greedy.ColoringOptions{Interchange: i == 1})
			testkit.Check(t, err)
			testkit.Check(t, greedy.VerifyColoringResult(g, colors))
			for _, color := range colors.All() {
				last[i] = max(last[i], color)
			}
			testkit.Check(t, colors.Close())
		}
		if last[1] > last[0] || int64(last[0]) > g.Info().MaxDegree {
			t.Fatalf("the last colours are %v", last)
		}
		saved += last[0] - last[1]
	})
	if int(saved) < testkit.Rounds(10) {
		t.Errorf("only %d colours were saved", saved)
	}
}

func TestHubsComeFirstAndSeedsMatter(t *testing.T) {
	star := testgraph.Spec{N: 50}
	for v := range 49 {
		star.Edges = append(star.Edges, testgraph.Edge{From: v, To: 49, Weight: 1})
	}
	set, path := testkit.Closing[*bsp.Result[bool]](t), testgraph.Path(50).Build(t)
	if members := membersOf(set(greedy.DominatingSetResult(t.Context(), star.Build(t)))); len(members) != 1 {
		t.Errorf("a star is dominated by %v", members)
	}
	first := set(greedy.IndependentSetResult(t.Context(), path, bsp.Seed(1)))
	second := set(greedy.IndependentSetResult(t.Context(), path, bsp.Seed(2)))
	if slices.Equal(membersOf(first), membersOf(second)) {
		t.Error("two seeds give one set")
	}
}

func TestTheVerifiersCanFail(t *testing.T) {
	bare, path := testgraph.Spec{N: 4}.Build(t), testgraph.Path(4).Build(t)
	set := testkit.Closing[*bsp.Result[bool]](t)
	mates := testkit.Closing[*bsp.Result[vertex.ID]](t)
	ofBare := set(greedy.IndependentSetResult(t.Context(), bare))
	ofPath := set(greedy.IndependentSetResult(t.Context(), path))
	testkit.Fails(t, greedy.VerifyIndependentSetResult(path, ofBare), "so is a neighbour")
	testkit.Fails(t, greedy.VerifyIndependentSetResult(bare, ofPath), "nor any neighbour")
	testkit.Fails(t, greedy.VerifyVertexCoverResult(path, set(greedy.VertexCoverResult(t.Context(), bare))), "no end")
	testkit.Fails(t, greedy.VerifyMatching(path, mates(greedy.Matching(t.Context(), bare))), "both free")
	testkit.Fails(t, greedy.VerifyMatching(bare, mates(greedy.Matching(t.Context(), path))), "no neighbour")
	colors := bsp.NewResult(path, func(v vertex.ID) uint32 { return []uint32{0, 1, 1, 0}[v] }, nil)
	testkit.Fails(t, greedy.VerifyColoringResult(path, colors), "both have colour 1")
}
