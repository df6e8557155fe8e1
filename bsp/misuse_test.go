package bsp_test

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"
	"testing"
	"time"

	"github.com/pregel-go/pregel/bsp"
	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/internal/testing/testgraph"
	"github.com/pregel-go/pregel/internal/testing/testkit"
	"github.com/pregel-go/pregel/spill"
	"github.com/pregel-go/pregel/vertex"
)

// census gives each vertex the sum of five counts of all.
type census struct {
	count *vertex.Aggregator[int]
	board *vertex.Board[[16]int]
}

func (p *census) Setup(s *vertex.Setup) {
	p.count, p.board = vertex.NewAggregator(s, vertex.Sum[int]()), vertex.NewBoard[[16]int](s)
}

func (p *census) Compute(v *vertex.Vertex[int, int], _ []int) {
	*v.Value() += p.count.Value()
	p.count.Add(v, 1)
	if v.Superstep() == 5 {
		v.VoteToHalt()
	}
}

func takeCensuses(t *testing.T, g *graph.Graph, program func() *census, options ...bsp.Option) {
	t.Helper()
	var runs sync.WaitGroup
	for range 8 {
		runs.Go(func() {
			for range 4 {
				result, err := bsp.Run(t.Context(), g, program(), options...)
				if err != nil {
					t.Error(err)
					return
				}
				if got := result.Value(0); got != 5*g.Vertices() || result.Close() != nil {
					t.Errorf("got %d", got)
				}
			}
		})
	}
	runs.Wait()
}

func TestRunsThatShareAProgramTakeTurns(t *testing.T) {
	shared := new(census)
	takeCensuses(t, testgraph.Path(3000).Build(t), func() *census { return shared })
}

func TestRunsThatShareABudgetTakeTurns(t *testing.T) {
	g := testgraph.Path(40_000).Build(t)
	budget := spill.NewBudget(35<<20, t.TempDir()) // A run needs over 4 MiB of the 7 that are free.
	takeCensuses(t, g, func() *census { return new(census) }, bsp.Memory(budget), bsp.Workers(2))

	// One that waits for the very run that has made it must not wait for ever.
	var inner error
	testkit.Closing[*bsp.Result[int]](t)(
		bsp.Run(t.Context(), g, new(census), bsp.Memory(budget), bsp.Workers(2), bsp.Observe(func(s bsp.Step) {
			if s.Superstep == 0 {
				ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
				defer cancel()
				_, inner = bsp.Run(ctx, g, new(census), bsp.Memory(budget), bsp.Workers(2))
			}
		})))
	testkit.Fails(t, inner, "too small")
}

type thrifty struct{ census }

func (p *thrifty) Setup(s *vertex.Setup) {
	if p.count == nil {
		p.census.Setup(s)
	}
}

func TestAnAggregatorOfAnotherRunIsRefused(t *testing.T) {
	g, p := testgraph.Path(3).Build(t), new(thrifty)
	testkit.Closing[*bsp.Result[int]](t)(bsp.Run(t.Context(), g, p))
	_, err := bsp.Run(t.Context(), g, p)
	testkit.Fails(t, err, "of another run")
}

type sleeper struct{}

func (sleeper) Compute(v *vertex.Vertex[int, int], _ []int) { v.VoteToHalt() }

type (
	withSetUp         struct{ sleeper }
	withMasterCompute struct{ sleeper }
	withCombine       struct{ sleeper }
	withBuckets       struct{ sleeper }
	withHelpers       struct{ sleeper }
)

func (withSetUp) SetUp(*vertex.Setup)                  {}
func (withMasterCompute) MasterCompute(*vertex.Master) {}
func (withCombine) Combine() vertex.Combiner[int]      { return vertex.Sum[int]() }
func (withBuckets) Buckets(int) int                    { return 0 }
func (withHelpers) Combine(a, b int) int               { return a + b }
func (withHelpers) SetUp(string)                       {}

func TestNearMissesAreRefused(t *testing.T) {
	g := testgraph.Path(2).Build(t)
	for wanted, p := range map[string]vertex.Program[int, int]{
		"Setup": withSetUp{}, "Master": new(withMasterCompute), "Combiner": withCombine{}, "Bucket": withBuckets{},
	} {
		_, err := bsp.Run(t.Context(), g, p)
		testkit.Fails(t, err, "would never be called; the engine looks for "+wanted)
	}
	testkit.Closing[*bsp.Result[int]](t)(bsp.Run(t.Context(), g, withHelpers{}))
}

func panicOf(use func()) (err error) {
	defer func() { err = fmt.Errorf("%v", recover()) }()
	use()
	return nil
}

func TestWhatIsClosedSaysSo(t *testing.T) {
	g := testgraph.Path(300).BuildWith(t, graph.Options{Store: t.TempDir()})
	result, err := bsp.Run(t.Context(), g, sleeper{})
	testkit.Check(t, errors.Join(err, result.Close()))
	testkit.Fails(t, panicOf(func() { result.Value(0) }), "Result is read after being closed")

	_, err = bsp.Run(t.Context(), g, script[int, int]{compute: func(v *vertex.Vertex[int, int], _ []int) {
		testkit.Check(t, g.Close())
		v.Broadcast(len(v.Neighbors(graph.Out))) // the pages stay until the run ends
		if v.Superstep() > 1 {
			g.Name(v.ID())
		}
	}}, bsp.Workers(1))
	testkit.Fails(t, err, "superstep 2", "used after being closed")
	_, err = bsp.Run(t.Context(), g, sleeper{})
	testkit.Fails(t, err, "used after being closed")
	testkit.Fails(t, g.Check(t.Context()), "used after being closed")
	for _, use := range []func(){
		func() { g.Lookup("1") },
		func() { _ = slices.Collect(g.All()) },
		func() { g.Number(1) },
		func() { g.Degree(1, graph.Out) },
	} {
		testkit.Fails(t, panicOf(use), "used after being closed")
	}
}

func TestAJobOnTwoGraphsResumes(t *testing.T) {
	dir := t.TempDir()
	twoGraphs := func(first int, c *bsp.Checkpoints, options ...bsp.Option) (int, error) {
		a, err := bsp.Run(t.Context(), testgraph.Path(first).Build(t), new(census), bsp.Checkpoint(c))
		if err != nil {
			return 0, err
		}
		defer a.Close()
		b, err := bsp.Run(t.Context(), testgraph.Path(a.Value(0)).Build(t), new(census),
			append(options, bsp.Checkpoint(c))...)
		if err != nil {
			return 0, err
		}
		return b.Value(0), b.Close()
	}
	c := open(t, dir, bsp.CheckpointOptions{})
	if _, err := twoGraphs(4, c, bsp.Observe(func(bsp.Step) { c.Suspend() })); !errors.Is(err, bsp.ErrSuspended) {
		t.Fatal(err)
	}
	_, err := twoGraphs(5, open(t, dir, bsp.CheckpointOptions{Resume: true}))
	testkit.Fails(t, err, "this run has (undirected, 5 vertices")
	c = open(t, dir, bsp.CheckpointOptions{Resume: true})
	if got, err := twoGraphs(4, c); got != 100 || c.ResumedFrom() != 7 {
		t.Errorf("resumed from %d, got %d, %v", c.ResumedFrom(), got, err)
	}
}
