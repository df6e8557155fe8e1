package mutation_test

import (
	"math"
	"slices"
	"testing"

	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/internal/engine/activity"
	"github.com/pregel-go/pregel/internal/engine/env"
	"github.com/pregel-go/pregel/internal/engine/mutation"
	"github.com/pregel-go/pregel/internal/engine/schedule"
	"github.com/pregel-go/pregel/internal/storage/csr"
	"github.com/pregel-go/pregel/internal/testing/testgraph"
	"github.com/pregel-go/pregel/internal/testing/testkit"
	"github.com/pregel-go/pregel/internal/testing/testrun"
)

// edit makes some requests on a path of 200 vertices and one spare vertex, and returns the editor and the rows.
func edit(t *testing.T, request func(e *mutation.Editor)) (*mutation.Editor, func(v uint32) []uint32) {
	t.Helper()
	g := testgraph.Path(200).Build(t)
	r, e := testkit.Closing[*env.Run](t)(env.New((*csr.Opaque)(g), g.Budget(), 2), nil), new(mutation.Editor)
	e.Init(r, 1)
	t.Cleanup(e.Release)
	workers := schedule.New(t.Context(), r)
	defer workers.Close()
	e.Reserve(env.Whole)
	e.Allow(1 << 20)
	request(e)
	if !e.Pending() {
		t.Fatal("no edit is pending")
	}
	e.Apply(workers, activity.New(r, env.Whole))
	if e.Pending() || g.Degree(100, graph.Out) != 2 {
		t.Error("edits are still pending, or the loaded graph has changed")
	}
	return e, func(v uint32) []uint32 {
		rows := csr.NewCursor(r.Graph)
		return rows.Neighbors(v, uint8(graph.Out))
	}
}

func TestEditsApplyInTheirOrderWhateverTheOrderOfTheRequests(t *testing.T) {
	e, neighbors := edit(t, func(e *mutation.Editor) {
		spare := e.Spare(0)
		e.Request(0, mutation.AddEdge, spare, 5, 1)
		e.Request(1, mutation.AddVertex, spare, spare, 0)
		e.Request(0, mutation.AddEdge, 100, 7, 1) // This one is dropped, as its vertex is absent by then.
		e.Request(1, mutation.RemoveVertex, 100, 100, 0)
		e.Request(0, mutation.AddEdge, 20, 21, 2)
		e.Request(1, mutation.RemoveEdge, 20, 21, 0)
		e.Request(1, mutation.RemoveEdge, 31, 30, 0)
	})
	for v, want := range map[uint32][]uint32{
		5: {4, 6, 200}, 200: {5}, 7: {6, 8}, 99: {98}, 100: {}, 101: {102}, 20: {19, 21}, 30: {29}, 31: {32},
	} {
		if got := neighbors(v); !slices.Equal(got, want) {
			t.Errorf("vertex %d has the neighbours %v, want %v", v, got, want)
		}
	}
	if absent := slices.Collect(e.Absent.All()); !slices.Equal(absent, []uint32{100}) {
		t.Errorf("%v are absent", absent)
	}
}

func TestImpossibleEditsAreRefused(t *testing.T) {
	edit(t, func(e *mutation.Editor) {
		testkit.Fails(t, testrun.Caught(func() { e.Spare(1) }), "no spare vertex 1")
		testkit.Fails(t, testrun.Caught(func() { e.Request(0, mutation.AddEdge, 0, 201, 1) }), "ID 201")
		testkit.Fails(t, testrun.Caught(func() { e.Request(0, mutation.AddEdge, 0, 1, math.NaN()) }), "finite")
		e.Expect()
	})
}
