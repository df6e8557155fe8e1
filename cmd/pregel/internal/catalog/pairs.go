package catalog

import (
	"context"
	"errors"
	"flag"

	"github.com/pregel-go/pregel/cli"
	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/programs/communities"
	"github.com/pregel-go/pregel/programs/similarity"
)

func similar() *cli.Command {
	var k int
	measure := choice[similarity.Measure]{"jaccard", map[string]similarity.Measure{
		"jaccard": similarity.Jaccard, "overlap": similarity.Overlap,
		"cosine": similarity.Cosine, "adamic-adar": similarity.AdamicAdar,
	}}
	neighbors := choice[graph.Direction]{"both", map[string]graph.Direction{
		"both": graph.Both, "out": graph.Out, "in": graph.In,
	}}
	return &cli.Command{
		Name:    "similar",
		Summary: "For each vertex, the vertices that share most of its neighbours",
		Help: `Prints u, v and score for the best K vertices v of each vertex u, the best first,
and ties by name. Vertices that share no neighbour are left out. Weights,
self-loops and repeated edges count for nothing.

On a --bipartite table of users and items, users are compared with users and
items with items. Use --neighbors out for only the users, or --neighbors in for
only the items.`,
		Flags: func(f *flag.FlagSet) {
			f.IntVar(&k, "k", similarity.DefaultK, "the most rows for each vertex")
			f.Var(&measure, "measure", "`NAME` of the score: jaccard, overlap, cosine or adamic-adar")
			f.Var(&neighbors, "neighbors", "`DIRECTION` of the edges to a vertex's neighbours: both, out or in")
		},
		Check: func() error {
			if k < 1 {
				return errors.New("--k must be at least 1")
			}
			return nil
		},
		Run: func(ctx context.Context, job *cli.Job) (*cli.Answer, error) {
			o := similarity.Options{K: k, Measure: measure.value(), Neighbors: neighbors.value()}
			if o.Neighbors != graph.Both && !job.Graph.Directed() {
				job.Warnf("the graph is undirected, so --neighbors %s is the same as both", neighbors.name)
			}
			pairs, err := similarity.Similar(ctx, job.Graph, o, inParts(job))
			if err != nil {
				return nil, err
			}
			answer := cli.RowsAnswer(job, pairs)
			answer.Verify = func() error { return similarity.VerifySimilar(job.Graph, o, pairs) }
			return answer, nil
		},
	}
}

func truss() *cli.Command {
	return &cli.Command{
		Name:    "truss",
		Summary: "Truss numbers: how deep among triangles each edge lies",
		Help: `Prints u, v and the greatest k for which that edge is in a subgraph whose edges are
all in k-2 triangles there. An edge in no triangle has 2. Direction, self-loops
and repeated edges count for nothing, so each pair of neighbours has one row.`,
		Run: func(ctx context.Context, job *cli.Job) (*cli.Answer, error) {
			if job.Given("trace") {
				return nil, cli.Usagef("--trace follows vertices, but truss computes edges")
			}
			edges, err := communities.Truss(ctx, job.Graph, inParts(job))
			if err != nil {
				return nil, err
			}
			answer := cli.RowsAnswer(job, edges)
			answer.Verify = func() error { return communities.VerifyTruss(job.Graph, edges) }
			return answer, nil
		},
	}
}
