// Package paths finds shortest paths. [BFS] measures them by hops, and [Shortest] by weight; [Nearest] is Shortest from
// several sources at once. [To] reads one route from the result of Shortest or Nearest. For the distances from many
// sources, see package allpairs.
package paths

import (
	"context"
	"fmt"
	"slices"

	"github.com/pregel-go/pregel/bsp"
	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/vertex"
)

// A Visit says how a breadth-first search reached a vertex.
type Visit struct {
	Depth  uint32
	Parent vertex.ID // the vertex before it on a shortest path; the source is its own parent
}

// search is breadth-first search: a vertex is visited by the first message to
// reach it, and tells its neighbours.
//
// Nothing here mentions direction, yet this is the direction-optimising search
// of Beamer, Asanović and Patterson (2012). When the frontier is large the
// engine has unvisited vertices pull, First stops each at its first parent, and
// Retire takes the visited ones out of the sweep.
type search struct{}

func (search) Combiner() vertex.Combiner[vertex.ID] { return vertex.First[vertex.ID]() }

func (search) Compute(v *vertex.Vertex[Visit, vertex.ID], messages []vertex.ID) {
	*v.Value() = Visit{Depth: uint32(v.Superstep()), Parent: messages[0]}
	v.Broadcast(v.ID())
	v.Retire()
}

// BFS searches along out-edges from source, in O(V+E) work and one superstep per level. The result's Visited says which
// vertices were reached.
func BFS(ctx context.Context, g *graph.Graph, source vertex.ID, options ...bsp.Option) (*bsp.Result[Visit], error) {
	return bsp.Run(ctx, g, search{}, bsp.Options(options...), bsp.Start(source, source))
}

// shallowSearch is a [search] whose vertices at the greatest depth tell nobody.
type shallowSearch struct {
	search
	maxDepth int
}

func (s shallowSearch) Compute(v *vertex.Vertex[Visit, vertex.ID], messages []vertex.ID) {
	if v.Superstep() < s.maxDepth {
		s.search.Compute(v, messages)
		return
	}
	*v.Value() = Visit{Depth: uint32(v.Superstep()), Parent: messages[0]}
	v.Retire()
}

// BFSWithin is like [BFS], but reaches only the vertices that are at most maxDepth hops from the source.
func BFSWithin(
	ctx context.Context, g *graph.Graph, source vertex.ID, maxDepth int, options ...bsp.Option,
) (*bsp.Result[Visit], error) {
	if maxDepth < 0 {
		return nil, fmt.Errorf("the greatest depth must not be negative, and is %d", maxDepth)
	}
	return bsp.Run(ctx, g, shallowSearch{maxDepth: maxDepth}, bsp.Options(options...), bsp.Start(source, source))
}

// VerifyBFS checks a result against a serial search with a queue.
func VerifyBFS(g *graph.Graph, source vertex.ID, result *bsp.Result[Visit]) error {
	return VerifyBFSWithin(g, source, g.Vertices(), result)
}

// VerifyBFSWithin is [VerifyBFS] for a result of [BFSWithin].
func VerifyBFSWithin(g *graph.Graph, source vertex.ID, maxDepth int, result *bsp.Result[Visit]) error {
	const unreached = ^uint32(0)
	depths := slices.Repeat([]uint32{unreached}, g.Vertices())
	depths[source] = 0
	for queue := []vertex.ID{source}; len(queue) > 0 && int(depths[queue[0]]) < maxDepth; queue = queue[1:] {
		for _, u := range g.Neighbors(queue[0], graph.Out) {
			if depths[u] == unreached {
				depths[u] = depths[queue[0]] + 1
				queue = append(queue, u)
			}
		}
	}
	for v, visit := range result.All() {
		switch reached := depths[v] != unreached; {
		case result.Visited(v) != reached:
			return fmt.Errorf("vertex %s: reached is %t, and should be %t", g.Name(v), !reached, reached)
		case !reached, v == source && visit == Visit{Parent: source}:
		case visit.Depth != depths[v]:
			return fmt.Errorf("vertex %s has depth %d, and should have %d", g.Name(v), visit.Depth, depths[v])
		case v == source || depths[visit.Parent] != depths[v]-1 || !hasEdge(g, visit.Parent, v):
			return fmt.Errorf("vertex %s has the parent %s, which is not a neighbour one level up",
				g.Name(v), g.Name(visit.Parent))
		}
	}
	return nil
}

// hasEdge reports whether an edge leads from one vertex to another. It looks in the shorter row if both rows are at
// hand, since a parent is often a hub.
func hasEdge(g *graph.Graph, from, to vertex.ID) bool {
	along := graph.Out
	if (!g.Directed() || g.Info().Stored) && g.Degree(to, graph.In) < g.Degree(from, graph.Out) {
		from, to, along = to, from, graph.In
	}
	for run := range g.NeighborRuns(from, along) {
		if at, found := slices.BinarySearch(run, to); at < len(run) {
			return found
		}
	}
	return false
}
