package communities_test

import (
	"errors"
	"math"
	"testing"

	"github.com/pregel-go/pregel/bsp"
	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/internal/testing/testgraph"
	"github.com/pregel-go/pregel/internal/testing/testkit"
	"github.com/pregel-go/pregel/programs/communities"
	"github.com/pregel-go/pregel/vertex"
)

// shape returns an undirected graph with so many edges for each vertex but the first, to the vertices that far names.
func shape(n, edges int, far func(v, edge int) int) testgraph.Spec {
	spec := testgraph.Spec{N: n, Undirected: true}
	for v := 1; v < n; v++ {
		for edge := range edges {
			spec.Edges = append(spec.Edges, testgraph.Edge{From: v, To: far(v, edge), Weight: 1})
		}
	}
	return spec
}

// planted returns groups of 50 vertices, with two fifths of the edges at random.
func planted(n int) testgraph.Spec {
	r := testkit.Rand(n)
	return shape(n, 5, func(v, edge int) int {
		if edge < 2 {
			return r.IntN(n)
		}
		return v/50*50 + r.IntN(50)
	})
}

// verified returns the modularity of communities that must pass the verifier.
func verified(t *testing.T, g *graph.Graph, o communities.LeidenOptions, labels *bsp.Result[vertex.ID]) float64 {
	t.Helper()
	testkit.Check(t, communities.VerifyLeiden(g, o, labels))
	modularity, err := communities.Modularity(g, labels, o)
	testkit.Check(t, err)
	return modularity
}

// modularityBy returns the modularity of the communities that a method finds.
func modularityBy(t *testing.T, g *graph.Graph, method communities.Method, resolution float64) float64 {
	t.Helper()
	o := communities.LeidenOptions{Resolution: resolution, Method: method}
	return verified(t, g, o, testkit.Closing[*bsp.Result[vertex.ID]](t)(communities.Leiden(t.Context(), g, o)))
}

func nearlyAsGood(t *testing.T, got, serial float64) {
	t.Helper()
	if got < serial-0.02*math.Abs(serial)-1e-9 {
		t.Errorf("the modularity is %v, and the serial method's is %v", got, serial)
	}
}

func TestTheVertexMethodIsNearlyAsGoodAsTheSerial(t *testing.T) {
	r := testkit.Rand(1)
	directed := planted(300)
	directed.Undirected = false
	for i := range directed.Edges {
		directed.Edges[i].Weight = float64(r.IntN(4)) * r.Float64()
	}
	star := shape(300, 1, func(int, int) int { return 0 })
	for name, c := range map[string]struct {
		spec       testgraph.Spec
		resolution float64
	}{
		"path":        {shape(300, 1, func(v, _ int) int { return v - 1 }), 1},
		"lattice":     {shape(400, 2, func(v, edge int) int { return max(v-1-19*edge, 0) }), 1},
		"skewed":      {shape(400, 4, func(v, _ int) int { return r.IntN(1 + r.IntN(v)) }), 1},
		"star":        {star, 1},
		"fine star":   {star, 1.5},
		"weighted":    {directed, 2},
		"components":  {shape(200, 1, func(int, int) int { return r.IntN(200) }), communities.None},
		"no edges":    {testgraph.Spec{N: 5}, 1},
		"no vertices": {testgraph.Spec{}, 1},
		"no weight":   {testgraph.Spec{N: 2, Edges: []testgraph.Edge{{From: 0, To: 1}}}, 1},
	} {
		t.Run(name, func(t *testing.T) {
			g := c.spec.Build(t)
			serial := modularityBy(t, g, communities.Serial, c.resolution)
			nearlyAsGood(t, modularityBy(t, g, communities.VertexProgram, c.resolution), serial)
		})
	}
}

func TestVertexProgramsAloneFindPlantedCommunities(t *testing.T) {
	g := planted(1000).Build(t)
	labels := testkit.Closing[*bsp.Result[vertex.ID]](t)(communities.CycleWithoutSerial(t.Context(), g))
	nearlyAsGood(t, verified(t, g, communities.LeidenOptions{}, labels), modularityBy(t, g, communities.Serial, 1))
}

func TestAJobResumesOnAnyLevel(t *testing.T) {
	spec, r := planted(200), testkit.Rand(2)
	for i := range spec.Edges {
		spec.Edges[i].Weight = r.Float64()
	}
	g, dir := spec.Build(t), t.TempDir()
	supersteps := 0
	want := testkit.Closing[*bsp.Result[vertex.ID]](t)(
		communities.CycleWithoutSerial(t.Context(), g, bsp.Observe(func(bsp.Step) { supersteps++ })))
	const legs = 8
	for leg := 1; ; leg++ {
		job, err := bsp.OpenCheckpoints(dir, bsp.CheckpointOptions{Resume: true})
		testkit.Check(t, err)
		left := supersteps/legs + 1
		suspending := bsp.Observe(func(bsp.Step) {
			left--
			if left == 0 {
				job.Suspend()
			}
		})
		got, err := communities.CycleWithoutSerial(t.Context(), g, bsp.Checkpoint(job), bsp.Workers(leg), suspending)
		testkit.Check(t, job.Close())
		if errors.Is(err, bsp.ErrSuspended) && leg <= legs {
			continue
		}
		testkit.Check(t, err)
		for v, label := range want.All() {
			if got.Value(v) != label || leg == 1 {
				t.Fatalf("after %d legs, vertex %s has the label %d, want %d", leg, g.Name(v), got.Value(v), label)
			}
		}
		return
	}
}

func TestLeidenRefusesAnUnknownMethod(t *testing.T) {
	_, err := communities.Leiden(t.Context(), cliques(2).Build(t), communities.LeidenOptions{Method: 99})
	testkit.Fails(t, err, "there is no method 99")
}
