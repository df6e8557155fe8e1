package catalog

import (
	"context"
	"flag"
	"fmt"
	"iter"
	"math"
	"slices"
	"sync"

	"github.com/pregel-go/pregel/cli"
	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/programs/cycles"
	"github.com/pregel-go/pregel/programs/toposort"
	"github.com/pregel-go/pregel/programs/walks"
	"github.com/pregel-go/pregel/vertex"
)

// This file has the programs that put vertices in sequence: cycles, toposort and walks.

func listCycles() *cli.Command {
	var o cycles.Options
	c := &cli.Command{
		Name:    "cycles",
		Summary: "Every simple cycle, up to some length",
		Help: `Prints length and cycle, which lists the vertices from the least id on. Each cycle
is printed once, however many parallel edges join its vertices. A self-loop has
the length 1, and two opposite directed edges have the length 2.

With --increasing, a cycle counts only if its edges can have strictly increasing
values, from some start and by some choice among parallel edges. It is then
listed from that start. An edge without a value is left out.`,
		Flags: func(f *flag.FlagSet) {
			f.IntVar(&o.MaxLength, "max-length", 0, "list the cycles of at most `K` edges")
			f.StringVar(&o.Increasing, "increasing", "", "`COLUMN` of numbers or times that must increase")
			f.BoolVar(&o.Multigraph, "multigraph", false, "count two parallel undirected edges as a cycle")
		},
		Required:   []string{"max-length"},
		Duplicates: graph.KeepAll,
		Keep: func() []string {
			switch o.Increasing {
			case "":
				return nil
			case "weight":
				return []string{"weight?"} // Without such a column, the name stands for the weights.
			}
			return []string{o.Increasing}
		},
		Run: func(ctx context.Context, job *cli.Job) (*cli.Answer, error) {
			rows, err := cycles.Find(ctx, job.Graph, o, inParts(job))
			if err != nil {
				return nil, err
			}
			answer := cli.RowsAnswer(job, rows)
			answer.Verify = func() error { return cycles.Verify(job.Graph, o, rows) }
			return answer, nil
		},
	}
	c.Check = func() error {
		c.NeedsDuplicates = o.Increasing != "" || o.Multigraph // Otherwise any store will do.
		if o.MaxLength < 1 || o.MaxLength > cycles.LengthLimit {
			return fmt.Errorf("--max-length must be from 1 to %d, not %d", cycles.LengthLimit, o.MaxLength)
		}
		return nil
	}
	return c
}

func topologicalSort() *cli.Command {
	return &cli.Command{
		Name:    "toposort",
		Summary: "Topological levels, and longest paths, of an acyclic graph",
		Help: `Prints id, level and longest. The level is the most edges on any path to the
vertex, so any order by level is a topological order. Longest is the greatest
weight of any path to the vertex, and at least 0. Of parallel edges the heaviest
counts.

A cycle is an error that names its vertices.`,
		Weighted:        true,
		Duplicates:      graph.KeepAll,
		NeedsDuplicates: true,
		Run: func(ctx context.Context, job *cli.Job) (*cli.Answer, error) {
			result, err := toposort.Sort(ctx, job.Graph, inParts(job))
			if err != nil {
				return nil, err
			}
			figures := map[string]float64{}
			return &cli.Answer{
				Columns: []string{"id", "level", "longest"},
				Example: func(t *cli.Table) { t.NoVertex().Int(0).Float(0).End() },
				Rows: func(t *cli.Table) error {
					var mu sync.Mutex
					var levels, longest float64
					cli.VertexRows(t, result, func(t *cli.Table, places iter.Seq2[vertex.ID, toposort.Place]) {
						var ownLevels, ownLongest float64
						for v, place := range places {
							t.Vertex(v).Int(int64(place.Level)).Float(place.Longest).End()
							ownLevels = max(ownLevels, float64(place.Level)+1)
							ownLongest = max(ownLongest, place.Longest)
						}
						mu.Lock()
						defer mu.Unlock()
						levels, longest = max(levels, ownLevels), max(longest, ownLongest)
					})
					figures["levels"] = slices.Max(job.OfAllRanks(levels))
					figures["longest"] = slices.Max(job.OfAllRanks(longest))
					warnIfInexact(job, figures["longest"])
					return nil
				},
				Figures: figures,
				Verify:  func() error { return toposort.Verify(job.Graph, result) },
				Close:   result.Close,
			}, nil
		},
	}
}

func randomWalks() *cli.Command {
	var o walks.Options
	return &cli.Command{
		Name:    "walks",
		Summary: "Random walks from every vertex, as node2vec takes them",
		Help: `Prints id and walk, which lists the vertices from that id on. A step follows an
out-edge with a chance in proportion to its weight. A walk ends early at a vertex
without an out-edge of positive weight. The same --seed gives the same walks.

After a step from t, the weight of an edge back to t is divided by --p. That of an
edge to any other vertex is divided by --q, unless t has an edge to that vertex.`,
		Weighted: true, LongFlags: true,
		Flags: func(f *flag.FlagSet) {
			f.IntVar(&o.Length, "length", 0, "give each walk `L` vertices, counting its start")
			f.IntVar(&o.PerVertex, "per-vertex", 0, "start `N` walks at each vertex")
			f.Float64Var(&o.P, "p", 1, "the return parameter `P`: above 1, a walk seldom turns back")
			f.Float64Var(&o.Q, "q", 1, "the in-out parameter `Q`: above 1 a walk stays near, and below 1 it goes far")
		},
		Required: []string{"length", "per-vertex"},
		Check: func() error {
			switch {
			case o.Length < 1 || o.Length > math.MaxInt32:
				return fmt.Errorf("--length must be from 1 to %d, not %d", math.MaxInt32, o.Length)
			case o.PerVertex < 1:
				return fmt.Errorf("--per-vertex must be at least 1, not %d", o.PerVertex)
			case !(min(o.P, o.Q) >= 1/walks.BiasLimit && max(o.P, o.Q) <= walks.BiasLimit):
				return fmt.Errorf("--p and --q must be from %g to %g", 1/walks.BiasLimit, walks.BiasLimit)
			}
			return nil
		},
		Run: func(ctx context.Context, job *cli.Job) (*cli.Answer, error) {
			rows, err := walks.Take(ctx, job.Graph, o, inParts(job))
			if err != nil {
				return nil, err
			}
			answer := cli.RowsAnswer(job, rows)
			answer.Verify = func() error { return walks.Verify(job.Graph, o, rows) }
			return answer, nil
		},
	}
}
