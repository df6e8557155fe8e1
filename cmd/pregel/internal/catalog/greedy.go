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
		Run:     members(greedy.IndependentSetResult, greedy.VerifyIndependentSetResult),
	}
}

func dominatingSet() *cli.Command {
	return &cli.Command{
		Name:    "dominating-set",
		Summary: "A minimal set of vertices with a neighbour of every other",
		Help:    "Prints the id of each member. None can be left out, but a smaller set may exist." + seeded,
		Run:     members(greedy.DominatingSetResult, greedy.VerifyIndependentSetResult),
	}
}

func vertexCover() *cli.Command {
	return &cli.Command{
		Name:    "vertex-cover",
		Summary: "A set of vertices with an end of every edge",
		Help:    "Prints the id of each member. The set is at most twice the size of the smallest." + seeded,
		Run:     members(greedy.VertexCoverResult, greedy.VerifyVertexCoverResult),
	}
}

// members returns the Run of a command that prints the members of a set of vertices.
func members(
	find func(context.Context, *graph.Graph, ...bsp.Option) (*bsp.Result[bool], error),
	verify func(*graph.Graph, *bsp.Result[bool]) error,
) func(context.Context, *cli.Job) (*cli.Answer, error) {
	return func(ctx context.Context, job *cli.Job) (*cli.Answer, error) {
		set, err := find(ctx, job.Graph, inParts(job))
		if err != nil {
			return nil, err
		}
		figures := map[string]float64{}
		return &cli.Answer{
			Columns: []string{"id"},
			Rows: talliedRows(job, set, func(t *cli.Table, v vertex.ID, member bool, rows *tally) {
				if member {
					t.Vertex(v).End()
					rows.note(1)
				}
			}, func(rows tally) { figures["size"] = rows.count }),
			Figures: figures,
			Picture: cli.Picture{Group: func(v vertex.ID) int { return map[bool]int{true: 1}[set.Value(v)] }},
			Verify:  func() error { return verify(job.Graph, set) },
			Close:   set.Close,
		}, nil
	}
}

func matching() *cli.Command {
	return &cli.Command{
		Name:    "matching",
		Summary: "A maximal set of edges that share no vertex",
		Help:    "Prints u and v for each edge. There are at least half as many as are possible." + seeded,
		Run: func(ctx context.Context, job *cli.Job) (*cli.Answer, error) {
			mates, err := greedy.Matching(ctx, job.Graph, inParts(job))
			if err != nil {
				return nil, err
			}
			isFirst := func(v, mate vertex.ID) bool { return job.Graph.Ordinal(v) < job.Graph.Ordinal(mate) }
			pairs := func(yield func(graph.Edge) bool) {
				for v, mate := range mates.All() {
					if isFirst(v, mate) && !yield(graph.Edge{From: v, To: mate}) {
						return
					}
				}
			}
			figures := map[string]float64{}
			return &cli.Answer{
				Columns: []string{"u", "v"},
				Rows: talliedRows(job, mates, func(t *cli.Table, v, mate vertex.ID, rows *tally) {
					if isFirst(v, mate) {
						t.Vertex(v).Vertex(mate).End()
						rows.note(1)
					}
				}, func(rows tally) { figures["edges"] = rows.count }),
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
			colors, err := greedy.ColoringResult(ctx, job.Graph, o, inParts(job))
			if err != nil {
				return nil, err
			}
			figures := map[string]float64{}
			rows := talliedRows(job, colors, addNumber, func(all tally) {
				figures["colors"] = min(all.most+1, all.count)
			})
			return &cli.Answer{
				Columns: []string{"id", "color"},
				Rows:    rows,
				Figures: figures,
				Picture: cli.Picture{Group: func(v vertex.ID) int { return int(colors.Value(v)) }},
				Verify:  func() error { return greedy.VerifyColoringResult(job.Graph, colors) },
				Close:   colors.Close,
			}, nil
		},
	}
}
