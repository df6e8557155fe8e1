package catalog

import (
	"cmp"
	"context"
	"errors"
	"flag"

	"github.com/pregel-go/pregel/bsp"
	"github.com/pregel-go/pregel/cli"
	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/programs/centrality"
)

// roundsToConverge bounds a run that has a tolerance but no number of iterations.
const roundsToConverge = 10000

func pageRank() *cli.Command {
	var flags centrality.PageRankOptions
	var weighted bool
	var personalize string
	return &cli.Command{
		Name:    "pagerank",
		Summary: "PageRank, as LDBC Graphalytics defines it",
		Help: `Prints id and rank. Ranks add up to 1. Weights count only with --weighted, and a
vertex without out-edges shares its rank among all, or among those of --personalize.`,
		Flags: func(f *flag.FlagSet) {
			f.IntVar(&flags.Iterations, "iterations", 20,
				"rounds of updates; with --tolerance alone, as many as it takes")
			f.BoolVar(&weighted, "weighted", false, "follow each edge in proportion to its weight")
			f.StringVar(&personalize, "personalize", "",
				"jump only to these vertices, `a,b,c|@FILE`, by the file's column weight if it has one")
			f.Float64Var(&flags.Damping, "damping", 0.85, "chance of following an edge rather than jumping")
			f.Float64Var(&flags.Tolerance, "tolerance", 0,
				"stop once a round changes the ranks by less than this in total")
		},
		Check: flags.Validate,
		Run: func(ctx context.Context, job *cli.Job) (*cli.Answer, error) {
			o := flags
			if o.Tolerance == 0 {
				job.Expect(o.Iterations + 1)
			} else if !job.Given("iterations") {
				o.Iterations = roundsToConverge
			}
			literal := centrality.PageRankOptions{
				Iterations: cmp.Or(o.Iterations, centrality.None),
				Damping:    cmp.Or(o.Damping, centrality.None),
				Tolerance:  o.Tolerance,
			}
			rank, verify := centrality.PageRank, centrality.VerifyPageRank
			checkWeighted(job, weighted)
			if weighted {
				rank, verify = centrality.WeightedPageRank, centrality.VerifyWeightedPageRank
			}
			chosen, shares, err := job.WeightedVertices("personalize", personalize)
			if err != nil {
				return nil, err
			} else if chosen != nil {
				rank, verify = personalized(centrality.Personal{Vertices: chosen, Weighted: weighted}, shares)
			}
			result, err := rank(ctx, job.Graph, literal, inParts(job))
			if err != nil {
				return nil, err
			}
			if o.Tolerance > 0 && result.Supersteps > o.Iterations {
				job.Warnf("all %d iterations were used, so the ranks may not be within --tolerance", o.Iterations)
			}
			return &cli.Answer{
				Columns: []string{"id", "rank"},
				Rows:    valueRows(result, addFloat),
				Figures: map[string]float64{"iterations": float64(result.Supersteps - 1)},
				Verify:  func() error { return verify(job.Graph, literal, result) },
				Close:   result.Close,
			}, nil
		},
	}
}

// A rankFunc computes one kind of PageRank.
type rankFunc = func(
	context.Context, *graph.Graph, centrality.PageRankOptions, ...bsp.Option,
) (*bsp.Result[float64], error)

// personalized returns the function and the verifier of a personalized PageRank, with the signatures of the plain ones.
func personalized(view centrality.Personal, shares []float64) (
	rank rankFunc, verify func(*graph.Graph, centrality.PageRankOptions, *bsp.Result[float64]) error,
) {
	rank = func(
		ctx context.Context, g *graph.Graph, o centrality.PageRankOptions, options ...bsp.Option,
	) (*bsp.Result[float64], error) {
		return centrality.PersonalizedPageRankBy(ctx, g, view, shares, o, options...)
	}
	return rank, func(g *graph.Graph, o centrality.PageRankOptions, result *bsp.Result[float64]) error {
		return centrality.VerifyPersonalizedPageRankBy(g, view, shares, o, result)
	}
}

// checkWeighted warns if the flag --weighted does not suit the graph.
func checkWeighted(job *cli.Job, weighted bool) {
	switch has := job.Graph.Info().Weighted; {
	case weighted && !has:
		job.Warnf("every edge weighs 1, so --weighted changes nothing")
	case has && !weighted && !job.Given("weighted"):
		job.Warnf("the weights are ignored; use them with --weighted, or confirm with --weighted=false")
	}
}

func betweenness() *cli.Command {
	return pathScore("betweenness", "Each vertex's share of the shortest paths between others",
		"The share is averaged over all pairs of other vertices, as in NetworkX.",
		centrality.BetweennessResult, centrality.VerifyBetweennessResult)
}

func stress() *cli.Command {
	return pathScore("stress", "The number of shortest paths through each vertex",
		"In an undirected graph, a path and its reverse are one.",
		centrality.StressResult, centrality.VerifyStressResult)
}

func closeness() *cli.Command {
	return pathScore("closeness", "How near the other vertices are to each",
		"It is the reciprocal of the mean distance from the\n"+
			"vertices that can reach it, times the share that can, as in NetworkX.",
		centrality.ClosenessResult, centrality.VerifyClosenessResult)
}

func radiality() *cli.Command {
	return pathScore("radiality", "How far each vertex reaches, against the diameter",
		"It is the mean of D + 1 - d over the other vertices, where\n"+
			"d is the distance to one and D is the diameter. One that cannot be reached counts 0.",
		centrality.RadialityResult, centrality.VerifyRadialityResult)
}

// pathScore returns the command of a score that rests on shortest paths.
func pathScore(
	name, summary, help string,
	score func(context.Context, *graph.Graph, centrality.PathOptions, ...bsp.Option) (*bsp.Result[float64], error),
	verify func(*graph.Graph, centrality.PathOptions, *bsp.Result[float64]) error,
) *cli.Command {
	var o centrality.PathOptions
	method := autoOrVertex(centrality.Automatic, centrality.VertexProgram)
	return &cli.Command{
		Name:        name,
		Summary:     summary,
		VertexBytes: 18,
		Help: "Prints id and score. " + help +
			"\n\nExact scores take a search from every vertex, so give a large graph --samples.",
		Flags: func(f *flag.FlagSet) {
			f.BoolVar(&o.Weighted, "weighted", false, "measure paths by weight rather than by hops")
			f.IntVar(&o.Samples, "samples", 0, "estimate from `K` sources, drawn by --seed (default: all)")
			f.Var(method, "method", autoOrVertexUsage)
		},
		Check: func() error {
			if o.Samples < 0 {
				return errors.New("--samples must be positive")
			}
			return nil
		},
		Run: func(ctx context.Context, job *cli.Job) (*cli.Answer, error) {
			o.Seed = job.Seed
			o.Method = method.value()
			checkWeighted(job, o.Weighted)
			scores, err := score(ctx, job.Graph, o, job.Options...)
			if err != nil {
				return nil, err
			}
			return &cli.Answer{
				Columns: []string{"id", name},
				Rows:    valueRows(scores, addFloat),
				Verify:  func() error { return verify(job.Graph, o, scores) },
				Close:   scores.Close,
			}, nil
		},
	}
}
