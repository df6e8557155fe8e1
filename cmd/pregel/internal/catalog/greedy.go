package catalog

import (
	"context"
	"flag"

	"github.com/pregel-go/pregel/bsp"
	"github.com/pregel-go/pregel/cli"
	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/programs/greedy"
	"github.com/pregel-go/pregel/vertex"
)

const seeded = "\nDirection is ignored, and --seed chooses among the answers."

func independentSet() *cli.Command {
	return &cli.Command{
		Name:    "independent-set",
		Summary: "A maximal set of vertices with no edge between them",
		Help:    "Prints the id of each member. No vertex can be added, but a larger set may exist." + seeded,
		Run:     members(greedy.IndependentSet, greedy.VerifyIndependentSet),
	}
}

func dominatingSet() *cli.Command {
	return &cli.Command{
		Name:    "dominating-set",
		Summary: "A minimal set of vertices with a neighbour of every other",
		Help:    "Prints the id of each member. None can be left out, but a smaller set may exist." + seeded,
		Run:     members(greedy.DominatingSet, greedy.VerifyIndependentSet),
	}
}

func vertexCover() *cli.Command {
	return &cli.Command{
		Name:    "vertex-cover",
		Summary: "A set of vertices with an end of every edge",
		Help:    "Prints the id of each member. The set is at most twice the size of the smallest." + seeded,
		Run:     members(greedy.VertexCover, greedy.VerifyVertexCover),
	}
}

func members(
	find func(context.Context, *graph.Graph, ...bsp.Option) (*greedy.Set, error), verify func(*graph.Graph, *greedy.Set) error,
) func(context.Context, *cli.Job) (*cli.Answer, error) {
	return func(ctx context.Context, job *cli.Job) (*cli.Answer, error) {
		set, err := find(ctx, job.Graph, job.Options...)
		if err != nil {
			return nil, err
		}
		answer := memberAnswer(set.All())
		answer.Picture.Group = func(v vertex.ID) int { return map[bool]int{true: 1}[set.Has(v)] }
		answer.Verify, answer.Close = func() error { return verify(job.Graph, set) }, set.Close
		return answer, nil
	}
}

func matching() *cli.Command {
	return &cli.Command{
		Name:    "matching",
		Summary: "A maximal set of edges that share no vertex",
		Help:    "Prints u and v for each edge. There are at least half as many as are possible." + seeded,
		Run: func(ctx context.Context, job *cli.Job) (*cli.Answer, error) {
			mates, err := greedy.Matching(ctx, job.Graph, job.Options...)
			if err != nil {
				return nil, err
			}
			pairs := func(yield func(graph.Edge) bool) {
				for v, mate := range mates.All() {
					if job.Graph.Rank(v) < job.Graph.Rank(mate) && !yield(graph.Edge{From: v, To: mate}) {
						return
					}
				}
			}
			figures := map[string]float64{"edges": 0}
			return &cli.Answer{
				Columns: []string{"u", "v"},
				Rows: func(t *cli.Table) error {
					for e := range pairs {
						t.Vertex(e.From).Vertex(e.To).End()
						figures["edges"]++
					}
					return nil
				},
				Figures: figures,
				Picture: cli.Picture{Edges: pairs},
				Verify:  func() error { return greedy.VerifyMatching(job.Graph, mates) },
				Close:   mates.Close,
			}, nil
		},
	}
}

func coloring() *cli.Command {
	var o greedy.ColoringOptions
	return &cli.Command{
		Name:        "coloring",
		VertexBytes: 14,
		Summary:     "Colours that differ between neighbours, largest degree first",
		Help:        "Prints id and colour, from 0." + seeded,
		Flags: func(f *flag.FlagSet) {
			f.BoolVar(&o.Interchange, "interchange", false, "then try to save colours by swapping pairs of them")
		},
		Run: func(ctx context.Context, job *cli.Job) (*cli.Answer, error) {
			colors, err := greedy.Coloring(ctx, job.Graph, o, job.Options...)
			if err != nil {
				return nil, err
			}
			var count uint32
			for _, color := range colors {
				count = max(count, color+1)
			}
			return &cli.Answer{
				Columns: []string{"id", "color"},
				Rows:    vertexRows(job.Graph, func(t *cli.Table, v vertex.ID) { t.Int(int64(colors[v])) }),
				Figures: map[string]float64{"colors": float64(count)},
				Picture: cli.Picture{Group: func(v vertex.ID) int { return int(colors[v]) }},
				Verify:  func() error { return greedy.VerifyColoring(job.Graph, colors) },
			}, nil
		},
	}
}
