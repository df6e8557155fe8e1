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

func TestEveryAnswerHasItsDefiningProperty(t *testing.T) {
	testkit.Seeds(t, 150, func(t *testing.T, seed int) {
		g, o := testgraph.Random(seed, 300).BuildWith(t, graph.Options{Duplicates: graph.KeepAll}), bsp.Seed(uint64(seed))
		set := testkit.Closing[*greedy.Set](t)
		testkit.Check(t, greedy.VerifyIndependentSet(g, set(greedy.IndependentSet(t.Context(), g, o))))
		testkit.Check(t, greedy.VerifyIndependentSet(g, set(greedy.DominatingSet(t.Context(), g, o))))
		testkit.Check(t, greedy.VerifyVertexCover(g, set(greedy.VertexCover(t.Context(), g, o))))
		testkit.Check(t, greedy.VerifyMatching(g, testkit.Closing[*bsp.Result[vertex.ID]](t)(greedy.Matching(t.Context(), g, o))))
	})
}

func TestACoverIsAtMostTwiceTheSmallest(t *testing.T) {
	testkit.Seeds(t, 100, func(t *testing.T, seed int) {
		spec := testgraph.Random(seed, 12)
		smallest := spec.N
		for members := range uint(1) << spec.N {
			if !slices.ContainsFunc(spec.Edges, func(e testgraph.Edge) bool { return members&(1<<e.From|1<<e.To) == 0 }) {
				smallest = min(smallest, bits.OnesCount(members))
			}
		}
		cover := testkit.Closing[*greedy.Set](t)(greedy.VertexCover(t.Context(), spec.Build(t)))
		if size := len(slices.Collect(cover.All())); size < smallest || size > 2*smallest {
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
			colors, err := greedy.Coloring(t.Context(), g, greedy.ColoringOptions{Interchange: i == 1})
			testkit.Check(t, err)
			testkit.Check(t, greedy.VerifyColoring(g, colors))
			last[i] = slices.Max(colors)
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
	set, path := testkit.Closing[*greedy.Set](t), testgraph.Path(50).Build(t)
	if members := slices.Collect(set(greedy.DominatingSet(t.Context(), star.Build(t))).All()); len(members) != 1 {
		t.Errorf("a star is dominated by %v", members)
	}
	first, second := set(greedy.IndependentSet(t.Context(), path, bsp.Seed(1))), set(greedy.IndependentSet(t.Context(), path, bsp.Seed(2)))
	if slices.Equal(slices.Collect(first.All()), slices.Collect(second.All())) {
		t.Error("two seeds give one set")
	}
}

func TestTheVerifiersCanFail(t *testing.T) {
	bare, path := testgraph.Spec{N: 4}.Build(t), testgraph.Path(4).Build(t)
	set := testkit.Closing[*greedy.Set](t)
	mates := testkit.Closing[*bsp.Result[vertex.ID]](t)
	testkit.Fails(t, greedy.VerifyIndependentSet(path, set(greedy.IndependentSet(t.Context(), bare))), "so is a neighbour")
	testkit.Fails(t, greedy.VerifyIndependentSet(bare, set(greedy.IndependentSet(t.Context(), path))), "nor any neighbour")
	testkit.Fails(t, greedy.VerifyVertexCover(path, set(greedy.VertexCover(t.Context(), bare))), "no end")
	testkit.Fails(t, greedy.VerifyMatching(path, mates(greedy.Matching(t.Context(), bare))), "both free")
	testkit.Fails(t, greedy.VerifyMatching(bare, mates(greedy.Matching(t.Context(), path))), "no neighbour")
	testkit.Fails(t, greedy.VerifyColoring(path, []uint32{0, 1, 1, 0}), "both have colour 1")
}
