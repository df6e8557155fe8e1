package programs_test

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/pregel-go/pregel/bsp"
	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/internal/testing/testgraph"
	"github.com/pregel-go/pregel/internal/testing/testkit"
	"github.com/pregel-go/pregel/programs/allpairs"
	"github.com/pregel-go/pregel/programs/centrality"
	"github.com/pregel-go/pregel/programs/communities"
	"github.com/pregel-go/pregel/programs/components"
	"github.com/pregel-go/pregel/programs/flow"
	"github.com/pregel-go/pregel/programs/paths"
	"github.com/pregel-go/pregel/programs/steiner"
	"github.com/pregel-go/pregel/vertex"
)

// A call runs one algorithm by the method of the given number, and returns its answer as text.
type call func(method uint8, options ...bsp.Option) (string, error)

// A methodCase is an algorithm that has a method to replace bsp.Classic. Its default method has the number 0.
type methodCase struct {
	call    call
	classic uint8
	// refusal is part of the error for resuming, by the classic method, a job that was saved by the default.
	refusal string
	// adopts says that the default method leaves the choice open, and so resumes a job of the classic method.
	adopts bool
}

func printed[V any](result *bsp.Result[V], err error) (string, error) {
	if err != nil {
		return "", err
	}
	var text strings.Builder
	for _, value := range result.All() {
		fmt.Fprintln(&text, value)
	}
	return text.String(), result.Close()
}

// wheel returns a directed ring with chords, in which the first edge has the given weight.
func wheel(t *testing.T, first float64) *graph.Graph {
	t.Helper()
	spec := testgraph.Spec{N: 12}
	for v := range spec.N {
		spec.Edges = append(spec.Edges,
			testgraph.Edge{From: v, To: (v + 1) % spec.N, Weight: float64(2 + v%3)},
			testgraph.Edge{From: v, To: (v + 5) % spec.N, Weight: 4})
	}
	spec.Edges[0].Weight = first
	return spec.Build(t)
}

func methodCases(t *testing.T) map[string]methodCase {
	t.Helper()
	ctx := t.Context()
	g := wheel(t, 1)
	signed := wheel(t, -1)
	score := func(
		of func(context.Context, *graph.Graph, centrality.PathOptions, ...bsp.Option) (*bsp.Result[float64], error),
	) call {
		return func(method uint8, options ...bsp.Option) (string, error) {
			return printed(of(ctx, g, centrality.PathOptions{
				Samples: 2, Method: centrality.Method(method),
			}, options...))
		}
	}
	tree := func(base steiner.Method) call {
		return func(method uint8, options ...bsp.Option) (string, error) {
			o := steiner.Options{Method: max(base, steiner.Method(method))}
			found, err := steiner.Find(ctx, g, []vertex.ID{0, 4, 7}, o, options...)
			return fmt.Sprint(found), err
		}
	}
	const toVertex = "method serial, and this run has vertex"
	return map[string]methodCase{
		"strong": {func(method uint8, options ...bsp.Option) (string, error) {
			p, err := components.StrongBy(ctx, g, components.Method(method), options...)
			if err != nil {
				return "", err
			}
			return printed(p.Result(), nil)
		}, uint8(components.VertexProgram), toVertex, true},
		"betweenness": {score(centrality.BetweennessResult), uint8(centrality.VertexProgram), toVertex, true},
		"radiality":   {score(centrality.RadialityResult), uint8(centrality.VertexProgram), toVertex, true},
		"connectivity": {func(method uint8, options ...bsp.Option) (string, error) {
			separation, err := flow.ConnectivityBy(ctx, g, 0, 3, flow.Method(method), options...)
			return fmt.Sprint(separation), err
		}, uint8(flow.VertexProgram), toVertex, true},
		"shortest": {func(method uint8, options ...bsp.Option) (string, error) {
			return printed(paths.Shortest(ctx, signed, 0, paths.Options{Method: paths.Method(method)}, options...))
		}, uint8(paths.BellmanFord), "method rounds, and this run has bellman-ford", true},
		"cut": {func(method uint8, options ...bsp.Option) (string, error) {
			cut, err := flow.MinimumCut(ctx, g, flow.CutOptions{Method: flow.CutMethod(method)}, options...)
			return fmt.Sprint(cut), err
		}, uint8(flow.Karger), "method exact, and this run has karger", false},
		"all pairs": {func(method uint8, options ...bsp.Option) (text string, err error) {
			o := allpairs.Options{Method: allpairs.Method(method)}
			err = allpairs.Distances(ctx, signed, o, func(_ vertex.ID, distances []float64) error {
				text += fmt.Sprintln(distances)
				return nil
			}, options...)
			return text, err
		}, uint8(allpairs.VertexProgram), "method johnson, and this run has vertex", false},
		"best tree": {tree(steiner.Best), uint8(steiner.Descent), "method best, and this run has descent", false},
		"kmb":       {tree(steiner.KMB), uint8(steiner.KMBEach), "method kmb, and this run has kmb-each", false},
	}
}

func TestEachMethodIsRecordedInCheckpoints(t *testing.T) {
	for name, c := range methodCases(t) {
		t.Run(name, func(t *testing.T) {
			// save suspends a job as early as it can be, which for a serial method is after the call.
			save := func(method uint8) (resumed func() bsp.Option) {
				dir := t.TempDir()
				open := func() *bsp.Checkpoints {
					o := bsp.CheckpointOptions{Resume: true}
					return testkit.Closing[*bsp.Checkpoints](t)(bsp.OpenCheckpoints(dir, o))
				}
				job := open()
				job.Suspend()
				_, err := c.call(method, bsp.Checkpoint(job))
				if err == nil {
					err = bsp.SavePoint(t.Context(), wheel(t, 1), bsp.Checkpoint(job))
				}
				if !errors.Is(err, bsp.ErrSuspended) {
					t.Fatal(err)
				}
				return func() bsp.Option { return bsp.Checkpoint(open()) }
			}
			_, err := c.call(c.classic, save(0)())
			testkit.Fails(t, err, c.refusal)

			want, err := c.call(c.classic)
			testkit.Check(t, err)
			resumed, methods := save(c.classic), []uint8{c.classic}
			if c.adopts {
				methods = append(methods, 0)
			} else {
				_, err = c.call(0, resumed())
				testkit.Fails(t, err, "cannot resume", "method")
			}
			for _, method := range methods {
				if got, err := c.call(method, resumed()); got != want || err != nil {
					t.Errorf("resumed by method %d, the answer is %q (%v), not %q", method, got, err, want)
				}
			}
		})
	}
}

func TestAnUnknownMethodIsAnError(t *testing.T) {
	for name, c := range methodCases(t) {
		if name != "shortest" { // which has always taken an unknown method for the default
			_, err := c.call(99)
			testkit.Fails(t, err, "there is no method 99")
		}
	}
}

func TestASerialMethodShowsNoSuperstepsAtItsSavePoints(t *testing.T) {
	spec := testgraph.Spec{N: 360, Undirected: true} // so many arcs that Leiden has a save point in each iteration
	for v := range spec.N {
		for u := range v {
			spec.Edges = append(spec.Edges, testgraph.Edge{From: u, To: v, Weight: float64(1 + u*v%7)})
		}
	}
	g, dir := spec.Build(t), t.TempDir()
	leiden := func(options ...bsp.Option) (string, error) {
		observer := bsp.Observe(func(bsp.Step) { t.Error("a superstep was observed") })
		return printed(communities.Leiden(t.Context(), g, communities.LeidenOptions{}, append(options, observer)...))
	}
	want, err := leiden()
	testkit.Check(t, err)
	var resumedFrom []int
	for leg := range 3 {
		job := testkit.Closing[*bsp.Checkpoints](t)(bsp.OpenCheckpoints(dir, bsp.CheckpointOptions{Resume: true}))
		resumedFrom = append(resumedFrom, job.ResumedFrom())
		if leg < 2 {
			job.Suspend()
		}
		got, err := leiden(bsp.Checkpoint(job))
		if leg < 2 && !errors.Is(err, bsp.ErrSuspended) || leg == 2 && (err != nil || got != want) {
			t.Fatalf("leg %d ended with %v", leg, err)
		}
	}
	if !slices.Equal(resumedFrom, []int{0, 1, 2}) {
		t.Errorf("the legs resumed from %v", resumedFrom)
	}
}
