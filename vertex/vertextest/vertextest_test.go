package vertextest_test

import (
	"fmt"
	"maps"
	"reflect"
	"runtime"
	"strings"
	"testing"
	"time"

	"github.com/pregel-go/pregel/bsp"
	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/vertex"
	"github.com/pregel-go/pregel/vertex/vertextest"
)

// nearest is shortest paths, with a count of the calls.
type nearest struct{ calls *vertex.Aggregator[int] }

func (p *nearest) Setup(s *vertex.Setup) { p.calls = vertex.NewAggregator(s, vertex.Sum[int]()) }

func (p *nearest) Combiner() vertex.Combiner[float64] { return vertex.Improving[float64]() }

func (p *nearest) Compute(v *vertex.Vertex[string, float64], messages []float64) {
	*v.Value() = fmt.Sprint(messages[0], " by ", v.Graph().Name(v.Sender()))
	v.BroadcastPlusWeight(graph.Out, messages[0])
	p.calls.Add(v, 1)
	v.VoteToHalt()
}

func TestComputeShowsOneCall(t *testing.T) {
	p := new(nearest)
	got := vertextest.Compute(t, vertextest.Directed(t, "a b 2.5, b c 1\nb d 4, e"), p,
		vertextest.Given[string, float64]{Vertex: "b", Sender: "a", Messages: []float64{2.5}})
	want := vertextest.Outcome[string, float64]{
		Value: "2.5 by a", Sent: map[string][]float64{"c": {3.5}, "d": {6.5}}, Halted: true,
	}
	if !reflect.DeepEqual(got, want) || p.calls.Value() != 1 {
		t.Errorf("got %+v and %d calls", got, p.calls.Value())
	}
}

func TestCheckReturnsTheValuesOfASoundProgram(t *testing.T) {
	g := vertextest.Undirected(t, "1 2 5, 1 10 1, 10 2 1, 7")
	got := vertextest.Check(t, g, new(nearest), bsp.Start(vertextest.ID(t, g, "1"), 0.0))
	if want := map[string]string{"1": "0 by 1", "2": "2 by 10", "7": "", "10": "1 by 1"}; !maps.Equal(got, want) {
		t.Errorf("got %v", got)
	}
}

// gossip has every vertex tell its neighbours a number, three times.
type gossip struct {
	combiner vertex.Combiner[float64]
	number   func(*gossip) float64
	count    float64
}

func (p *gossip) Combiner() vertex.Combiner[float64] { return p.combiner }

func (p *gossip) Compute(v *vertex.Vertex[float64, float64], _ []float64) {
	*v.Value() = p.number(p) + float64(v.ID())
	if v.Superstep() < 3 {
		v.Broadcast(*v.Value())
	}
	v.VoteToHalt()
}

// A witness records the failure of a test instead of failing it.
type witness struct {
	testing.TB
	failure string
}

func (w *witness) Fatal(args ...any) { w.Fatalf("%s", fmt.Sprint(args...)) }

func (w *witness) Fatalf(format string, args ...any) {
	w.failure = fmt.Sprintf(format, args...)
	runtime.Goexit()
}

func failureOf[V, M any](t *testing.T, g *graph.Graph, program vertex.Program[V, M]) string {
	w, done := &witness{TB: t}, make(chan struct{})
	go func() {
		defer close(done)
		vertextest.Check(w, g, program)
	}()
	<-done
	return w.failure
}

func TestCheckNamesWhatIsWrong(t *testing.T) {
	g, global := vertextest.Undirected(t, "a b, b c, c a"), 0.0
	constant := func(*gossip) float64 { return 0.1 }
	for want, p := range map[string]*gossip{
		"the combiner is not associative": {
			number: constant, combiner: vertex.Combine(func(a, b float64) float64 { return (a + b) / 2 }),
		},
		"resumed from checkpoints, the run first differs in superstep 1 at vertex a": {number: func(p *gossip) float64 {
			p.count++
			return p.count
		}},
		"run a second time, the run first differs in superstep 0 at vertex a": {number: func(*gossip) float64 {
			global++
			return global
		}},
		"": {number: constant, combiner: vertex.Combine(func(a, b float64) float64 { return a + b })},
	} {
		if got := failureOf(t, g, p); !strings.Contains(got, want) || (want == "") != (got == "") {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

// tallying keeps a total that no vertex ever sees.
type tallying struct {
	kept  bool
	began time.Time
	state struct{ total int }
	calls *vertex.Aggregator[int]
	board *vertex.Board[int]
}

func (p *tallying) Setup(s *vertex.Setup) {
	p.began, p.calls, p.board = time.Now(), vertex.NewAggregator(s, vertex.Sum[int]()), vertex.NewBoard[int](s)
	if p.kept {
		vertex.Keep(s, &p.state)
	}
}

func (p *tallying) Compute(v *vertex.Vertex[int, int], _ []int) {
	p.calls.Add(v, 1)
	if v.Superstep() == 3 {
		v.VoteToHalt()
	}
}

func (p *tallying) Master(*vertex.Master) { p.state.total += p.calls.Value() }

func TestCheckFindsMasterStateThatIsNotKept(t *testing.T) {
	g := vertextest.Undirected(t, "a b")
	vertextest.Check(t, g, &tallying{kept: true})
	const want = "field state.total differs after superstep 1; give it to vertex.Keep"
	if got := failureOf(t, g, new(tallying)); !strings.Contains(got, want) {

		t.Errorf("got %q", got)
	}
}

func ExampleCheck() {
	test := func(t *testing.T) {
		g := vertextest.Directed(t, "a b 2, b c 3")
		got := vertextest.Check(t, g, new(nearest), bsp.Start(vertextest.ID(t, g, "a"), 0.0))
		if got["c"] != "5 by b" {
			t.Errorf("c has %q", got["c"])
		}
	}
	_ = test // in a file of tests, name it TestNearest
}
