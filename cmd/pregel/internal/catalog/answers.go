package catalog

import (
	"context"
	"fmt"
	"io"
	"iter"
	"math"
	"sort"

	"github.com/pregel-go/pregel/cli"
	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/graph/format"
	"github.com/pregel-go/pregel/vertex"
)

// memberAnswer returns the answer that is a set of vertices.
func memberAnswer(members iter.Seq[vertex.ID]) *cli.Answer {
	figures := map[string]float64{"size": 0}
	return &cli.Answer{Columns: []string{"id"}, Figures: figures, Rows: func(t *cli.Table) error {
		for v := range members {
			t.Vertex(v).End()
			figures["size"]++
		}
		return nil
	}}
}

// edgeAnswer returns the answer that is a set of edges of the given total weight.
func edgeAnswer(job *cli.Job, edges iter.Seq[graph.Edge], weight float64) *cli.Answer {
	warnIfInexact(job, weight)
	figures := map[string]float64{"weight": weight, "edges": 0}
	return &cli.Answer{
		Columns: []string{"u", "v", "weight"},
		Figures: figures,
		Picture: cli.Picture{Edges: edges},
		Rows: func(t *cli.Table) error {
			for e := range edges {
				t.Edge(e).End()
				figures["edges"]++
			}
			return nil
		},
		Write: func(w io.Writer, _ string) error {
			_, err := fmt.Fprintf(w, "VALUE %s\n", format.AppendNumber(nil, weight))
			for e := range edges {
				figures["edges"]++
				if err == nil {
					_, err = fmt.Fprintln(w, job.Graph.Name(e.From), job.Graph.Name(e.To))
				}
			}
			return err
		},
	}
}

// addExample gives a command's answer the types of its columns, which their names imply, unless it has them.
func addExample(c *cli.Command) {
	run := c.Run
	c.Run = func(ctx context.Context, job *cli.Job) (*cli.Answer, error) {
		answer, err := run(ctx, job)
		if err != nil || answer.Example != nil {
			return answer, err
		}
		answer.Example = func(t *cli.Table) {
			for _, name := range answer.Columns {
				switch name {
				case "id", "u", "v", "from", "to", "parent", "component", "community", "label":
					t.NoVertex()
				case "depth", "core", "triangles", "color":
					t.Int(0)
				case "path":
					t.Vertices(nil)
				default:
					t.Float(0)
				}
			}
			t.End()
		}
		return answer, nil
	}
}

// checkTerminals refuses a graph from which a filter has removed a vertex that its file singles out.
func checkTerminals(job *cli.Job, flags string) error {
	if lost := format.LostTerminals(job.Graph); lost != nil {
		return fmt.Errorf("the file's terminal %s has been removed by --where-vertex; "+
			"keep it, or name others with %s", lost[0], flags)
	}
	return nil
}

// warnIfInexact warns if a sum of whole weights may have been rounded.
func warnIfInexact(job *cli.Job, sum float64) {
	if job.Graph.Info().WholeWeights && math.Abs(sum) >= 1<<53 {
		job.Warnf("sums of weights reach 2^53, past which whole numbers are rounded, so they may not be exact")
	}
}

func sortByName(g *graph.Graph, vertices []vertex.ID) {
	sort.Slice(vertices, func(i, j int) bool { return g.Ordinal(vertices[i]) < g.Ordinal(vertices[j]) })
}
