package bsp_test

import (
	"errors"
	"sync"
	"testing"

	"github.com/pregel-go/pregel/bsp"
	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/internal/engine/exchange"
	"github.com/pregel-go/pregel/internal/testing/testgraph"
	"github.com/pregel-go/pregel/internal/testing/testkit"
	"github.com/pregel-go/pregel/vertex"
)

// onRanks does a job on so many ranks, and returns the error of each.
func onRanks(ranks int, job func(rank int, c *bsp.Cluster) error) []error {
	errs := make([]error, ranks)
	var all sync.WaitGroup
	for rank, x := range exchange.Local(ranks) {
		all.Go(func() {
			c := bsp.NewCluster(x)
			errs[rank] = c.Finish(job(rank, c))
		})
	}
	all.Wait()
	return errs
}

func TestAFailureOnOneRankEndsAll(t *testing.T) {
	g, other := testgraph.Path(500).Build(t), testgraph.Path(501).Build(t)
	run := func(g *graph.Graph, c *bsp.Cluster, s script[int, int]) error {
		if s.compute == nil {
			s.compute = func(v *vertex.Vertex[int, int], _ []int) { v.VoteToHalt() }
		}
		result, err := bsp.Run(t.Context(), g, s, bsp.Across(c))
		if err != nil {
			return err
		}
		return result.Close()
	}
	for want, job := range map[string]func(int, *bsp.Cluster) error{
		"panic at vertex 321 in superstep 2: trouble": func(_ int, c *bsp.Cluster) error {
			return run(g, c, script[int, int]{compute: func(v *vertex.Vertex[int, int], _ []int) {
				if v.Broadcast(1); v.ID() == 321 && v.Superstep() == 2 {
					panic("trouble")
				}
			}})
		},
		"before the run": func(rank int, c *bsp.Cluster) error {
			if rank == 2 {
				return errors.New("before the run")
			}
			return run(g, c, script[int, int]{})
		},
		"after the run": func(rank int, c *bsp.Cluster) error {
			return errors.Join(run(g, c, script[int, int]{}), []error{nil, errors.New("after the run"), nil}[rank])
		},
		"not making the same run: rank 0 has graph": func(rank int, c *bsp.Cluster) error {
			return run([]*graph.Graph{g, g, other}[rank], c, script[int, int]{})
		},
		"gone different ways": func(rank int, c *bsp.Cluster) error {
			if rank == 1 {
				return nil
			}
			return run(g, c, script[int, int]{})
		},
		"cannot run on several ranks": func(_ int, c *bsp.Cluster) error {
			return run(g, c, script[int, int]{setup: func(s *vertex.Setup) { vertex.NewEditor(s, 0) }})
		},
	} {
		for _, err := range onRanks(3, job) {
			testkit.Fails(t, err, want)
		}
	}
}

type summing struct{ script[int64, int64] }

func (summing) Combiner() vertex.Combiner[int64] { return vertex.Sum[int64]() }

func TestTrafficFollowsVerticesAndNotEdges(t *testing.T) {
	const n, record = 512, 16
	dense := testgraph.Spec{N: n}
	for i := range n * n {
		dense.Edges = append(dense.Edges, testgraph.Edge{From: i / n, To: i % n, Weight: 1})
	}
	g := dense.Build(t)
	program := summing{script[int64, int64]{compute: func(v *vertex.Vertex[int64, int64], _ []int64) {
		if v.Superstep() == 0 {
			v.Broadcast(int64(v.ID()))
		}
		v.VoteToHalt()
	}}}
	for _, delivery := range []bsp.Delivery{bsp.Push, bsp.Pull} {
		var sent [2]int64
		testkit.Check(t, errors.Join(onRanks(2, func(rank int, c *bsp.Cluster) error {
			result, err := bsp.Run(t.Context(), g, program, bsp.Across(c), bsp.Deliver(delivery),
				bsp.Observe(func(s bsp.Step) { sent[rank] += s.Exchanged }))
			if err != nil {
				return err
			}
			return result.Close()
		})...))
		if total := sent[0] + sent[1]; total < n*record || total > n*record+2000 {
			t.Errorf("delivery %d: %d bytes crossed, want a record for each of %d vertices", delivery, total, n)
		}
	}
}
