package catalog

import (
	"context"
	"flag"
	"math"
	"slices"
	"time"

	"github.com/pregel-go/pregel/cli"
	"github.com/pregel-go/pregel/programs/allpairs"
	"github.com/pregel-go/pregel/vertex"
)

func apsp() *cli.Command {
	var list string
	method := choice[allpairs.Method]{"johnson", map[string]allpairs.Method{
		"johnson": allpairs.Johnson, "vertex": allpairs.VertexProgram, "floyd": allpairs.Floyd,
	}}
	return &cli.Command{
		Name:        "apsp",
		VertexBytes: 16,
		Summary:     "Shortest distances between all pairs",
		Help: `Prints from, to and distance, which is Infinity if there is no path. Weights may
be negative; a negative cycle that can be reached is an error.

  johnson  searches from one source after another, and prints as it goes
  vertex   the same by a vertex program, as johnson does on a huge graph
  floyd    blocked Floyd-Warshall: faster on dense graphs, but holds all pairs

A resumed run has to find again the rows that it had printed.`,
		Weighted: true,
		Flags: func(f *flag.FlagSet) {
			f.StringVar(&list, "sources", "", "start only from these vertices: `a,b,c|@FILE`")
			f.Var(&method, "method", "the algorithm: `johnson|vertex|floyd`")
		},
		Run: func(ctx context.Context, job *cli.Job) (*cli.Answer, error) {
			g := job.Graph
			sources, err := job.Vertices("sources", list)
			sortByName(g, sources)
			o := allpairs.Options{Method: method.value(), Sources: slices.Compact(sources)}
			var computing time.Duration
			return &cli.Answer{
				Computing: func() time.Duration { return computing },
				Columns:   []string{"from", "to", "distance"},
				Streams:   true,
				Rows: func(t *cli.Table) error {
					since := time.Now()
					return allpairs.Distances(ctx, g, o, func(from vertex.ID, distances []float64) error {
						computing += time.Since(since)
						defer func() { since = time.Now() }()
						if job.Verify {
							if err := allpairs.Verify(g, from, distances); err != nil {
								return err
							}
						}
						for to := range g.All() {
							t.Vertex(from).Vertex(to).Float(distances[to]).End()
							if d := distances[to]; math.Abs(d) >= 1<<53 && !math.IsInf(d, 0) {
								warnIfInexact(job, d)
							}
						}
						return nil
					}, job.Options...)
				},
			}, err
		},
	}
}
