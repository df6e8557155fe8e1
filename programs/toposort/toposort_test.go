package toposort_test

import (
	"errors"
	"fmt"
	"slices"
	"sync"
	"testing"

	"github.com/pregel-go/pregel/bsp"
	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/internal/engine/exchange"
	"github.com/pregel-go/pregel/internal/testing/testgraph"
	"github.com/pregel-go/pregel/internal/testing/testkit"
	"github.com/pregel-go/pregel/programs/toposort"
	"github.com/pregel-go/pregel/spill"
	"github.com/pregel-go/pregel/vertex"
)

type result = *bsp.Result[toposort.Place]

var keepAll = graph.Options{Duplicates: graph.KeepAll}

func TestLevelsAndLongestPaths(t *testing.T) {
	g := testgraph.Spec{N: 6, Edges: []testgraph.Edge{
		{From: 3, To: 1, Weight: 2},
		{From: 3, To: 1, Weight: 5},
		{From: 1, To: 0, Weight: 1},
		{From: 3, To: 0, Weight: 7.5},
		{From: 0, To: 2, Weight: -9},
		{From: 2, To: 4, Weight: 3},
	}}.BuildWith(t, keepAll)
	got := testkit.Closing[result](t)(toposort.Sort(t.Context(), g))
	want := []toposort.Place{
		{Level: 2, Longest: 7.5}, {Level: 1, Longest: 5}, {Level: 3}, {}, {Level: 4, Longest: 3}, {},
	}
	for v, place := range got.All() {
		if place != want[g.Ordinal(v)] {
			t.Errorf("vertex %s has %+v", g.Name(v), place)
		}
	}
	testkit.Check(t, toposort.Verify(g, got))
	want[4].Level++
	wrong := bsp.NewResult(g, func(v vertex.ID) toposort.Place { return want[g.Ordinal(v)] }, nil)
	testkit.Fails(t, toposort.Verify(g, wrong), "vertex 4")
}

func TestRandomAcyclicGraphs(t *testing.T) {
	testkit.Seeds(t, 24, func(t *testing.T, seed int) {
		spec := testgraph.Random(seed, 500)
		acyclic, names := testgraph.Spec{N: spec.N}, testkit.Rand(seed).Perm(spec.N)
		for _, e := range spec.Edges {
			if e.From != e.To {
				e.From, e.To = names[min(e.From, e.To)], names[max(e.From, e.To)]
				acyclic.Edges = append(acyclic.Edges, e)
			}
		}
		g := acyclic.BuildWith(t, keepAll)
		testkit.Check(t, toposort.Verify(g, testkit.Closing[result](t)(toposort.Sort(t.Context(), g))))
	})
}

// The chains are on both sides of the depth at which the serial method takes over.
func TestLongChains(t *testing.T) {
	for _, n := range []int{1023, 1024, 1025, 1026, 5000} {
		r, chain := testkit.Rand(n), testgraph.Spec{N: n}
		names := r.Perm(n)
		for v := 1; v < n; v++ {
			chain.Edges = append(chain.Edges, testgraph.Edge{From: names[v-1], To: names[v], Weight: r.NormFloat64()},
				testgraph.Edge{From: names[r.IntN(v)], To: names[v], Weight: r.Float64()})
		}
		g, supersteps := chain.BuildWith(t, keepAll), 0
		count := bsp.Observe(func(bsp.Step) { supersteps++ })
		testkit.Check(t, toposort.Verify(g, testkit.Closing[result](t)(toposort.Sort(t.Context(), g, count))))
		if supersteps > 1025 {
			t.Errorf("a chain of %d takes %d supersteps", n, supersteps)
		}
		chain.Edges = append(chain.Edges, testgraph.Edge{From: names[n-1], To: names[n-1]})
		_, err := toposort.Sort(t.Context(), chain.Build(t))
		testkit.Fails(t, err, fmt.Sprint("cycle: ", names[n-1]))
	}
}

func TestTheSameCycleIsNamedInEveryConfiguration(t *testing.T) {
	testkit.Seeds(t, 16, func(t *testing.T, seed int) {
		r, spec := testkit.Rand(seed), testgraph.Spec{N: 400}
		for range 900 {
			spec.Edges = append(spec.Edges, testgraph.Edge{From: r.IntN(1 + r.IntN(400)), To: r.IntN(400)})
		}
		g := spec.Build(t)
		_, err := toposort.Sort(t.Context(), g)
		var cycle *toposort.CycleError
		if !errors.As(err, &cycle) {
			t.Fatalf("the error is %v", err)
		}
		for i, name := range cycle.Vertices {
			from, _ := g.Lookup(name)
			to, _ := g.Lookup(cycle.Vertices[(i+1)%cycle.Length])
			if _, found := g.Weight(from, to); !found || slices.Index(cycle.Vertices, name) != i {
				t.Errorf("%v is no simple cycle", cycle.Vertices)
			}
		}
		errs := make([]error, 5)
		_, errs[3] = toposort.Sort(t.Context(), g, bsp.Workers(3), bsp.Memory(spill.Always(t.TempDir())))
		_, errs[4] = toposort.Sort(t.Context(), spec.BuildWith(t, graph.Options{Localize: true}))
		var ranks sync.WaitGroup
		for rank, x := range exchange.Local(3) {
			ranks.Go(func() {
				_, errs[rank] = toposort.Sort(t.Context(), g, bsp.Across(bsp.NewCluster(x)), bsp.InParts(true))
			})
		}
		ranks.Wait()
		for _, other := range errs {
			if other == nil || other.Error() != err.Error() {
				t.Errorf("the error is %v, and was %v", other, err)
			}
		}
	})
}

func TestLoopsLongCyclesAndUndirectedGraphsAreRefused(t *testing.T) {
	ring := testgraph.Spec{N: 151, Edges: []testgraph.Edge{{From: 77, To: 0}}}
	for v := range 150 {
		ring.Edges = append(ring.Edges, testgraph.Edge{From: 1 + v, To: 1 + (v+1)%150})
	}
	for want, spec := range map[string]testgraph.Spec{
		"cycle: 1, 2, 3, ":       ring,
		"99, 100 and 50 more":    ring,
		"cycle: 1":               {N: 2, Edges: []testgraph.Edge{{From: 1, To: 1}, {From: 1, To: 0}}},
		"needs a directed graph": testgraph.Path(2),
	} {
		_, err := toposort.Sort(t.Context(), spec.Build(t))
		testkit.Fails(t, err, want)
	}
}
