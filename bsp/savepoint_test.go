package bsp_test

import (
	"context"
	"errors"
	"slices"
	"testing"

	"github.com/pregel-go/pregel/bsp"
	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/internal/testing/testgraph"
	"github.com/pregel-go/pregel/internal/testing/testkit"
)

// squares is a job that makes no run. It lists five squares, with a save point before each, and calls worked for each
// square that it computes.
func squares(ctx context.Context, g *graph.Graph, worked func(i int), options ...bsp.Option) ([]int, error) {
	return bsp.Fold(options, 5, nil, func(i int, sofar []int) ([]int, error) {
		if err := bsp.SavePoint(ctx, g, options...); err != nil {
			return nil, err
		}
		worked(i)
		return append(sofar, i*i), nil
	})
}

var fiveSquares = []int{0, 1, 4, 9, 16}

// suspendSquares saves the job of squares in dir, after three of them.
func suspendSquares(ctx context.Context, g *graph.Graph, dir string, cluster *bsp.Cluster, asks bool) error {
	c, err := bsp.OpenCheckpoints(dir, bsp.CheckpointOptions{Cluster: cluster})
	if err != nil {
		return err
	}
	defer c.Close()
	_, err = squares(ctx, g, func(i int) {
		if i == 2 && asks {
			c.Suspend()
		}
	}, bsp.Checkpoint(c), bsp.Across(cluster))
	return err
}

func TestAJobResumesFromASavePointOnAnyRanks(t *testing.T) {
	g := ring.Build(t)
	for _, ranks := range [][2]int{{1, 1}, {3, 1}, {1, 2}, {2, 3}} {
		dir := t.TempDir()
		for _, err := range onRanks(ranks[0], func(rank int, cluster *bsp.Cluster) error {
			return suspendSquares(t.Context(), g, dir, cluster, rank == ranks[0]-1)
		}) {
			if !errors.Is(err, bsp.ErrSuspended) {
				t.Fatalf("on %d ranks: %v", ranks[0], err)
			}
		}
		testkit.Check(t, errors.Join(onRanks(ranks[1], func(_ int, cluster *bsp.Cluster) error {
			c, err := bsp.OpenCheckpoints(dir, bsp.CheckpointOptions{Resume: true, Cluster: cluster})
			if err != nil {
				return err
			}
			var worked []int
			note := func(i int) { worked = append(worked, i) }
			got, err := squares(t.Context(), g, note, bsp.Checkpoint(c), bsp.Across(cluster))
			if !slices.Equal(got, fiveSquares) || !slices.Equal(worked, []int{3, 4}) || c.ResumedFrom() != 4 {
				t.Errorf("ranks %v: got %v by the parts %v, from superstep %d", ranks, got, worked, c.ResumedFrom())
			}
			return errors.Join(err, c.Close())
		})...))
	}
}

func TestASavePointIsSavedWhenACheckpointIsDue(t *testing.T) {
	g, dir := ring.Build(t), t.TempDir()
	c := open(t, dir, bsp.CheckpointOptions{Supersteps: 2})
	got, err := squares(t.Context(), g, func(int) {}, bsp.Checkpoint(c),
		bsp.Observe(func(bsp.Step) { t.Error("a save point was observed") }),
		bsp.Trace(func(bsp.Call) { t.Error("a save point was traced") }))
	testkit.Check(t, err)
	if from := open(t, dir, bsp.CheckpointOptions{Resume: true}).ResumedFrom(); from != 4 {
		t.Errorf("the last checkpoint is of save point %d, not 4", from)
	}
	if !slices.Equal(got, fiveSquares) {
		t.Errorf("got %v", got)
	}
}

func TestASavePointRefusesAnotherJob(t *testing.T) {
	g, dir := ring.Build(t), t.TempDir()
	if err := suspendSquares(t.Context(), g, dir, nil, true); !errors.Is(err, bsp.ErrSuspended) {
		t.Fatal(err)
	}
	resumed := func() bsp.Option { return bsp.Checkpoint(open(t, dir, bsp.CheckpointOptions{Resume: true})) }
	_, err := squares(t.Context(), testgraph.Path(4).Build(t), func(int) {}, resumed())
	testkit.Fails(t, err, "graph (directed, 6 vertices", "(undirected, 4 vertices")
	_, err = squares(t.Context(), g, func(int) {}, resumed(), bsp.Seed(3))
	testkit.Fails(t, err, "seed 0", "3")
}

func TestASavePointWithoutCheckpointsOnlyLooksAtTheContext(t *testing.T) {
	g := ring.Build(t)
	ctx, cancel := context.WithCancelCause(t.Context())
	testkit.Check(t, bsp.SavePoint(ctx, g))
	cancel(errors.New("enough"))
	testkit.Fails(t, bsp.SavePoint(ctx, g), "enough")
}
