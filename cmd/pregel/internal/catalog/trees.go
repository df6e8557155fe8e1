package catalog

import (
	"context"
	"errors"
	"flag"
	"slices"

	"github.com/pregel-go/pregel/cli"
	"github.com/pregel-go/pregel/graph/format"
	"github.com/pregel-go/pregel/programs/spanning"
	"github.com/pregel-go/pregel/programs/steiner"
)

func mst() *cli.Command {
	return &cli.Command{
		Name:    "mst",
		Summary: "Minimum spanning forest, by Borůvka's algorithm",
		Help: `Prints u, v and weight for each edge of the forest, which has a tree for each
component. Direction is ignored, and weights may be zero or negative.`,
		Weighted: true,
		Formats:  []string{"pace"},
		Run: func(ctx context.Context, job *cli.Job) (*cli.Answer, error) {
			forest, err := spanning.Minimum(ctx, job.Graph, job.Options...)
			if err != nil {
				return nil, err
			}
			answer := edgeAnswer(job, forest.SortedEdges(), forest.Weight)
			answer.Figures["components"] = float64(forest.Trees)
			answer.Verify = func() error { return spanning.Verify(job.Graph, forest) }
			answer.Close = forest.Close
			return answer, nil
		},
	}
}

func steinerTree() *cli.Command {
	var list string
	var o steiner.Options
	method := choice[steiner.Method]{"best", map[string]steiner.Method{
		"best": steiner.Best, "descent": steiner.Descent, "kmb": steiner.KMB, "kmb-each": steiner.KMBEach,
		"mehlhorn": steiner.Mehlhorn, "tree": steiner.PathTree, "grow": steiner.Grow,
	}}
	return &cli.Command{
		Name:    "steiner",
		Summary: "A light tree that joins the terminals",
		Help: `Prints u, v and weight for each edge of the tree. The terminals are those of a
SteinLib or PACE file, or --terminals. Direction is ignored.

  best      reduce the graph, anneal a few trees, and recombine them
  descent   Mehlhorn's tree and a few others, improved by local search
  kmb       shortest paths between near terminals, halting when they are settled
  kmb-each  the same, with a search from each terminal however many there are
  mehlhorn  one search from all terminals at once
  grow      join the nearest unconnected terminal, again and again
  tree      shortest paths from one terminal

All but tree weigh at most twice the optimum. With --time-limit, best goes on
improving on all cores, and an interrupt prints the best so far.`,
		Weighted: true,
		Formats:  []string{"pace"},
		Flags: func(f *flag.FlagSet) {
			f.StringVar(&list, "terminals", "", "the vertices to join: `a,b,c|@FILE`")
			f.Var(&method, "method", "the algorithm: `best|descent|kmb|kmb-each|mehlhorn|grow|tree`")
			f.DurationVar(&o.TimeLimit, "time-limit", 0, "for best: keep improving for this `DURATION`, such as 10s")
			f.IntVar(&o.Batch, "batch", 0, "for kmb: `P` searches share each pass (default: chosen from the graph)")
			f.BoolVar(&o.NoHalting, "no-halting", false,
				"for kmb: search the whole graph each time, to measure what halting saves")
			f.IntVar(&o.Starts, "starts", 1, "for grow and tree: try `N` roots")
		},
		Check: func() error {
			o.Method = method.value()
			switch {
			case o.TimeLimit < 0 || o.Batch < 0 || o.Starts < 1:
				return errors.New("--time-limit, --batch and --starts must be positive")
			case o.TimeLimit > 0 && o.Method != steiner.Best:
				return errors.New("--time-limit is for the default method, best")
			}
			return nil
		},
		OneProcess: func() string {
			if o.TimeLimit > 0 {
				return "--time-limit"
			}
			return ""
		},
		Run: func(ctx context.Context, job *cli.Job) (*cli.Answer, error) {
			terminals, err := job.Vertices("terminals", list)
			if list == "" {
				terminals = format.Terminals(job.Graph)
				err = checkTerminals(job, "--terminals")
			}
			if err != nil {
				return nil, err
			} else if len(terminals) == 0 {
				return nil, cli.Usagef("the graph names no terminals; give --terminals a,b,c or --terminals @FILE")
			}
			o.Seed, o.Workers = job.Seed, job.Workers
			if o.TimeLimit > 0 {
				o.Stop = job.Interrupted()
			}
			tree, err := steiner.Find(ctx, job.Graph, terminals, o, job.Options...)
			if err != nil {
				return nil, err
			}
			answer := edgeAnswer(job, slices.Values(tree.Edges), tree.Weight)
			if o.Method == steiner.KMB || o.Method == steiner.KMBEach {
				answer.Figures["edges_relaxed"] = float64(tree.Relaxed)
			}
			answer.Picture.Marked = terminals
			answer.Verify = func() error { return steiner.Verify(job.Graph, terminals, tree) }
			return answer, nil
		},
	}
}
