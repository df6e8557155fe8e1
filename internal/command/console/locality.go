package console

import (
	"github.com/pregel-go/pregel/bsp"
	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/internal/base/opaque"
	"github.com/pregel-go/pregel/internal/storage/csr"
	"github.com/pregel-go/pregel/spill"
)

// This file tells the user when an order by locality would keep a run from thrashing.

const (
	// In a graph with more arcs for each vertex than this, the rows outweigh the state, and few paths are long.
	sparseDegree = 12
	// An order is compact if this share of the arcs stays inside its block.
	compactShare = 0.75
	// usualStateBytes is what a search keeps for each vertex.
	usualStateBytes = 16
	// A search has a frontier that moves slowly if it has not ended after this many supersteps.
	longSearch = 200
)

// mayWantLocality reports whether a graph is stored and sparse, and its blocks are not compact regions.
func mayWantLocality(g *csr.Graph) bool {
	sparse := g.Arcs <= sparseDegree*int64(g.Vertices) && !g.HasHubs()
	return g.Stored() && sparse && g.Locality().Inside < compactShare
}

// localityCommand returns the command that writes a graph again, in an order by locality.
func localityCommand(path string) string {
	if !spill.IsStore(path) {
		return "pregel import " + Printable(path, "") + " NEW.store --order locality, with the flags that read the file"
	}
	return "pregel import " + Printable(path, "") + " NEW.store --order locality"
}

// AdviseLocality warns if runs on a store that has just been imported are likely to thrash under the same budget.
func AdviseLocality(log *Log, g *graph.Graph, store string) {
	inner := opaque.Open((*csr.Opaque)(g))
	if usualStateBytes*int64(g.Vertices()) > g.Budget().Limit() && mayWantLocality(inner) {
		log.Warnf("the state of %d vertices does not fit this budget, and their order does not keep neighbours "+
			"together; if the graph is like a road network or a mesh, runs will be much faster after %s",
			g.Vertices(), localityCommand(store))
	}
}

// WatchLocality returns an observer that warns once if a run is thrashing for lack of an order by locality. That shows
// in a run that has spilled, and that either is a long search or reads its neighbours from all over the graph.
func WatchLocality(log *Log, g *graph.Graph, path string) func(bsp.Step) {
	inner := opaque.Open((*csr.Opaque)(g))
	var spilled int64
	var done bool
	return func(s bsp.Step) {
		spilled += s.Spilled
		if done || spilled < int64(g.Vertices()) || usualStateBytes*int64(g.Vertices()) <= g.Budget().Limit() {
			return
		}
		switch {
		case !mayWantLocality(inner):
			done = true
		case s.Superstep >= longSearch || !inner.Locality().Near:
			done = true
			log.Warnf("this run keeps going back to pages that do not fit its memory, as the order of the vertices "+
				"does not keep neighbours together; if the graph is like a road network or a mesh, run on the store "+
				"from %s", localityCommand(path))
		}
	}
}
