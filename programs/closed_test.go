package programs_test

import (
	"testing"

	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/internal/testing/testgraph"
	"github.com/pregel-go/pregel/internal/testing/testkit"
	"github.com/pregel-go/pregel/programs/allpairs"
	"github.com/pregel-go/pregel/programs/centrality"
	"github.com/pregel-go/pregel/programs/communities"
	"github.com/pregel-go/pregel/programs/components"
	"github.com/pregel-go/pregel/programs/flow"
	"github.com/pregel-go/pregel/programs/greedy"
	"github.com/pregel-go/pregel/programs/paths"
	"github.com/pregel-go/pregel/programs/similarity"
	"github.com/pregel-go/pregel/programs/spanning"
	"github.com/pregel-go/pregel/programs/steiner"
	"github.com/pregel-go/pregel/vertex"
)

func errorOf[T any](_ T, err error) error { return err }

func TestAClosedGraphIsAnErrorForEveryProgram(t *testing.T) {
	for _, undirected := range []bool{false, true} {
		spec := testgraph.Path(9)
		spec.Undirected, spec.Edges[0].Weight = undirected, 2
		g, ctx := spec.BuildWith(t, graph.Options{Store: t.TempDir()}), t.Context()
		testkit.Check(t, g.Close())
		for _, err := range []error{
			errorOf(paths.BFS(ctx, g, 0)),
			errorOf(paths.Shortest(ctx, g, 0, paths.Options{})),
			allpairs.Distances(ctx, g, allpairs.Options{}, nil),
			errorOf(components.Weak(ctx, g)),
			errorOf(components.Strong(ctx, g)),
			errorOf(spanning.Minimum(ctx, g)),
			errorOf(steiner.Find(ctx, g, []vertex.ID{0, 1}, steiner.Options{})),
			errorOf(centrality.PageRank(ctx, g, centrality.PageRankOptions{})),
			errorOf(centrality.BetweennessResult(ctx, g, centrality.PathOptions{})),
			errorOf(centrality.StressResult(ctx, g, centrality.PathOptions{})),
			errorOf(centrality.ClosenessResult(ctx, g, centrality.PathOptions{})),
			errorOf(communities.Propagate(ctx, g, communities.PropagateOptions{})),
			errorOf(communities.Triangles(ctx, g)),
			errorOf(communities.Truss(ctx, g)),
			errorOf(similarity.Similar(ctx, g, similarity.Options{})),
			errorOf(greedy.IndependentSetResult(ctx, g)),
			errorOf(greedy.VertexCoverResult(ctx, g)),
			errorOf(greedy.ColoringResult(ctx, g, greedy.ColoringOptions{Interchange: true})),
			errorOf(flow.Maximum(ctx, g, 0, 1, flow.Options{})),
			errorOf(flow.Connectivity(ctx, g, 0, 1)),
			errorOf(flow.MinimumCut(ctx, g, flow.CutOptions{})),
		} {
			testkit.Fails(t, err, "used after being closed")
		}
	}
}
