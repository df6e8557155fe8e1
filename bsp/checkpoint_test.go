package bsp_test

import (
	"errors"
	"flag"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"testing"

	"github.com/pregel-go/pregel/bsp"
	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/internal/testing/testgraph"
	"github.com/pregel-go/pregel/internal/testing/testkit"
	"github.com/pregel-go/pregel/vertex"
)

// everything uses each kind of state that a checkpoint holds. The fixture of each
// format version was saved from it, so it must not change.
type everything struct {
	Rounds int
	Phase  string // master state, and so no parameter
	total  *vertex.Aggregator[int]
	board  *vertex.Board[int32]
}

func (p *everything) Setup(s *vertex.Setup) {
	vertex.Keep(s, &p.Phase)
	p.total, p.board = vertex.NewAggregator(s, vertex.Sum[int]()), vertex.NewBoard[int32](s)
}

func (p *everything) Bucket(m int32) int { return int(m % 3) }

func (p *everything) Compute(v *vertex.Vertex[string, int32], messages []int32) {
	sum := int32(len(p.Phase)+p.total.Value()) + p.board.Read(0) + int32(v.ID())
	for _, m := range messages {
		sum = (sum*31 + m) % 1000
	}
	*v.Value() += " " + strconv.Itoa(int(sum))
	if v.Superstep() < p.Rounds {
		v.BroadcastPlusWeight(graph.Both, sum)
		v.Send(0, sum)
		p.total.Add(v, int(sum))
		p.board.Post(v, sum)
	}
	if sum%11 == 0 {
		v.Retire()
	} else if sum%4 != 0 || v.Superstep() >= p.Rounds {
		v.VoteToHalt()
	}
}

func (p *everything) Master(*vertex.Master) { p.Phase += "x" }

// job is three runs: one in a stage, one outside, and the one whose values count.
func job(t *testing.T, g *graph.Graph, rounds int, options ...bsp.Option) (values []string, stageRuns int, err error) {
	t.Helper()
	run := func(rounds int) (values []string, err error) {
		result, err := bsp.Run(t.Context(), g, &everything{Rounds: rounds}, options...)
		if err != nil {
			return nil, err
		}
		for _, value := range result.All() {
			values = append(values, value)
		}
		return values, result.Close()
	}
	first, err := bsp.Stage(options, func() ([]string, error) { stageRuns++; return run(1) })
	if err != nil {
		return nil, stageRuns, err
	}
	second, err := run(2)
	if err != nil {
		return nil, stageRuns, err
	}
	third, err := run(rounds)
	return slices.Concat(first, second, third), stageRuns, err
}

var ring = testgraph.Spec{N: 6, Edges: []testgraph.Edge{
	{From: 0, To: 1, Weight: 2}, {From: 1, To: 2, Weight: 1}, {From: 2, To: 3, Weight: 7}, {From: 3, To: 4, Weight: 1},
	{From: 4, To: 5, Weight: 4}, {From: 5, To: 0, Weight: 1}, {From: 1, To: 4, Weight: 3},
}}

func open(t *testing.T, dir string, o bsp.CheckpointOptions) *bsp.Checkpoints {
	t.Helper()
	return testkit.Closing[*bsp.Checkpoints](t)(bsp.OpenCheckpoints(dir, o))
}

// suspendAfter runs the job until it has done so many supersteps.
func suspendAfter(t *testing.T, g *graph.Graph, dir string, supersteps int) error {
	t.Helper()
	c := open(t, dir, bsp.CheckpointOptions{Parameters: map[string]string{"colour": "red"}})
	_, _, err := job(t, g, 6, bsp.Checkpoint(c), bsp.Observe(func(bsp.Step) {
		supersteps--
		if supersteps == 0 {
			c.Suspend()
		}
	}))
	return err
}

var resume = bsp.CheckpointOptions{Resume: true, Parameters: map[string]string{"colour": "red"}}

func TestResumingFromEverySuperstepOfAJob(t *testing.T) {
	g, total := ring.Build(t), 0
	want, _, err := job(t, g, 6, bsp.Observe(func(bsp.Step) { total++ }))
	testkit.Check(t, err)
	skippedStage := false
	for at := 1; at < total; at++ {
		dir := t.TempDir()
		if err := suspendAfter(t, g, dir, at); !errors.Is(err, bsp.ErrSuspended) {
			t.Fatalf("at %d: %v", at, err)
		}
		c, rest := open(t, dir, resume), 0
		got, stageRuns, err := job(t, g, 6, bsp.Checkpoint(c), bsp.Observe(func(bsp.Step) { rest++ }))
		testkit.Check(t, err)
		if !slices.Equal(got, want) || c.ResumedFrom() < at || c.ResumedFrom()+rest != total {
			t.Fatalf("suspended at %d, resumed from %d for %d of %d:\n%q\n%q",
				at, c.ResumedFrom(), rest, total, got, want)
		}
		skippedStage = skippedStage || stageRuns == 0
	}
	if !skippedStage {
		t.Error("the finished stage was always run again")
	}
}

func TestResumingSomethingElseIsRefusedByName(t *testing.T) {
	g, dir := ring.Build(t), t.TempDir()
	if err := suspendAfter(t, g, dir, 12); !errors.Is(err, bsp.ErrSuspended) {
		t.Fatal(err)
	}
	_, err := bsp.OpenCheckpoints(dir, bsp.CheckpointOptions{
		Resume: true, Parameters: map[string]string{"colour": "blue"},
	})
	testkit.Fails(t, err, "colour red", "blue")
	_, _, err = job(t, g, 7, bsp.Checkpoint(open(t, dir, resume)))
	testkit.Fails(t, err, "parameter Rounds 6", "7")
	_, _, err = job(t, g, 6, bsp.Checkpoint(open(t, dir, resume)), bsp.Seed(3))
	testkit.Fails(t, err, "seed 0", "3")

	other := ring
	other.Edges = slices.Clone(ring.Edges)
	other.Edges[2].Weight++
	_, _, err = job(t, other.Build(t), 6, bsp.Checkpoint(open(t, dir, resume)))
	testkit.Fails(t, err, "graph (directed, 6 vertices, 7 edges")
}

func TestCheckpointsLeaveForeignDirectoriesAlone(t *testing.T) {
	_, err := bsp.OpenCheckpoints(filepath.Dir(testkit.File(t, "thesis.txt", "")), resume)
	testkit.Fails(t, err, "thesis.txt")
	store := t.TempDir()
	ring.BuildWith(t, graph.Options{Store: store})
	_, err = bsp.OpenCheckpoints(store, bsp.CheckpointOptions{})
	testkit.Fails(t, err, "graph store")
}

var newFixture = flag.String("new-fixture", "", "save a checkpoint in this `directory`, for a new format version")

// A checkpoint that a release has written must resume in every later one.
func TestReleasedCheckpointsStillResume(t *testing.T) {
	g := ring.Build(t)
	if *newFixture != "" {
		t.Log(suspendAfter(t, g, *newFixture, 13))
	}
	want, _, err := job(t, g, 6)
	testkit.Check(t, err)
	for _, saved := range []string{"testdata/checkpoint-v1", "testdata/checkpoint-v2", "testdata/checkpoint-v3"} {
		dir := t.TempDir()
		testkit.Check(t, os.CopyFS(dir, os.DirFS(saved)))
		c := open(t, dir, resume)
		got, stageRuns, err := job(t, g, 6, bsp.Checkpoint(c))
		testkit.Check(t, err)
		if !slices.Equal(got, want) || c.ResumedFrom() != 13 || stageRuns != 0 {
			t.Errorf("%s resumed from %d:\n%q\nwant\n%q", saved, c.ResumedFrom(), got, want)
		}
	}
}
