package main

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"

	"github.com/pregel-go/pregel/cli"
	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/programs/paths"
	"github.com/pregel-go/pregel/vertex"
)

const rounds = 10

// weightedPageRank shares a vertex's rank among its edges by their weights.
type weightedPageRank struct{}

type standing struct{ Rank, weight float64 }

func (weightedPageRank) Combiner() vertex.Combiner[float64] { return vertex.Sum[float64]() }

func (weightedPageRank) Compute(v *vertex.Vertex[standing, float64], messages []float64) {
	s := v.Value()
	s.Rank = 0.15
	if v.Superstep() == 0 {
		for _, weight := range v.Edges(graph.Out) {
			s.weight += weight
		}
	}
	for _, m := range messages {
		s.Rank += 0.85 * m
	}
	if v.Superstep() == rounds {
		v.VoteToHalt()
	} else if s.weight > 0 {
		v.BroadcastTimesWeight(graph.Out, s.Rank/s.weight)
	}
}

// vectors smooths an embedding: each vertex takes the mean of its neighbours'.
type vectors struct{ inPlace bool }

type vector [16]float32

func (v vector) digest() uint32 { return math.Float32bits(v[0] + v[15]) }

func (p vectors) Combiner() vertex.Combiner[vector] {
	if p.inPlace {
		return vertex.CombineInPlace(func(sum, m *vector) {
			for i := range sum {
				sum[i] += m[i]
			}
		})
	}
	return vertex.Combine(func(a, b vector) vector {
		for i := range a {
			a[i] += b[i]
		}
		return a
	})
}

func (vectors) Compute(v *vertex.Vertex[vector, vector], sums []vector) {
	for i, share := 0, 1/float32(v.Degree(graph.Out)); i < len(vector{}); i++ {
		if len(sums) > 0 {
			v.Value()[i] = sums[0][i] * share
		} else {
			v.Value()[i] = float32(int(v.ID())%(i+2) + 1)
		}
	}
	if v.Superstep() == rounds {
		v.VoteToHalt()
	} else {
		v.Broadcast(*v.Value())
	}
}

// walks takes a random walk from each vertex, and sends the finished walk back to the vertex where it began.
type walks struct{}

const walkSteps = 40

func (walks) Compute(v *vertex.Vertex[[]vertex.ID, []vertex.ID], arrived [][]vertex.ID) {
	if v.Superstep() == 0 {
		arrived = [][]vertex.ID{nil}
	}
	for _, walk := range arrived {
		if v.Superstep() > walkSteps {
			*v.Value() = walk
			continue
		}
		walk = append(slices.Clip(walk), v.ID())
		if len(walk) <= walkSteps {
			next := v.Neighbors(graph.Out)
			v.Send(next[v.Rand().IntN(len(next))], walk)
		} else {
			v.Send(walk[0], walk)
		}
	}
	v.VoteToHalt()
}

// trails follows payments, as a search for fraud does. In each step, a trail goes on along a few of its vertex's edges.
// A vertex counts the bytes of the transactions' ids in the trails that reach it.
type trails struct{}

type trail struct {
	accounts     []vertex.ID
	transactions []string
}

const trailSteps, trailBranches = 3, 5

func (trails) Compute(v *vertex.Vertex[uint32, trail], arrived []trail) {
	v.VoteToHalt()
	if v.Superstep() == 0 {
		arrived = []trail{{}}
	}
	next := v.Neighbors(graph.Out)
	for _, t := range arrived {
		for _, id := range t.transactions {
			*v.Value() += uint32(len(id))
		}
		if v.Superstep() == trailSteps || len(next) == 0 {
			continue
		}
		accounts := append(slices.Clip(t.accounts), v.ID())
		for range trailBranches {
			to := next[v.Rand().IntN(len(next))]
			v.Send(to, trail{accounts, append(slices.Clip(t.transactions), "T"+strconv.Itoa(int(v.ID()^to)))})
		}
	}
}

// queries imitates a service on a square grid. It finds a thousand paths of 6 hops, and lists the vertices that
// each search has reached.
func queries(ctx context.Context, job *cli.Job) (*cli.Answer, error) {
	g := job.Graph
	side := int(math.Sqrt(float64(job.Graph.Vertices())))
	reached := 0
	random := rand.New(rand.NewPCG(1, 1)) //nolint:gosec // repeatable by design
	for range 1000 {
		from := (10+random.IntN(side-20))*side + 10 + random.IntN(side-20)
		targets := []vertex.ID{g.AtOrdinal(from + 3*side + 3)}
		result, err := paths.Shortest(ctx, g, g.AtOrdinal(from), paths.Options{Targets: targets})
		if err != nil {
			return nil, err
		}
		for range result.Reached() {
			reached++
		}
		if err := result.Close(); err != nil {
			return nil, err
		}
	}
	return &cli.Answer{Columns: []string{"reached"}, Rows: func(t *cli.Table) error {
		t.Int(int64(reached)).End()
		return nil
	}}, nil
}
