package bsp_test

import (
	"errors"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"sync"
	"testing"

	"github.com/pregel-go/pregel/bsp"
	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/internal/testing/testgraph"
	"github.com/pregel-go/pregel/internal/testing/testkit"
	"github.com/pregel-go/pregel/spill"
	"github.com/pregel-go/pregel/vertex"
)

// churn edits the graph, sends and retires at random, and keeps a hash of all that it sees.
type churn struct {
	combiner vertex.Combiner[int32]
	editor   *vertex.Editor
	ages     *vertex.EdgeValues[uint64]
}

const churnSpare, churnSteps = 70, 8

func (p *churn) Combiner() vertex.Combiner[int32] { return p.combiner }

func (p *churn) Setup(s *vertex.Setup) {
	p.ages, p.editor = vertex.NewEdgeValues[uint64](s), vertex.NewEditor(s, churnSpare)
}

func (p *churn) Compute(v *vertex.Vertex[uint64, int32], messages []int32) {
	hash, r := v.Value(), v.Rand()
	for _, m := range messages {
		*hash = stir(*hash, uint64(m))
	}
	for _, u := range v.Neighbors(graph.Both) {
		*hash = stir(*hash, uint64(u))
	}
	for i, age := range p.ages.Of(v) {
		*hash, p.ages.Of(v)[i] = stir(*hash, age), age+1
	}
	if v.Superstep() >= churnSteps {
		v.VoteToHalt()
		return
	}
	other := vertex.ID(r.IntN(v.Graph().Vertices() + churnSpare))
	v.Broadcast(int32(*hash%1000) - int32(200*v.Superstep()))
	v.Send(other, int32(*hash%900)-int32(200*v.Superstep()))
	if v.Superstep()%4 > 1 {
		return // so that some supersteps pull
	}
	neighbors := v.Neighbors(graph.Out)
	switch r.IntN(12) {
	case 0:
		p.editor.RemoveVertex(v, other)
	case 1, 2:
		p.editor.AddVertex(v, other)
		p.editor.AddEdge(v, v.ID(), other, 1)
	case 3:
		p.editor.RemoveVertex(v, v.ID())
		p.editor.AddVertex(v, v.ID())
		v.Retire()
	case 4:
		v.Retire()
	case 5, 6:
		if len(neighbors) > 0 {
			p.editor.RemoveEdge(v, v.ID(), neighbors[0])
		}
	}
}

func TestEditsOnRanksAreThoseOfOneProcess(t *testing.T) {
	testkit.Seeds(t, 36, func(t *testing.T, seed int) {
		t.Parallel()
		g := testgraph.Random(seed, 600).Build(t)
		r := testkit.Rand(seed)
		dir := t.TempDir()
		combiner := []vertex.Combiner[int32]{{}, vertex.Sum[int32](), vertex.Improving[int32]()}[seed%3]
		want := maps.Collect(
			testkit.Closing[*bsp.Result[uint64]](t)(bsp.Run(t.Context(), g, &churn{combiner: combiner})).All())
		var mu sync.Mutex
		got := map[vertex.ID]uint64{}
		// Each leg has other ranks, and all but the last are suspended.
		for _, stopAt := range []int{r.IntN(3), 3 + r.IntN(4), -1} {
			options := bsp.Options(anyTeam(r), bsp.Deliver(bsp.Delivery(r.IntN(3))), bsp.InParts(true))
			spills := r.IntN(4) == 0
			for rank, err := range onRanks(1+r.IntN(4), func(_ int, c *bsp.Cluster) error {
				saved, err := bsp.OpenCheckpoints(dir, bsp.CheckpointOptions{Resume: true, Cluster: c})
				if err != nil {
					return err
				}
				defer saved.Close()
				var memory bsp.Option
				if spills {
					memory = bsp.Memory(spill.Always(t.TempDir()))
				}
				result, err := bsp.Run(t.Context(), g, &churn{combiner: combiner},
					options, memory, bsp.Across(c), bsp.Checkpoint(saved), bsp.Observe(func(s bsp.Step) {
						if s.Superstep == stopAt {
							saved.Suspend()
						}
					}))
				if err != nil {
					return err
				}
				mu.Lock()
				defer mu.Unlock()
				maps.Insert(got, result.Own(0, result.Vertices))
				return result.Close()
			}) {
				if err != nil && !errors.Is(err, bsp.ErrSuspended) {
					t.Fatal(fmt.Errorf("rank %d: %w", rank, err))
				}
			}
		}
		if !maps.Equal(got, want) {
			t.Errorf("%d values, and other ones than the %d of one process", len(got), len(want))
		}
	})
}

func TestACheckpointNeedsEveryShareAndKeepsNoOldOnes(t *testing.T) {
	g, dir := testgraph.Path(500).Build(t), t.TempDir()
	run := func(ranks int) error {
		return errors.Join(onRanks(ranks, func(_ int, c *bsp.Cluster) error {
			saved, err := bsp.OpenCheckpoints(dir, bsp.CheckpointOptions{Supersteps: 1, Resume: true, Cluster: c})
			if err != nil {
				return err
			}
			result, err := bsp.Run(t.Context(), g, addingUp(3), bsp.Across(c), bsp.Checkpoint(saved))
			if err != nil {
				return errors.Join(err, saved.Close())
			}
			return errors.Join(result.Close(), saved.Close())
		})...)
	}
	testkit.Check(t, run(3))
	shares, err := filepath.Glob(filepath.Join(dir, "rank-*"))
	testkit.Check(t, err)
	if len(shares) != 2 {
		t.Fatalf("the shares are %v", shares)
	}
	testkit.Check(t, os.RemoveAll(shares[1]))
	testkit.Fails(t, run(1), "lacks its part rank-2-")
}
