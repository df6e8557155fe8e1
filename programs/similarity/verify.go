package similarity

import (
	"cmp"
	"fmt"
	"iter"
	"slices"

	"github.com/pregel-go/pregel/bsp"
	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/vertex"
)

// VerifySimilar checks the rows against a serial scoring of every pair that shares a neighbour. It skips no hub, so its
// time is the sum of the squares of the degrees.
func VerifySimilar(g *graph.Graph, o Options, pairs *bsp.Rows[Pair]) error {
	o, err := o.settled()
	if err != nil {
		return err
	}
	describe := func(p Pair) string { return fmt.Sprintf("%s and %s with %v", g.Name(p.U), g.Name(p.V), p.Score) }
	next, stop := iter.Pull(pairs.All())
	defer stop()
	for want := range serialPairs(g, o) {
		got, found := next()
		if !found {
			return fmt.Errorf("the rows end, and should have %s", describe(want))
		} else if got != want {
			return fmt.Errorf("a row has %s, and should have %s", describe(got), describe(want))
		}
	}
	if extra, found := next(); found {
		return fmt.Errorf("the rows go on to %s, and should have ended", describe(extra))
	}
	return nil
}

func serialPairs(g *graph.Graph, o Options) iter.Seq[Pair] {
	neighbors, sharers := make([][]vertex.ID, g.Vertices()), make([][]vertex.ID, g.Vertices())
	for v := range g.All() {
		all := slices.Compact(slices.Sorted(slices.Values(g.Neighbors(v, o.Neighbors))))
		neighbors[v] = slices.DeleteFunc(all, func(w vertex.ID) bool { return w == v })
		for _, w := range neighbors[v] {
			sharers[w] = append(sharers[w], v)
		}
	}
	return func(yield func(Pair) bool) {
		shared := make([]float64, g.Vertices())
		var pairs []Pair
		for u := range g.All() {
			pairs = pairs[:0]
			slices.SortFunc(neighbors[u], func(a, b vertex.ID) int { return len(sharers[a]) - len(sharers[b]) })
			for _, w := range neighbors[u] {
				weight := o.Measure.weight(len(sharers[w]))
				for _, v := range sharers[w] {
					if shared[v] == 0 && v != u {
						pairs = append(pairs, Pair{U: u, V: v})
					}
					shared[v] += weight
				}
			}
			shared[u] = 0
			for i, p := range pairs {
				pairs[i].Score = o.Measure.score(shared[p.V], float64(len(neighbors[u])), float64(len(neighbors[p.V])))
				shared[p.V] = 0
			}
			slices.SortFunc(pairs, func(a, b Pair) int {
				return cmp.Or(cmp.Compare(b.Score, a.Score), g.Ordinal(a.V)-g.Ordinal(b.V))
			})
			for _, p := range pairs[:min(o.K, len(pairs))] {
				if !yield(p) {
					return
				}
			}
		}
	}
}
