package steiner

import (
	"context"
	"math"
	"slices"

	"github.com/pregel-go/pregel/bsp"
	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/programs/internal/forest"
	"github.com/pregel-go/pregel/programs/internal/searches"
	"github.com/pregel-go/pregel/programs/paths"
	"github.com/pregel-go/pregel/vertex"
)

// kmb is the method of Kou, Markowsky and Berman (1981): take a minimum spanning
// tree of the distances between terminals, put a shortest path for each of its
// edges, take a spanning tree again, and prune.
//
// The distances are never all held: each batch of searches is merged into the
// tree so far. Nor are the paths: the few that are wanted are searched for again,
// which is cheap since they are the short ones.
//
// Where a search from each terminal would take long, one search from all terminals gives the same spanning tree, as
// Mehlhorn showed.
func (p *problem) kmb(ctx context.Context) (*Tree, error) {
	k := kmb{p, searches.BatchSize(p.graph, p.Batch), paths.ChooseDelta(p.graph)}
	batches := func(searches int) int { return (searches + k.batch - 1) / k.batch }
	var done progress
	var err error
	if k.searchesFromEach() {
		measure := func(i int, done progress) (progress, error) { return k.measure(ctx, i*k.batch, done) }
		done, err = bsp.Fold(p.engine, batches(len(p.terminals)), progress{}, measure)
	} else {
		done.closure, err = bsp.Stage(p.engine, func() ([]graph.Edge, error) { return k.measureAtOnce(ctx) })
	}
	if err != nil {
		return nil, err
	}
	done, err = bsp.Fold(p.engine, batches(len(done.closure)), done, func(i int, done progress) (progress, error) {
		return k.expand(ctx, i*k.batch, done)
	})
	if err != nil {
		return nil, err
	}
	tree, err := p.assemble(done.links)
	if err == nil {
		tree.Relaxed = done.relaxed
	}
	return tree, err
}

type kmb struct {
	*problem
	batch int
	delta float64
}

type progress struct {
	closure []graph.Edge // the tree of distances, whose ends are indexes into the terminals
	links   []link       // the links of the closure's paths
	relaxed int64
}

// searchesFromEach reports whether the distances are to be measured by a search from each terminal.
func (k kmb) searchesFromEach() bool {
	const fewTerminals, fewEdges = 8, 10_000_000
	return k.Method == KMBEach || k.NoHalting ||
		len(k.terminals) <= fewTerminals || int64(len(k.terminals))*k.graph.Edges() <= fewEdges
}

// measureAtOnce returns the tree of distances, from one search.
func (k kmb) measureAtOnce(ctx context.Context) ([]graph.Edge, error) {
	routes, closure, err := k.bridges(ctx)
	if err != nil {
		return nil, err
	}
	defer routes.Close() //nolint:errcheck // only read
	places := newNumbering(k.terminals)
	nearest := func(v vertex.ID) vertex.ID {
		for parent := routes.Value(v).Parent; parent != v; parent = routes.Value(v).Parent {
			v = parent
		}
		return places.of(v)
	}
	for i, e := range closure {
		closure[i].From, closure[i].To = nearest(e.From), nearest(e.To)
	}
	return forest.Kruskal(len(k.terminals), closure), nil
}

// measure searches from a batch of terminals to all terminals.
func (k kmb) measure(ctx context.Context, first int, done progress) (progress, error) {
	b := &searches.Batch{Along: graph.Both, Delta: k.delta, Exhaustive: k.NoHalting}
	for _, terminal := range k.terminals[first:min(first+k.batch, len(k.terminals))] {
		b.Add(terminal, k.terminals)
	}
	err := b.Run(ctx, k.graph, k.engine)
	for i, distances := range b.Distances {
		if j := slices.Index(distances, math.Inf(1)); j >= 0 {
			return done, k.apart(k.terminals[first+i], k.terminals[j])
		}
		for j := first + i + 1; j < len(distances); j++ {
			pair := graph.Edge{From: vertex.ID(first + i), To: vertex.ID(j), Weight: distances[j]}
			done.closure = append(done.closure, pair)
		}
	}
	return progress{closure: forest.Kruskal(len(k.terminals), done.closure), relaxed: done.relaxed + b.Relaxed}, err
}

// expand finds the paths of a batch of the closure's edges.
func (k kmb) expand(ctx context.Context, first int, done progress) (progress, error) {
	b := &searches.Batch{Along: graph.Both, Delta: k.delta, Exhaustive: k.NoHalting, Trace: true}
	for _, e := range done.closure[first:min(first+k.batch, len(done.closure))] {
		b.Add(k.terminals[e.From], k.terminals[e.To:e.To+1])
	}
	err := b.Run(ctx, k.graph, k.engine)
	for _, path := range b.Paths {
		for i := 1; i < len(path); i++ {
			done.links = append(done.links, link{path[i-1], path[i]})
		}
	}
	done.relaxed += b.Relaxed
	return done, err
}
