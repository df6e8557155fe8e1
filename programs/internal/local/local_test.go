package local_test

import (
	"errors"
	"maps"
	"math"
	"slices"
	"testing"

	"github.com/pregel-go/pregel/bsp"
	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/internal/testing/testgraph"
	"github.com/pregel-go/pregel/internal/testing/testkit"
	"github.com/pregel-go/pregel/programs/internal/local"
	"github.com/pregel-go/pregel/programs/internal/serial"
	"github.com/pregel-go/pregel/spill"
	"github.com/pregel-go/pregel/vertex"
)

func copyOf(t *testing.T, g *graph.Graph, along graph.Direction) (*spill.Arena, *local.Graph) {
	t.Helper()
	arena := testkit.Closing[*spill.Arena](t)(g.Budget().NewArena(), nil)
	rows, err := local.Copy(t.Context(), arena, g, along, true)
	testkit.Check(t, err)
	return arena, rows
}

func TestOneSearchServesOneSourceAfterAnother(t *testing.T) {
	testkit.Seeds(t, 48, func(t *testing.T, seed int) {
		g, along := testgraph.Random(seed, 50).Build(t), []graph.Direction{graph.Out, graph.In}[seed%7/4]
		arena, rows := copyOf(t, g, along)
		search := local.NewSearches(arena, rows, bsp.SettingOf(g), 0)[0]
		for source := range g.All() {
			search.From(source)
			want := serial.Distances(g, source, along)
			var inOrder []float64
			for _, v := range search.Order {
				inOrder = append(inOrder, want[v])
			}
			finite := slices.DeleteFunc(slices.Sorted(slices.Values(want)), func(d float64) bool {
				return math.IsInf(d, 1)
			})
			if !slices.Equal(search.Distance, want) || !slices.Equal(inOrder, finite) {
				t.Fatalf("from %d, the distances are %v, not %v, in the order %v",
					source, search.Distance, want, search.Order)
			}
		}
	})
}

// weightsBetween adds up the arcs between each two different groups.
func weightsBetween(g *local.Graph, group func(vertex.ID) vertex.ID) (weights map[[2]vertex.ID]float64) {
	weights = map[[2]vertex.ID]float64{}
	for v := range vertex.ID(g.Vertices()) {
		for i, u := range g.Row(v) {
			if group(u) != group(v) {
				weights[[2]vertex.ID{group(v), group(u)}] += g.Weight(g.First[v] + i)
			}
		}
	}
	return weights
}

func TestContractingAddsUpTheArcsBetweenGroups(t *testing.T) {
	testkit.Seeds(t, 48, func(t *testing.T, seed int) {
		random := testkit.Rand(seed)
		arena, g := copyOf(t, testgraph.Random(seed, 80).Build(t), graph.Out)
		contractor := local.NewContractor(arena, g.Vertices())
		for groups := g.Vertices() / 2; groups > 0; groups /= 2 {
			group := make([]vertex.ID, g.Vertices())
			for v := range group {
				group[v] = vertex.ID(random.IntN(groups))
			}
			want := weightsBetween(g, func(v vertex.ID) vertex.ID { return group[v] })
			g = contractor.Contract(g, group, groups)
			got := weightsBetween(g, func(v vertex.ID) vertex.ID { return v })
			if g.Vertices() != groups || len(g.Targets) != len(want) || !maps.Equal(got, want) {
				t.Fatalf("%d groups have the arcs %v, not %v", groups, got, want)
			}
		}
	})
}

func TestTasksAreMergedInOrderUntilOneFails(t *testing.T) {
	trouble := errors.New("trouble")
	for _, failing := range []int{-1, 40} {
		var merged []int
		latest := make([]int, 4) // the task that each worker did last
		err := local.InOrder(t.Context(), len(latest), 100, func(worker, task int) error {
			latest[worker] = task
			if task == failing {
				return trouble
			}
			return nil
		}, func(worker, _ int) error {
			merged = append(merged, latest[worker])
			return nil
		})
		for i, task := range merged {
			if task != i {
				t.Fatalf("the order is %v", merged)
			}
		}
		complete := err == nil && len(merged) == 100
		stopped := errors.Is(err, trouble) && len(merged) <= failing
		if failing < 0 && !complete || failing >= 0 && !stopped {
			t.Errorf("%d tasks were merged, with the error %v", len(merged), err)
		}
	}
}

func TestASmallGraphIsSerialUnlessTheVertexProgramIsPreferred(t *testing.T) {
	g := testgraph.Path(5).Build(t)
	for i, choice := range []local.Choice{{}, {VertexProgram: true}, {VertexIsFaster: func() bool { return true }}} {
		if isSerial, err := choice.Serial(g, nil); isSerial != (i == 0) || err != nil {
			t.Errorf("choice %d: serial is %t (%v)", i, isSerial, err)
		}
	}
}
