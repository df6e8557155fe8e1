package bsp_test

import (
	"context"
	"errors"
	"math"
	"os"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"go.uber.org/goleak"

	"github.com/pregel-go/pregel/bsp"
	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/internal/testing/testgraph"
	"github.com/pregel-go/pregel/internal/testing/testkit"
	"github.com/pregel-go/pregel/spill"
	"github.com/pregel-go/pregel/vertex"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

// script is a program made of functions.
type script[V, M any] struct {
	setup   func(*vertex.Setup)
	compute func(*vertex.Vertex[V, M], []M)
	master  func(*vertex.Master)
}

func (s script[V, M]) Compute(v *vertex.Vertex[V, M], messages []M) { s.compute(v, messages) }

func (s script[V, M]) Setup(setup *vertex.Setup) {
	if s.setup != nil {
		s.setup(setup)
	}
}

func (s script[V, M]) Master(m *vertex.Master) {
	if s.master != nil {
		s.master(m)
	}
}

type intVertex = vertex.Vertex[int, int]

func computing(compute func(*intVertex, []int)) script[int, int] {
	return script[int, int]{compute: compute}
}

func mustRun[V, M any](t *testing.T, g *graph.Graph, p vertex.Program[V, M], options ...bsp.Option) *bsp.Result[V] {
	t.Helper()
	return testkit.Closing[*bsp.Result[V]](t)(bsp.Run(t.Context(), g, p, options...))
}

func requireEmpty(t *testing.T, dir string) {
	t.Helper()
	if entries, err := os.ReadDir(dir); err != nil || len(entries) > 0 {
		t.Errorf("scratch space is left: %v, %v", entries, err)
	}
}

func TestPanicNamesVertexSuperstepAndStack(t *testing.T) {
	b := graph.NewBuilder(graph.Options{})
	b.AddRange(5000, 3000)
	g := testkit.Closing[*graph.Graph](t)(b.Build(t.Context()))
	dir := t.TempDir()
	_, err := bsp.Run(t.Context(), g, computing(func(v *intVertex, _ []int) {
		if v.Superstep() == 2 && v.Graph().Name(v.ID()) == "7777" {
			panic("out of luck")
		}
	}), bsp.Workers(3), bsp.Memory(spill.Always(dir)))
	testkit.Fails(t, err, "vertex 7777", "superstep 2", "out of luck", "run_test.go")
	if p, ok := errors.AsType[*bsp.PanicError](err); !ok || p.Value != "out of luck" {
		t.Errorf("got %#v, want a PanicError with the value", err)
	}
	requireEmpty(t, dir)
}

func TestCancellingStopsInsideASuperstep(t *testing.T) {
	ctx, cancel := context.WithCancelCause(t.Context())
	cause, dir := errors.New("enough"), t.TempDir()
	var calls atomic.Int64
	_, err := bsp.Run(ctx, testgraph.Path(100000).Build(t), computing(func(*intVertex, []int) {
		if calls.Add(1) > 10000 {
			cancel(cause)
			time.Sleep(time.Millisecond)
		}
	}), bsp.Memory(spill.Always(dir)))
	if !errors.Is(err, cause) || calls.Load() > 11000 {
		t.Errorf("got %v after %d calls, want the cause soon after 10000", err, calls.Load())
	}
	requireEmpty(t, dir)
}

type wrongCombiner struct{ script[int, int] }

func (wrongCombiner) Combiner() vertex.Combiner[float64] { return vertex.Sum[float64]() }

type pointerCombiner struct{ script[int, int] }

func (*pointerCombiner) Combiner() vertex.Combiner[int] { return vertex.Sum[int]() }

func TestMisuseSaysWhatToChange(t *testing.T) {
	g := testgraph.Spec{N: 3, Edges: []testgraph.Edge{{From: 0, To: 1, Weight: 0.5}}}.Build(t)
	idle := computing(func(*intVertex, []int) {})
	for want, c := range map[string]struct {
		program vertex.Program[int, int]
		option  bsp.Option
	}{
		"vertex 0 in superstep 0: a message was sent to ID 3": {program: computing(
			func(v *intVertex, _ []int) { v.Send(3, 0) })},
		"Sender is known only": {program: computing(func(v *intVertex, _ []int) { v.Sender() })},
		"cannot hold the weights": {program: computing(func(v *intVertex, _ []int) {
			v.BroadcastPlusWeight(graph.Out, 1)
		})},
		"vertex 0 in superstep 0: my own": {program: computing(func(v *intVertex, _ []int) {
			v.Fail(errors.New("my own"))
		})},
		"must be a func() vertex.Combiner[int]":    {program: wrongCombiner{idle}},
		"pass the program as a pointer":            {program: pointerCombiner{idle}},
		"still active after 5":                     {idle, bsp.MaxSupersteps(5)},
		"write bsp.Start[int]":                     {idle, bsp.Start(0, 1.5)},
		"bsp.Start was given ID 9":                 {idle, bsp.Start(9, 1)},
		"bsp.Initial was given":                    {idle, bsp.Initial(func(vertex.ID) string { return "" })},
		"the partitioner gave block 0 to owner -1": {idle, bsp.Partition(func(_, _, _ int) int { return -1 })},
		"a memory budget of 1.0 MiB is too small":  {idle, bsp.Memory(spill.NewBudget(1<<20, t.TempDir()))},
	} {
		_, err := bsp.Run(t.Context(), g, c.program, c.option)
		testkit.Fails(t, err, want)
	}
	type holder struct{ Done chan int }
	_, err := bsp.Run(t.Context(), g, script[holder, int]{})
	testkit.Fails(t, err, "holder.Done has type chan int", "MarshalBinary")
}

func TestAggregatorsFoldInAFixedOrder(t *testing.T) {
	g := testgraph.Path(20000).Build(t)
	var sums []float64
	for _, workers := range []int{1, 2, 7} {
		var sum *vertex.Aggregator[float64]
		var order *vertex.Aggregator[[]vertex.ID]
		mustRun(t, g, script[int, int]{
			setup: func(s *vertex.Setup) {
				sum = vertex.NewAggregator(s, vertex.Sum[float64]())
				order = vertex.NewAggregator(s, vertex.Combine(func(a, b []vertex.ID) []vertex.ID {
					return slices.Concat(a, b)
				}))
			},
			compute: func(v *intVertex, _ []int) {
				sum.Add(v, 1/float64(v.ID()+1))
				if v.ID()%100 == 0 {
					order.Add(v, []vertex.ID{v.ID()})
				}
				v.VoteToHalt()
			},
		}, bsp.Workers(workers))
		sums = append(sums, sum.Value())
		if len(order.Value()) != 200 || !slices.IsSorted(order.Value()) {
			t.Errorf("%d workers: merged out of order: %v", workers, order.Value())
		}
	}
	if len(slices.Compact(sums)) != 1 || math.Abs(sums[0]-10.480728217229) > 1e-9 {
		t.Errorf("the harmonic sums are %v", sums)
	}
}

func TestBoardAndAggregatorChangeOnlyAtTheBarrier(t *testing.T) {
	const n = 5000
	var board *vertex.Board[int]
	var count *vertex.Aggregator[int]
	result := mustRun(t, testgraph.Path(n).Build(t), script[int, int]{
		setup: func(s *vertex.Setup) {
			board, count = vertex.NewBoard[int](s), vertex.NewAggregator(s, vertex.Sum[int]())
		},
		compute: func(v *intVertex, _ []int) {
			*v.Value() = *v.Value()*100 + board.Read((v.ID()+n-1)%n)*10 + count.Value()/n
			board.Post(v, v.Superstep()+1)
			count.Add(v, v.Superstep()+5)
		},
		master: func(m *vertex.Master) {
			if m.Superstep() == 2 {
				m.Stop()
			}
		},
	})
	for v, value := range result.All() {
		if value != 1526 {
			t.Fatalf("vertex %d saw %d, want 00 15 26", v, value)
		}
	}
}

func TestMasterWakesVerticesWhenIdle(t *testing.T) {
	var steps []bsp.Step
	result := mustRun(t, testgraph.Path(3).Build(t), script[int, int]{
		compute: func(v *intVertex, _ []int) { *v.Value() += 1 + v.Superstep(); v.Retire() },
		master: func(m *vertex.Master) {
			if m.Idle() {
				m.Wake(0)
				m.Wake(2)
			}
		},
	}, bsp.Wake(0), bsp.Initial(func(v vertex.ID) int { return 10 * int(v) }),
		bsp.Observe(func(s bsp.Step) { steps = append(steps, s) }))
	got := []int{result.Value(0), result.Value(1), result.Value(2)}
	if !slices.Equal(got, []int{1, 10, 22}) || result.Visited(1) || len(steps) != 2 || steps[1].Active != 1 {
		t.Errorf("values %v after %+v", got, steps)
	}
}

func TestRandDependsOnSeedVertexAndSuperstepAlone(t *testing.T) {
	g := testgraph.Path(3000).Build(t)
	draw := func(options ...bsp.Option) (all []uint64) {
		drawing := script[[]uint64, int]{compute: func(v *vertex.Vertex[[]uint64, int], _ []int) {
			*v.Value() = append(*v.Value(), v.Rand().Uint64(), v.Rand().Uint64())
			if v.Superstep() == 1 {
				v.VoteToHalt()
			}
		}}
		for _, values := range mustRun(t, g, drawing, options...).All() {
			all = append(all, values...)
		}
		return all
	}
	first := draw(bsp.Seed(1), bsp.Workers(1))
	if !slices.Equal(first, draw(bsp.Seed(1), bsp.Workers(3), bsp.Memory(spill.Always(t.TempDir())))) {
		t.Error("one seed gave two results")
	}
	both := append(draw(bsp.Seed(2)), first...)
	slices.Sort(both)
	if len(slices.Compact(both)) != 2*4*3000 {
		t.Error("a number came up twice")
	}
}

func TestValuesThatGrowAreSpilled(t *testing.T) {
	dir := t.TempDir()
	budget := spill.NewBudget(44<<20, dir)
	growing := script[string, int]{compute: func(v *vertex.Vertex[string, int], _ []int) {
		*v.Value() += strings.Repeat(string(rune('a'+v.ID()%26)), 300)
		if v.Superstep() == 2 {
			v.VoteToHalt()
		}
	}}
	result, err := bsp.Run(t.Context(), testgraph.Path(20000).Build(t), growing, bsp.Memory(budget))
	testkit.Check(t, err)
	for v, value := range result.All() {
		if value != strings.Repeat(string(rune('a'+v%26)), 900) {
			t.Fatalf("vertex %d has %q", v, value)
		}
	}
	if budget.Spilled() == 0 {
		t.Error("18 MB of strings stayed inside the 16 MB left of the budget")
	}
	testkit.Check(t, result.Close())
	requireEmpty(t, dir)
}

// Some tokens walk up a path, each adding to the values that it passes. Now and then every vertex is woken.
func TestAFewSpilledValuesChangeWithoutTheirBlocksBeingWritten(t *testing.T) {
	type value [16]int64
	const n, tokens, steps = 200_000, 97, 600
	g, dir := testgraph.Path(n).Build(t), t.TempDir()
	var starts []vertex.ID
	for i := range tokens {
		starts = append(starts, vertex.ID(i*(n-steps)/tokens), vertex.ID(i*(n-steps)/tokens+3))
	}
	walk := func(options ...bsp.Option) *bsp.Result[value] {
		return mustRun(t, g, script[value, int]{
			compute: func(v *vertex.Vertex[value, int], messages []int) {
				own := v.Value()
				own[v.Superstep()%len(own)] += own[0]%7 + int64(v.Superstep())
				if (v.Superstep() == 0 || len(messages) > 0) && v.Superstep() < steps {
					v.Send(v.ID()+1, 0)
				}
				v.VoteToHalt()
			},
			master: func(m *vertex.Master) {
				if m.Superstep()%250 == 100 {
					m.WakeAll()
				}
			},
		}, append(options, bsp.Wake(starts...), bsp.Workers(2))...)
	}
	budget := spill.NewBudget(52<<20, dir)
	want, got := walk(), walk(bsp.Memory(budget))
	for v, value := range got.All() {
		if value != want.Value(v) {
			t.Fatalf("vertex %d has %v, not %v", v, value, want.Value(v))
		}
	}
	if all := int64(n * 8 * len(value{})); budget.Spilled() == 0 || budget.Spilled() > steps/10*all {
		t.Errorf("%d bytes were spilled in %d supersteps, for values of %d", budget.Spilled(), steps, all)
	}
}

type flood struct{}

func (flood) Combiner() vertex.Combiner[int] { return vertex.First[int]() }

func (flood) Compute(v *intVertex, _ []int) {
	v.Broadcast(0)
	v.Retire()
}

func TestDeliveryFollowsTheFrontier(t *testing.T) {
	r, spec := testkit.Rand(1), testgraph.Spec{N: 20000, Undirected: true}
	for range 16 * spec.N {
		spec.Edges = append(spec.Edges, testgraph.Edge{From: r.IntN(spec.N), To: r.IntN(spec.N), Weight: 1})
	}
	var pulled []bool
	mustRun(t, spec.Build(t), flood{}, bsp.Start(0, 0), bsp.Observe(func(s bsp.Step) {
		pulled = append(pulled, s.Pulled)
	}))
	if pulled[1] || !slices.Contains(pulled, true) {
		t.Errorf("pulled %v; want a push from the source, and a pull in the middle", pulled)
	}
}

func TestSuperstepsDoNotAllocate(t *testing.T) {
	allocations := func(n int) float64 {
		g := testgraph.Path(n).Build(t)
		return testing.AllocsPerRun(1, func() { mustRun(t, g, flood{}, bsp.Start(0, 0), bsp.Workers(1)) })
	}
	if few, many := allocations(3000), allocations(30000); many > few+100 {
		t.Errorf("%v allocations in 3000 supersteps, and %v in 30000", few, many)
	}
}
