package shared_test

import (
	"strconv"
	"strings"
	"testing"

	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/internal/base/mem"
	"github.com/pregel-go/pregel/internal/engine/core"
	"github.com/pregel-go/pregel/internal/engine/schedule"
	"github.com/pregel-go/pregel/internal/engine/shared"
	"github.com/pregel-go/pregel/internal/storage/csr"
	"github.com/pregel-go/pregel/internal/testing/testgraph"
	"github.com/pregel-go/pregel/internal/testing/testkit"
	"github.com/pregel-go/pregel/internal/testing/testrun"
)

// superstep has every vertex of a rank do something, on all the workers, and then commits.
func superstep(r *testrun.Run, state *shared.State, compute func(c *core.Context)) {
	r.Schedule.AllDue()
	r.Schedule.EachBlock(schedule.ParallelWork, schedule.Phase{Run: func(worker, block int) {
		c := &core.Context{Run: r.Run, Worker: worker, Rows: csr.NewCursor(r.Graph)}
		for c.ID = r.Graph.Layout.Starts[block]; c.ID < r.Graph.Layout.Starts[block+1]; c.ID++ {
			compute(c)
		}
		state.Leave(worker)
	}})
	state.Commit(r.Schedule, r.Cluster)
	r.Superstep++
}

// aloneAndOnRanks runs a test on a path of 1,000 vertices, in one process and on three ranks.
func aloneAndOnRanks(t *testing.T, test func(r *testrun.Run, state *shared.State)) {
	t.Helper()
	g := testgraph.Path(1000).Build(t)
	run := func(r *testrun.Run) {
		state := &shared.State{Run: r.Run}
		defer state.Release()
		test(r, state)
	}
	run(testrun.New(t, g))
	testrun.OnRanks(t, g, 3, run)
}

func TestAnAggregatorFoldsInOrderOfVertex(t *testing.T) {
	join := func(a, b string) string { return a + b }
	var want strings.Builder
	for v := range 1000 {
		want.WriteString(strconv.Itoa(v))
	}
	aloneAndOnRanks(t, func(r *testrun.Run, state *shared.State) {
		var a shared.Aggregator
		var total shared.Total[string]
		shared.InitAggregator(&a, state, &total, join)
		superstep(r, state, func(c *core.Context) { shared.Add(&a, c, strconv.Itoa(int(c.ID)), join) })
		if total.Value != want.String() {
			t.Errorf("the total is %s", total.Value)
		}
		superstep(r, state, func(*core.Context) {})
		if total.Any {
			t.Error("the total has outlived its superstep")
		}
	})
}

func TestAPostIsSeenByAllFromTheNextSuperstepOn(t *testing.T) {
	aloneAndOnRanks(t, func(r *testrun.Run, state *shared.State) {
		var board shared.Board
		shared.InitBoard[uint32](&board, state)
		state.Reserve(r.Share())
		for round := range uint32(3) {
			superstep(r, state, func(c *core.Context) {
				other := (c.ID + 500) % 1000
				if got := mem.Typed[uint32](board.Posted.Slice)[other]; got != round*other {
					t.Errorf("in round %d, vertex %d has posted %d", round, other, got)
				}
				shared.Post(&board, c, (round+1)*c.ID)
			})
		}
	})
}

func TestASetIsNamedByItsFirstVertex(t *testing.T) {
	aloneAndOnRanks(t, func(r *testrun.Run, state *shared.State) {
		var sets shared.Sets
		sets.Init(state)
		state.Reserve(r.Share())
		superstep(r, state, func(c *core.Context) { sets.Join(c, []uint32{(c.ID + 990) % 1000}) })
		superstep(r, state, func(c *core.Context) {
			if root := sets.Find(c.ID); root != c.ID%10 {
				t.Errorf("vertex %d is in the set of %d", c.ID, root)
			}
		})
		err := testrun.Caught(func() {
			superstep(r, state, func(c *core.Context) { sets.Join(c, []uint32{sets.Find(c.ID)}) })
		})
		testkit.Fails(t, err, "both Join and Find")
	})
}

func TestEdgeValuesLastThoughTheySpill(t *testing.T) {
	aloneAndOnRanks(t, func(r *testrun.Run, state *shared.State) {
		var values shared.EdgeValues
		shared.InitEdgeValues[int](&values, state)
		state.Allow(0)
		for round := range 3 {
			superstep(r, state, func(c *core.Context) {
				own := shared.EdgeValuesOf[int](&values, c)
				if len(own) != r.Public.Degree(graph.ID(c.ID), graph.Out) || own[0] != round*int(c.ID) {
					t.Errorf("in round %d, vertex %d has %v", round, c.ID, own)
				}
				own[0] += int(c.ID)
			})
		}
	})
}
