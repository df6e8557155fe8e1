// Package testrun sets up the parts of a run without the engine, so that each part can be tested alone.
package testrun

import (
	"sync"
	"testing"

	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/internal/base/fault"
	"github.com/pregel-go/pregel/internal/engine/activity"
	"github.com/pregel-go/pregel/internal/engine/env"
	"github.com/pregel-go/pregel/internal/engine/exchange"
	"github.com/pregel-go/pregel/internal/engine/schedule"
	"github.com/pregel-go/pregel/internal/storage/csr"
	"github.com/pregel-go/pregel/internal/testing/testgraph"
	"github.com/pregel-go/pregel/internal/testing/testkit"
	"github.com/pregel-go/pregel/spill"
)

// Workers is how many workers a run has.
const Workers = 3

// A Run is the parts that every other part of the engine is given. They are closed when the test ends.
type Run struct {
	*env.Run
	Public   *graph.Graph
	Schedule *schedule.Schedule
	Vertices *activity.Activity
	Cluster  *exchange.Cluster // nil unless the run was made by [OnRanks]
}

// Graph returns a random graph of up to 700 vertices, which is several blocks. For an odd seed it is stored, under
// a budget that spills all that it can.
func Graph(t *testing.T, seed int) *graph.Graph {
	t.Helper()
	o := graph.Options{Duplicates: graph.KeepAll}
	if seed%2 == 1 {
		o.Budget = spill.Always(t.TempDir())
	}
	return testgraph.Random(seed/2, 700).BuildWith(t, o)
}

// New returns a run on a graph, in one process.
func New(t *testing.T, g *graph.Graph) *Run {
	t.Helper()
	return join(t, g, nil)
}

func join(t *testing.T, g *graph.Graph, cluster *exchange.Cluster) *Run {
	r := &Run{Public: g, Cluster: cluster}
	r.Run = testkit.Closing[*env.Run](t)(env.New((*csr.Opaque)(g), g.Budget(), Workers), nil)
	if cluster != nil {
		cluster.Join(r.Run, env.Identity{})
		cluster.FindBorders(r.Run, false)
	}
	r.Schedule = schedule.New(t.Context(), r.Run)
	t.Cleanup(r.Schedule.Close)
	r.Vertices = activity.New(r.Run, r.Share())
	return r
}

// Share returns how much of an array by vertex should be in memory: all of it, unless the graph is stored.
func (r *Run) Share() env.Share {
	if r.Graph.Stored() {
		return 0
	}
	return env.Whole
}

// OnRanks calls body once for each of so many ranks, which are goroutines, and waits for them all.
func OnRanks(t *testing.T, g *graph.Graph, ranks int, body func(r *Run)) {
	t.Helper()
	var all sync.WaitGroup
	for _, x := range exchange.Local(ranks) {
		all.Go(func() {
			cluster := new(exchange.Cluster)
			cluster.Init(x)
			if err := cluster.Finish(Caught(func() { body(join(t, g, cluster)) })); err != nil {
				t.Error(err)
			}
		})
	}
	all.Wait()
}

// Caught returns the fault that a function throws, or nil.
func Caught(do func()) (err error) {
	defer fault.Catch(&err)
	do()
	return nil
}
