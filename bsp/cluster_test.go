package bsp_test

import (
	"errors"
	"slices"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/pregel-go/pregel/partitioner"
	"github.com/pregel-go/pregel/spill"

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
				v.Broadcast(1)
				if v.ID() == 321 && v.Superstep() == 2 {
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
		"panic at vertex 321 in superstep 3: while others send": func(_ int, c *bsp.Cluster) error {
			_, err := bsp.Run(t.Context(), g, script[int, int]{compute: func(v *vertex.Vertex[int, int], _ []int) {
				v.Broadcast(1)
				if v.ID() == 321 && v.Superstep() == 3 {
					time.Sleep(20 * time.Millisecond) // for some rounds to go by
					panic("while others send")
				}
			}}, bsp.Across(c), bsp.Deliver(bsp.Pull), bsp.Workers(2))
			return err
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
	const n = 512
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
	for delivery, record := range map[bsp.Delivery]int64{bsp.Push: 16, bsp.Pull: 8} {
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

// addingUp is so many rounds of adding up the neighbours.
func addingUp(rounds int) summing {
	return summing{script[int64, int64]{compute: func(v *vertex.Vertex[int64, int64], sums []int64) {
		*v.Value() = int64(v.ID())
		if len(sums) > 0 {
			*v.Value() = sums[0] % 1_000_003
		}
		if v.Superstep() < rounds {
			v.Broadcast(*v.Value())
		} else {
			v.VoteToHalt()
		}
	}}}
}

func grid(t *testing.T, side int) *graph.Graph {
	t.Helper()
	b := graph.NewBuilder(graph.Options{Undirected: true})
	for v := range uint64(side * side) {
		if v >= uint64(side) {
			b.AddEdge(v-uint64(side), v, 1)
		}
		if v%uint64(side) > 0 {
			b.AddEdge(v-1, v, 1)
		}
	}
	return testkit.Closing[*graph.Graph](t)(b.Build(t.Context()))
}

func TestOnlyBordersCrossAndEachRankKeepsItsOwnValues(t *testing.T) {
	t.Run("late", func(t *testing.T) { testBorders(t, 1) })
	t.Run("early", func(t *testing.T) { testBorders(t, 2) })
}

func testBorders(t *testing.T, fewestWorkers int) {
	t.Helper()
	const side, ranks = 400, 4
	g := grid(t, side)
	want := testkit.Closing[*bsp.Result[int64]](t)(bsp.Run(t.Context(), g, addingUp(4)))
	var largest [ranks]int64
	var listed atomic.Int64
	testkit.Check(t, errors.Join(onRanks(ranks, func(rank int, c *bsp.Cluster) error {
		result, err := bsp.Run(t.Context(), g, addingUp(4),
			bsp.Across(c), bsp.InParts(true), bsp.Partition(partitioner.Range), bsp.Workers(fewestWorkers+rank),
			bsp.Observe(func(s bsp.Step) { largest[rank] = max(largest[rank], s.Exchanged) }))
		if err != nil {
			return err
		}
		for v, value := range result.Own(0, result.Vertices) {
			listed.Add(1)
			if value != want.Value(v) {
				t.Errorf("vertex %d has %d, want %d", v, value, want.Value(v))
			}
		}
		testkit.Fails(t, func() (err error) {
			defer graph.Recover(&err)
			result.Value(vertex.ID((rank+2)%ranks*side*side/ranks + side*side/8))
			return nil
		}(), "only this rank's vertices")
		return result.Close()
	})...))
	// The first pulled superstep sends its own broadcasts and, unless a rank has a lone worker, those of the next.
	most := slices.Max(largest[:])
	borders := int64(fewestWorkers * 2 * side * 8)
	if listed.Load() != side*side || most < borders || most > borders+4000 {
		t.Errorf("%d vertices were listed, and a rank sent up to %d bytes in a superstep", listed.Load(), most)
	}
}

func TestADerivedResultStaysInParts(t *testing.T) {
	const side, ranks = 200, 3
	g := grid(t, side)
	numbered := script[vertex.ID, bool]{compute: func(v *vertex.Vertex[vertex.ID, bool], _ []bool) {
		*v.Value() = v.ID()
		v.VoteToHalt()
	}}
	var listed atomic.Int64
	testkit.Check(t, errors.Join(onRanks(ranks, func(rank int, c *bsp.Cluster) error {
		ids, err := bsp.Run(t.Context(), g, numbered, bsp.Across(c), bsp.InParts(true),
			bsp.Partition(partitioner.Range))
		if err != nil {
			return err
		}
		places := bsp.Derive(ids, func(_, id vertex.ID) int { return g.Ordinal(id) })
		for v, place := range places.Own(0, places.Vertices) {
			listed.Add(1)
			if place != g.Ordinal(v) {
				t.Errorf("vertex %d has %d, want %d", v, place, g.Ordinal(v))
			}
		}
		for _, least := range []int{0, side * side / 2, side*side - 1, side * side} {
			v, found := places.First(func(place int) bool { return place >= least })
			if found != (least < side*side) || found && g.Ordinal(v) != least {
				t.Errorf("rank %d: the first from %d on is vertex %d (%v)", rank, least, v, found)
			}
		}
		err = places.Close()
		testkit.Fails(t, func() (err error) {
			defer graph.Recover(&err)
			ids.Value(0)
			return nil
		}(), "after being closed")
		return err
	})...))
	if listed.Load() != side*side {
		t.Errorf("%d vertices were listed", listed.Load())
	}
}

type nearest struct{ script[float64, float64] }

func (nearest) Combiner() vertex.Combiner[float64] { return vertex.Improving[float64]() }

func TestRanksShareTheMemory(t *testing.T) {
	const ranks = 8
	g := grid(t, 1024)
	last := vertex.ID(g.Vertices() - 1)
	program := nearest{script[float64, float64]{compute: func(v *vertex.Vertex[float64, float64], offers []float64) {
		*v.Value() = offers[0]
		if v.ID() == 0 {
			v.Send(last, 7) // to a block that this rank is not near
			v.Send(last, 5)
		}
		v.VoteToHalt()
	}}}
	held := func(budget *spill.Budget, options ...bsp.Option) (bytes int64, err error) {
		result, err := bsp.Run(t.Context(), g, program, bsp.Options(options...),
			bsp.Memory(budget), bsp.Workers(1), bsp.Start(0, 1.0),
			bsp.Observe(func(bsp.Step) { bytes = budget.Limit() - budget.Available() }))
		if err != nil {
			return 0, err
		}
		for v, value := range result.Own(int(last), int(last)+1) {
			if value != 5 {
				t.Errorf("vertex %d has %v", v, value)
			}
		}
		return bytes, result.Close()
	}
	idle := func(b *spill.Budget) int64 { return b.Limit() - b.Available() }
	newBudget := func() *spill.Budget { return spill.NewBudget(1<<30, t.TempDir()) }
	alone, err := held(newBudget())
	testkit.Check(t, err)
	alone -= idle(newBudget())
	testkit.Check(t, errors.Join(onRanks(ranks, func(rank int, c *bsp.Cluster) error {
		own, err := held(newBudget(), bsp.Across(c), bsp.InParts(true), bsp.Partition(partitioner.Range))
		own -= idle(newBudget()) + exchange.Memory
		if err == nil && own > alone*2/5 {
			t.Errorf("rank %d holds %d bytes, and one process %d", rank, own, alone)
		}
		return err
	})...))
}
