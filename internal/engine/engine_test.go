package engine_test

import (
	"errors"
	"fmt"
	"slices"
	"testing"

	"github.com/pregel-go/pregel/internal/base/mem"
	"github.com/pregel-go/pregel/internal/engine"
	"github.com/pregel-go/pregel/internal/testing/testgraph"
	"github.com/pregel-go/pregel/internal/testing/testkit"
	"github.com/pregel-go/pregel/partitioner"
	"github.com/pregel-go/pregel/vertex"
)

// A relayRace passes a count down a path, and notes the order in which the engine calls its parts.
type relayRace struct {
	Failing bool
	events  []string
}

func (p *relayRace) Setup(*vertex.Setup) { p.events = append(p.events, "setup") }

func (p *relayRace) Master(*vertex.Master) { p.events = append(p.events, "master") }

func (p *relayRace) Compute(v *vertex.Vertex[int, int], counts []int) {
	if p.Failing && v.Superstep() == 1 {
		panic("dropped")
	}
	p.events = append(p.events, fmt.Sprint("compute ", v.ID()))
	*v.Value() = counts[0]
	v.Broadcast(counts[0] + 1)
	v.Retire()
}

func run(t *testing.T, p *relayRace, maxSupersteps int) (*engine.Result, error) {
	t.Helper()
	observe := func(s engine.Step) {
		p.events = append(p.events, fmt.Sprint("step ", s.Superstep, " sent ", s.Messages))
	}
	return engine.Run(t.Context(), testgraph.Path(2).Build(t), engine.Bind[int, int](p), &engine.Config{
		Workers: 1, Partitioner: partitioner.Range, MaxSupersteps: maxSupersteps,
		Chosen: true, Starts: []engine.Start{{To: 0, Message: 5}}, Observers: []func(engine.Step){observe},
		Panicked: func(name string, superstep int, value any, _ []byte) error {
			return fmt.Errorf("%v by %s in %d", value, name, superstep)
		},
	})
}

func TestASuperstepComputesThenAsksTheMasterThenReports(t *testing.T) {
	var p relayRace
	result := testkit.Closing[*engine.Result](t)(run(t, &p, 0))
	want := []string{
		"setup", "compute 0", "master", "step 0 sent 1",
		"compute 1", "master", "step 1 sent 1",
		"master", "step 2 sent 0",
	}
	if !slices.Equal(p.events, want) {
		t.Errorf("the events were %q", p.events)
	}
	if last := mem.Typed[int](result.Values.At(1))[0]; last != 6 || result.Supersteps != 3 || result.Messages != 2 {
		t.Errorf("the last vertex has %d, after %d supersteps", last, result.Supersteps)
	}
}

func TestAPanicAndTheLimitOfSuperstepsAreErrors(t *testing.T) {
	_, err := run(t, &relayRace{Failing: true}, 0)
	testkit.Fails(t, err, "dropped by 1 in 1")
	if _, err := run(t, new(relayRace), 1); !errors.Is(err, engine.ErrMaxSupersteps) {
		t.Errorf("the error is %v", err)
	}
}
