package steiner

import (
	"context"
	"errors"

	"github.com/pregel-go/pregel/bsp"
	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/programs/paths"
	"github.com/pregel-go/pregel/programs/spanning"
	"github.com/pregel-go/pregel/vertex"
)

// mehlhorn is the method of Mehlhorn (1988). One search from all terminals gives
// each a region: the vertices nearest to it. An edge between two regions stands
// for a path between their terminals, and a minimum spanning tree of those paths
// is also one of all the distances between terminals.
//
// That tree comes from Borůvka's algorithm on the graph itself, with the edges of
// the search keyed below all others, so that each region is whole before any two join.
func (p *problem) mehlhorn(ctx context.Context) (*Tree, error) {
	return bsp.Stage(p.engine, func() (*Tree, error) {
		routes, bridges, err := p.bridges(ctx)
		if err != nil {
			return nil, err
		}
		defer routes.Close() //nolint:errcheck // only read
		var links []link
		var ends []vertex.ID
		for _, e := range bridges {
			links = append(links, link{e.From, e.To})
			ends = append(ends, e.From, e.To)
		}
		return p.assemble(append(links, linksTo(routes, ends)...))
	})
}

// bridges returns the routes to the nearest terminals, and the edges of [problem.mehlhorn]'s spanning tree that lie
// between two regions.
func (p *problem) bridges(ctx context.Context) (routes *bsp.Result[paths.Route], bridges []graph.Edge, err error) {
	routes, err = paths.Nearest(ctx, p.graph, p.terminals, paths.Options{Along: graph.Both}, p.engine...)
	if err != nil {
		return nil, nil, err
	}
	const withinRegion = -1
	joined, err := spanning.MinimumBy(ctx, p.graph, func(u, v vertex.ID, weight float64) float64 {
		a, b := routes.Value(u), routes.Value(v)
		if a.Parent == v || b.Parent == u || !routes.Visited(u) {
			return withinRegion
		}
		return a.Distance + b.Distance + weight
	}, p.engine...)
	if err != nil {
		return nil, nil, errors.Join(err, routes.Close())
	}
	defer joined.Close() //nolint:errcheck // only read
	for e := range joined.Edges() {
		if e.Weight != withinRegion {
			bridges = append(bridges, e)
		}
	}
	return routes, bridges, nil
}

// pathTree returns the union of the shortest paths from a root. With k terminals it can weigh k times the optimum.
func (p *problem) pathTree(ctx context.Context, root vertex.ID) (*Tree, error) {
	o := paths.Options{Along: graph.Both, Targets: p.terminals}
	routes, err := paths.Shortest(ctx, p.graph, root, o, p.engine...)
	if err != nil {
		return nil, err
	}
	defer routes.Close() //nolint:errcheck // only read
	return p.assemble(linksTo(routes, p.terminals))
}

// linksTo returns the links of the routes to some vertices.
func linksTo(routes *bsp.Result[paths.Route], ends []vertex.ID) (links []link) {
	for _, v := range paths.OnPaths(routes, ends) {
		if parent := routes.Value(v).Parent; routes.Visited(v) && parent != v {
			links = append(links, link{v, parent})
		}
	}
	return links
}
