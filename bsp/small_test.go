package bsp_test

import (
	"fmt"
	"maps"
	"slices"
	"testing"

	"github.com/pregel-go/pregel/bsp"
	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/internal/testing/testgraph"
	"github.com/pregel-go/pregel/internal/testing/testkit"
	"github.com/pregel-go/pregel/vertex"
)

// nearby is a search by weight that stops early, and leaves something in every array that a run has.
type nearby struct {
	supersteps int
	board      *vertex.Board[int64]
}

func (p *nearby) Setup(s *vertex.Setup)              { p.board = vertex.NewBoard[int64](s) }
func (p *nearby) Combiner() vertex.Combiner[float64] { return vertex.Improving[float64]() }
func (p *nearby) Bucket(distance float64) int        { return int(distance) / 4 }

func (p *nearby) Compute(v *vertex.Vertex[float64, float64], messages []float64) {
	for _, m := range messages {
		*v.Value() += 1 + m + float64(p.board.Read(v.Sender()))
		v.BroadcastPlusWeight(graph.Out, m)
	}
	p.board.Post(v, p.board.Read(v.ID())+1)
	if v.ID()%5 == 0 {
		v.Retire()
	} else if v.ID()%5 > 1 {
		v.VoteToHalt()
	}
}

func (p *nearby) Master(m *vertex.Master) {
	if m.Superstep() == p.supersteps {
		m.Wake(0)
		m.Stop()
	}
}

// Runs hand their arrays on, and a small one wipes only what it has touched.
func TestARunLeavesNothingForTheNext(t *testing.T) {
	const n = 600_000 // so that the bitmaps too are handed on
	spec, r := testgraph.Spec{N: n, Undirected: true}, testkit.Rand(1)
	for v := range 3000 {
		spec.Edges = append(spec.Edges,
			testgraph.Edge{From: v, To: v + 1, Weight: float64(r.IntN(9))},
			testgraph.Edge{From: v, To: v + 100, Weight: float64(r.IntN(9))})
	}
	g := spec.Build(t)
	search := func(source, supersteps int, options ...bsp.Option) (reached map[vertex.ID]float64) {
		result, err := bsp.Run(t.Context(), g, &nearby{supersteps: supersteps}, bsp.Start(g.AtOrdinal(source), 0.0),
			bsp.Options(options...))
		testkit.Check(t, err)
		defer func() { testkit.Check(t, result.Close()) }()
		return maps.Collect(result.Reached())
	}
	ones := bsp.Initial(func(vertex.ID) float64 { return 1 })
	for range 12 {
		source, supersteps := 1000+r.IntN(30), r.IntN(40)
		search(source, 0, bsp.Wake(slices.Collect(g.All())...)) // which leaves all to be cleared
		want := search(source, supersteps)
		search(1000+r.IntN(30), r.IntN(40), []bsp.Option{{}, ones}[r.IntN(2)])
		if got := search(source, supersteps); !maps.Equal(got, want) {
			t.Fatalf("from %d: after another small run, the %d vertices reached are not the %d as before",
				source, len(got), len(want))
		}
	}
}

func TestReachedIsTheVisitedPartOfAll(t *testing.T) {
	testkit.Seeds(t, 48, func(t *testing.T, seed int) {
		g := testgraph.Random(seed, 20_000).Build(t)
		result := mustRun(t, g, &nearby{supersteps: seed % 9 * seed}, bsp.Start(0, 0.0))
		var got, want []string
		for v, value := range result.All() {
			if result.Visited(v) {
				want = append(want, fmt.Sprint(v, value))
			}
		}
		for v, value := range result.Reached() {
			got = append(got, fmt.Sprint(v, value))
		}
		if len(want) == 0 || !slices.Equal(got, want) {
			t.Errorf("Reached yields %d vertices, which are not the %d visited ones in order", len(got), len(want))
		}
	})
}
