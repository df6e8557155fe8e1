package flow

import (
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/programs/internal/edges"
	"github.com/pregel-go/pregel/programs/internal/forest"
	"github.com/pregel-go/pregel/programs/internal/queue"
	"github.com/pregel-go/pregel/vertex"
)

// exactUpTo is the greatest V × E for which a cut is compared with the lightest.
const exactUpTo = 200_000_000

// VerifyMinimumCut checks that the graph falls apart without the cut, and that the cut weighs what it says. If V × E is
// at most 200,000,000, it also checks by the serial algorithm of Stoer and Wagner (1997) that no cut is lighter.
func VerifyMinimumCut(g *graph.Graph, cut *Cut) error {
	plain, done, err := edges.Undirected(context.Background(), g, nil)
	if err != nil {
		return err
	}
	defer done() //nolint:errcheck // it has only been read
	listed := map[[2]int]bool{}
	for _, e := range cut.Edges {
		listed[[2]int{g.Ordinal(e.From), g.Ordinal(e.To)}] = true
	}
	sets := forest.New(g.Vertices())
	parts := g.Vertices()
	weight := 0.0
	for e := range edges.All(plain) {
		if e = edges.Oriented(plain, e); listed[[2]int{plain.Ordinal(e.From), plain.Ordinal(e.To)}] {
			weight += e.Weight
		} else if sets.Join(e.From, e.To) {
			parts--
		}
	}
	switch {
	case parts < 2:
		return errors.New("the graph holds together without the cut")
	case math.Abs(weight-cut.Weight) > 1e-9*weight:
		return fmt.Errorf("the cut is said to weigh %v, and weighs %v", cut.Weight, weight)
	case weight == 0 || float64(g.Vertices())*float64(g.Edges()) > exactUpTo:
		return nil
	}
	if least := stoerWagner(plain); least < weight*(1-1e-9) {
		return fmt.Errorf("the cut weighs %v, and there is one of %v; make more trials", weight, least)
	}
	return nil
}

// stoerWagner returns the weight of the lightest cut of a connected graph. Each phase adds the most tightly attached
// vertex until none is left. The last vertex's attachment is the lightest cut between that vertex and the vertex
// before, so the two can then be merged.
func stoerWagner(g *graph.Graph) float64 {
	sets := forest.New(g.Vertices())
	around := make([][]graph.Edge, g.Vertices())
	for e := range edges.All(g) {
		around[e.From] = append(around[e.From], e)
		around[e.To] = append(around[e.To], graph.Edge{To: e.From, Weight: e.Weight})
	}
	least := math.Inf(1)
	for range g.Vertices() - 1 {
		attachment := make([]float64, g.Vertices())
		added := make([]bool, g.Vertices())
		var before, last vertex.ID
		for heap := (queue.Queue[vertex.ID]{{}}); len(heap) > 0; {
			if _, v := heap.Pop(); !added[v] {
				added[v] = true
				before = last
				last = v
				for _, e := range around[v] {
					if u := sets.Find(e.To); !added[u] {
						attachment[u] += e.Weight
						heap.Push(-attachment[u], u)
					}
				}
			}
		}
		least = min(least, attachment[last])
		sets.Join(before, last)
		root := min(before, last)
		other := max(before, last)
		around[root] = append(around[root], around[other]...)
		around[other] = nil
	}
	return least
}
