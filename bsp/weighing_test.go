package bsp_test

import (
	"cmp"
	"testing"

	"github.com/pregel-go/pregel/bsp"
	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/internal/testing/testgraph"
	"github.com/pregel-go/pregel/internal/testing/testkit"
	"github.com/pregel-go/pregel/spill"
	"github.com/pregel-go/pregel/vertex"
)

// The sums that are pulled have a loop for each width of weight, and take arcs four at a time.
func TestPulledSumsAreThePushedOnesToTheLastBit(t *testing.T) {
	for _, unit := range []float64{0, 1, 300, 0.25, 0.1} { // no weights, and each way to store them
		r, spec := testkit.Rand(int(100*unit)), testgraph.Spec{N: 3000}
		for to := range spec.N {
			for range r.IntN(1 + to%12) {
				spec.Edges = append(spec.Edges, testgraph.Edge{
					From: r.IntN(spec.N), To: to, Weight: cmp.Or(unit*float64(r.IntN(200)), 1),
				})
			}
		}
		program := adding{compute: func(v *vertex.Vertex[float64, float64], messages []float64) {
			*v.Value() = float64(len(messages))
			if len(messages) > 0 {
				*v.Value() += messages[0]
			}
			if v.Superstep() == 4 {
				v.VoteToHalt()
				return
			}
			v.BroadcastTimesWeight(graph.Out, *v.Value()+v.Rand().Float64())
			if v.Superstep()%2 == 0 {
				v.Broadcast(v.Rand().Float64())
			}
		}}
		requirePulledAsPushed(t, spec, program)
	}
}

// The rows of retired vertices are left unread in a store, and what lies in their place may be no vertex.
func TestPullingFromAllSkipsTheRetired(t *testing.T) {
	r, spec := testkit.Rand(1), testgraph.Spec{N: 4096}
	for to := range spec.N {
		for range 60 + r.IntN(8) {
			spec.Edges = append(spec.Edges, testgraph.Edge{From: 2 * r.IntN(spec.N/2), To: to, Weight: 1})
		}
	}
	for i := range spec.Edges { // so that the order by degree mixes those that send with those that do not
		spec.Edges[i].From = (spec.Edges[i].From + 2*i) % spec.N
	}
	requirePulledAsPushed(t, spec, adding{compute: func(v *vertex.Vertex[float64, float64], messages []float64) {
		for _, m := range messages {
			*v.Value() += m
		}
		if v.Degree(graph.Out) == 0 || v.Superstep() == 2 {
			v.Retire()
		} else {
			v.Broadcast(v.Rand().Float64())
		}
	}})
}

type adding struct {
	compute func(*vertex.Vertex[float64, float64], []float64)
}

func (adding) Combiner() vertex.Combiner[float64] { return vertex.Sum[float64]() }

func (s adding) Compute(v *vertex.Vertex[float64, float64], messages []float64) {
	s.compute(v, messages)
}

func requirePulledAsPushed(t *testing.T, spec testgraph.Spec, program adding) {
	t.Helper()
	want := mustRun(t, spec.Build(t), program, bsp.Deliver(bsp.Push))
	for _, options := range []graph.Options{{}, {Budget: spill.Always(t.TempDir())}} {
		for v, got := range mustRun(t, spec.BuildWith(t, options), program, bsp.Deliver(bsp.Pull)).All() {
			if got != want.Value(v) {
				t.Fatalf("vertex %d has %v, and by pushing %v", v, got, want.Value(v))
			}
		}
	}
}
