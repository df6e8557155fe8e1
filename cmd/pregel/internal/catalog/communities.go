package catalog

import (
	"cmp"
	"context"
	"errors"
	"flag"

	"github.com/pregel-go/pregel/cli"
	"github.com/pregel-go/pregel/programs/communities"
	"github.com/pregel-go/pregel/vertex"
)

func cdlp() *cli.Command {
	var o communities.PropagateOptions
	return &cli.Command{
		Name:    "cdlp",
		Summary: "Communities by label propagation, as LDBC Graphalytics defines it",
		Help: `Prints id and label. Each vertex starts with its own id, and in each round takes
the commonest label among its neighbours, the smallest if several are. A
neighbour that is linked both ways counts twice.`,
		Flags: func(f *flag.FlagSet) { f.IntVar(&o.Iterations, "iterations", 10, "rounds of updates") },
		Check: func() error {
			if o.Iterations < 0 {
				return errors.New("--iterations must be at least 0")
			}
			return nil
		},
		Run: func(ctx context.Context, job *cli.Job) (*cli.Answer, error) {
			job.Expect(o.Iterations + 1)
			o := communities.PropagateOptions{Iterations: cmp.Or(o.Iterations, communities.None)}
			labels, err := communities.Propagate(ctx, job.Graph, o, inParts(job))
			if err != nil {
				return nil, err
			}
			return &cli.Answer{
				Columns: []string{"id", "label"},
				Rows:    valueRows(labels, addVertex),
				Picture: cli.Picture{Group: func(v vertex.ID) int { return int(labels.Value(v)) }},
				Verify:  func() error { return communities.VerifyPropagate(job.Graph, o, labels) },
				Close:   labels.Close,
			}, nil
		},
	}
}

func leiden() *cli.Command {
	var resolution float64
	methods := map[string]communities.Method{"serial": communities.Serial, "vertex": communities.VertexProgram}
	method := twoMethods[communities.Method]{choice[communities.Method]{"serial", methods}}
	return &cli.Command{
		Name:    "leiden",
		Summary: "Communities of high modularity, by the Leiden algorithm",
		Help: `Prints id and the smallest id in its community. Each community is connected.
Weights count unless --weight is none. Direction is ignored, so the edges both
ways between two vertices add up.

The serial method needs a copy of the graph in RAM to be fast. --method vertex
finds communities of nearly the same modularity by vertex programs and
contraction, which read the edges in order.`,
		VertexBytes: 12,
		Flags: func(f *flag.FlagSet) {
			f.Float64Var(&resolution, "resolution", 1, "above 1 for smaller communities, and below for larger")
			f.Var(&method, "method", "`serial|vertex`: vertex is for a graph that is larger than RAM, or for ranks")
		},
		Check: func() error {
			if !(resolution >= 0) {
				return errors.New("--resolution must be at least 0")
			}
			return nil
		},
		Run: func(ctx context.Context, job *cli.Job) (*cli.Answer, error) {
			o := communities.LeidenOptions{
				Resolution: cmp.Or(resolution, communities.None), Seed: job.Seed, Method: method.value(),
			}
			labels, err := communities.Leiden(ctx, job.Graph, o, job.Options...)
			if err != nil {
				return nil, err
			}
			figures := map[string]float64{"communities": 0}
			for v, label := range labels.All() {
				if v == label {
					figures["communities"]++
				}
			}
			figures["modularity"], err = communities.Modularity(job.Graph, labels, o)
			return &cli.Answer{
				Columns: []string{"id", "community"},
				Rows:    valueRows(labels, addVertex),
				Figures: figures,
				Picture: cli.Picture{Group: func(v vertex.ID) int { return int(labels.Value(v)) }},
				Verify:  func() error { return communities.VerifyLeiden(job.Graph, o, labels) },
				Close:   labels.Close,
			}, err
		},
	}
}

func kcore() *cli.Command {
	return &cli.Command{
		Name:    "kcore",
		Summary: "Core numbers: how deep in the graph each vertex lies",
		Help: `Prints id and the greatest k for which it is in a subgraph whose vertices all have
k neighbours there. Direction, self-loops and repeated edges count for nothing.`,
		Run: func(ctx context.Context, job *cli.Job) (*cli.Answer, error) {
			cores, err := communities.Cores(ctx, job.Graph, inParts(job))
			if err != nil {
				return nil, err
			}
			figures := map[string]float64{}
			return &cli.Answer{
				Columns: []string{"id", "core"},
				Rows:    talliedRows(job, cores, addNumber, func(all tally) { figures["max_core"] = all.most }),
				Figures: figures,
				Picture: cli.Picture{Group: func(v vertex.ID) int { return int(cores.Value(v)) }},
				Verify:  func() error { return communities.VerifyCores(job.Graph, cores) },
				Close:   cores.Close,
			}, nil
		},
	}
}

func lcc() *cli.Command {
	return &cli.Command{
		Name:    "lcc",
		Summary: "Local clustering coefficient, as LDBC Graphalytics defines it",
		Help: `Prints id and the share of the possible edges between its neighbours that exist.
Neighbours are linked either way, and each direction between two of them counts.`,
		Run: corners("clustering", func(t *cli.Table, c communities.Corner) { t.Float(c.Clustering) }),
	}
}

func triangles() *cli.Command {
	return &cli.Command{
		Name:    "triangles",
		Summary: "Count triangles, ignoring direction",
		Help:    "Prints id and the number of triangles that it is in. The summary has the total.",
		Run:     corners("triangles", func(t *cli.Table, c communities.Corner) { t.Int(c.Triangles) }),
	}
}

func corners(
	column string, cell func(*cli.Table, communities.Corner),
) func(context.Context, *cli.Job) (*cli.Answer, error) {
	return func(ctx context.Context, job *cli.Job) (*cli.Answer, error) {
		result, err := communities.Triangles(ctx, job.Graph, inParts(job))
		if err != nil {
			return nil, err
		}
		figures := map[string]float64{}
		return &cli.Answer{
			Columns: []string{"id", column},
			Rows: talliedRows(job, result, func(t *cli.Table, v vertex.ID, c communities.Corner, corners *tally) {
				cell(t.Vertex(v), c)
				t.End()
				corners.note(float64(c.Triangles))
			}, func(corners tally) { figures["triangles"] = corners.sum / 3 }),
			Figures: figures,
			Verify:  func() error { return communities.VerifyTriangles(job.Graph, result) },
			Close:   result.Close,
		}, nil
	}
}
