package catalog

import (
	"context"
	"flag"

	"github.com/pregel-go/pregel/cli"
	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/programs/centrality"
	"github.com/pregel-go/pregel/vertex"
)

// roundsToConverge bounds a run that has a tolerance but no number of iterations.
const roundsToConverge = 10000

func pageRank() *cli.Command {
	var flags centrality.PageRankOptions
	return &cli.Command{
		Name:    "pagerank",
		Summary: "PageRank, as LDBC Graphalytics defines it",
		Help: `Prints id and rank. Ranks add up to 1. Weights are ignored, and a vertex without
out-edges shares its rank among all.`,
		Flags: func(f *flag.FlagSet) {
			f.IntVar(&flags.Iterations, "iterations", 20, "rounds of updates; with --tolerance alone, as many as it takes")
			f.Float64Var(&flags.Damping, "damping", 0.85, "chance of following an edge rather than jumping")
			f.Float64Var(&flags.Tolerance, "tolerance", 0, "stop once a round changes the ranks by less than this in total")
		},
		Check: flags.Validate,
		Run: func(ctx context.Context, job *cli.Job) (*cli.Answer, error) {
			o := flags
			if o.Tolerance == 0 {
				job.Expect(o.Iterations + 1)
			} else if !job.Given("iterations") {
				o.Iterations = roundsToConverge
			}
			result, err := centrality.PageRank(ctx, job.Graph, o, job.Options...)
			if err != nil {
				return nil, err
			}
			if o.Tolerance > 0 && result.Supersteps > o.Iterations {
				job.Warnf("all %d iterations were used, so the ranks may not be within --tolerance", o.Iterations)
			}
			return &cli.Answer{
				Columns: []string{"id", "rank"},
				Rows:    scoreRows(job.Graph, result.Value),
				Figures: map[string]float64{"iterations": float64(result.Supersteps - 1)},
				Verify:  func() error { return centrality.VerifyPageRank(job.Graph, o, result) },
				Close:   result.Close,
			}, nil
		},
	}
}

func scoreRows(g *graph.Graph, score func(vertex.ID) float64) func(*cli.Table) error {
	return func(t *cli.Table) error {
		for v := range g.All() {
			t.Vertex(v).Float(score(v)).End()
		}
		return nil
	}
}
