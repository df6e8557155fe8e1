package catalog

import (
	"context"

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
		Run: func(ctx context.Context, job *cli.Job) (*cli.Answer, error) {
			p, err := components.Weak(ctx, job.Graph, job.Options...)
			if err != nil {
				return nil, err
			}
			return &cli.Answer{
				Columns: []string{"id", "component"},
				Rows:    labelRows(job.Graph, p.Of),
				Figures: map[string]float64{"components": float64(p.Count)},
				Picture: cli.Picture{Group: func(v vertex.ID) int { return int(p.Of(v)) }},
				Verify:  func() error { return components.VerifyWeak(job.Graph, p) },
				Close:   p.Close,
			}, nil
		},
	}
}

func labelRows(g *graph.Graph, label func(vertex.ID) vertex.ID) func(*cli.Table) error {
	return func(t *cli.Table) error {
		for v := range g.All() {
			t.Vertex(v).Vertex(label(v)).End()
		}
		return nil
	}
}
