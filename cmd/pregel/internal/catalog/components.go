package catalog

import (
	"context"
	"flag"

	"github.com/pregel-go/pregel/bsp"
	"github.com/pregel-go/pregel/cli"
	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/programs/components"
	"github.com/pregel-go/pregel/vertex"
)

func wcc() *cli.Command {
	return &cli.Command{
		Name:    "wcc",
		Summary: "Connected components, ignoring direction",
		Help:    "Prints id and the smallest id in its component.",
		Run:     partition(components.Weak, components.VerifyWeak),
	}
}

func scc() *cli.Command {
	method := autoOrVertex(components.Automatic, components.VertexProgram)
	find := func(ctx context.Context, g *graph.Graph, options ...bsp.Option) (*components.Partition, error) {
		return components.StrongBy(ctx, g, method.value(), options...)
	}
	return &cli.Command{
		Name:    "scc",
		Summary: "Strongly connected components",
		Help:    "Prints id and the smallest id that it can both reach and be reached from.",
		Flags:   func(f *flag.FlagSet) { f.Var(method, "method", autoOrVertexUsage) },
		Run:     partition(find, components.VerifyStrong),
	}
}

// partition returns the Run of a command that prints the component of each vertex.
func partition(
	find func(context.Context, *graph.Graph, ...bsp.Option) (*components.Partition, error),
	verify func(*graph.Graph, *components.Partition) error,
) func(context.Context, *cli.Job) (*cli.Answer, error) {
	return func(ctx context.Context, job *cli.Job) (*cli.Answer, error) {
		p, err := find(ctx, job.Graph, inParts(job))
		if err != nil {
			return nil, err
		}
		return &cli.Answer{
			Columns: []string{"id", "component"},
			Rows:    valueRows(p.Result(), addVertex),
			Figures: map[string]float64{"components": float64(p.Count)},
			Picture: cli.Picture{Group: func(v vertex.ID) int { return int(p.Of(v)) }},
			Verify:  func() error { return verify(job.Graph, p) },
			Close:   p.Close,
		}, nil
	}
}
