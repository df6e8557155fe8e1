package bsp_test

import (
	"errors"
	"math"
	"slices"
	"testing"

	"github.com/pregel-go/pregel/bsp"
	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/internal/testing/testgraph"
	"github.com/pregel-go/pregel/internal/testing/testkit"
	"github.com/pregel-go/pregel/spill"
	"github.com/pregel-go/pregel/vertex"
)

// diary is a search by weight that notes everything a program can see.
type diary struct {
	Width     float64
	Direction graph.Direction
	Descend   bool
}

func (diary) Combiner() vertex.Combiner[float64] { return vertex.Improving[float64]() }
func (diary) BucketsAscend() bool                { return true }

func (d diary) Bucket(distance float64) int {
	if d.Descend && distance > 400 {
		return 0
	}
	return int(distance / d.Width)
}

func (d diary) Compute(v *vertex.Vertex[uint64, float64], messages []float64) {
	for _, seen := range []uint64{math.Float64bits(messages[0]), uint64(v.Sender()), uint64(v.Superstep())} {
		*v.Value() = *v.Value()*1099511628211 + seen
	}
	v.BroadcastPlusWeight(d.Direction, messages[0])
	v.VoteToHalt()
}

func (d diary) run(t *testing.T, g *graph.Graph, options ...bsp.Option) (values []uint64, err error) {
	t.Helper()
	result, err := bsp.Run(t.Context(), g, d, bsp.Start(0, 0.0), bsp.Options(options...))
	if err != nil {
		return nil, err
	}
	for _, value := range result.All() {
		values = append(values, value)
	}
	return values, result.Close()
}

func tangle(seed int) testgraph.Spec {
	r := testkit.Rand(seed)
	spec, scale := testgraph.Spec{N: 200 + r.IntN(300), Undirected: seed%2 == 0}, []float64{1, 0.1, 30}[seed%3]
	for range 16 * spec.N {
		spec.Edges = append(spec.Edges, testgraph.Edge{
			From:   r.IntN(1 + r.IntN(spec.N)),
			To:     r.IntN(spec.N),
			Weight: scale * float64(r.IntN(60)),
		})
	}
	return spec
}

// A graph that is built under spill.Always acts as if the page cache could not hold it.
func TestPuttingHeavyEdgesOffChangesNothing(t *testing.T) {
	testkit.Seeds(t, 12, func(t *testing.T, seed int) {
		spec := tangle(seed)
		memory, stored := spec.Build(t), spec.BuildWith(t, graph.Options{Budget: spill.Always(t.TempDir())})
		program := diary{
			Width:     memory.Info().MaxWeight / 40,
			Direction: []graph.Direction{graph.Out, graph.Out, graph.In, graph.Both}[seed/2%4],
		}
		want, err := program.run(t, memory)
		testkit.Check(t, err)
		got, err := program.run(t, stored, bsp.Workers(1+seed%3))
		testkit.Check(t, err)
		if !slices.Equal(got, want) {
			t.Fatal("the values differ")
		}

		dir := t.TempDir()
		c := open(t, dir, resume)
		_, err = program.run(t, stored, bsp.Checkpoint(c), bsp.Observe(func(s bsp.Step) {
			if s.Superstep == 3+seed%4 {
				c.Suspend()
			}
		}))
		if !errors.Is(err, bsp.ErrSuspended) {
			t.Fatalf("suspending gives %v", err)
		}
		got, err = program.run(t, memory, bsp.Checkpoint(open(t, dir, resume)))
		testkit.Check(t, err)
		if !slices.Equal(got, want) {
			t.Fatal("after resuming, the values differ")
		}
	})
}

func TestBucketsThatDoNotAscendAreNoticed(t *testing.T) {
	stored := tangle(2).BuildWith(t, graph.Options{Budget: spill.Always(t.TempDir())})
	_, err := diary{Width: 30, Direction: graph.Out, Descend: true}.run(t, stored)
	testkit.Fails(t, err, "buckets ascend")
}
