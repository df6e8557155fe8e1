package console

import (
	"context"
	"fmt"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/graph/format"
	"github.com/pregel-go/pregel/spill"
)

// Input is the flags for reading a graph.
type Input struct {
	Resources
	format.Options
	duplicates string
	remove     func() error // a store made for several ranks
}

// Register adds the flags.
func (in *Input) Register(cmd *cobra.Command, duplicates graph.Duplicates) {
	flags := cmd.Flags()
	flags.StringVar(&in.Format, "format", "", "`NAME` of the input's format, if not to be detected: "+strings.Join(format.Readable(), ", "))
	flags.BoolVar(&in.Undirected, "undirected", false, "edges go both ways (default: as the format says, else directed)")
	flags.BoolVar(&in.Directed, "directed", false, "edges go one way, as written")
	flags.StringVar(&in.Vertices, "vertices", "", "`FILE` of vertices, one to a line, for those without edges")
	flags.StringVar(&in.duplicates, "duplicates", duplicates.String(), "what repeated edges become: `min|sum|keep`")
	flags.StringSliceVar(&in.Columns, "columns", nil, "a table's `SOURCE,TARGET[,WEIGHT]` columns, by name or by number from 1")
	flags.StringVar(&in.Header, "header", "", "whether a table's first row is a header, if not to be detected: `yes|no`")
	flags.StringVar(&in.Decimal, "decimal", "", "the decimal mark of weights, if not to be detected: `point|comma`")
	flags.StringVar(&in.Encoding, "encoding", "", "`NAME` of an encoding other than Unicode or Windows-1252")
	in.Resources.Register(flags)
	Choices(cmd, "format", format.Readable()...)
	Choices(cmd, "duplicates", "min", "sum", "keep")
}

// Choices has the shell complete a flag's values.
func Choices(cmd *cobra.Command, flag string, values ...string) {
	_ = cmd.RegisterFlagCompletionFunc(flag, cobra.FixedCompletions(values, cobra.ShellCompDirectiveNoFileComp)) // the flag exists
}

// Prepare checks the flags, and returns the budget for the graph and its runs.
func (in *Input) Prepare(ctx context.Context, log *Log) (_ *spill.Budget, err error) {
	if in.Duplicates, err = graph.ParseDuplicates(in.duplicates); err != nil {
		return nil, Usagef("--duplicates: %w", err)
	}
	if err := in.Validate(); err != nil {
		return nil, UsageError{err}
	}
	in.Budget, err = in.NewBudget(ctx, log)
	in.Options.Workers = in.Workers
	return in.Budget, err
}

// Load reads a graph after Prepare, with progress, and says what was understood.
func (in *Input) Load(ctx context.Context, log *Log, path string) (*graph.Graph, error) {
	began := time.Now()
	ctx, tracker := log.ShowBuilding(ctx)
	told := in.Store == ""
	in.Progress = func(_, _ int64) { told = told || in.forecast(log, tracker.State()) }
	g, err := in.read(ctx, path)
	if log.Show(nil); err != nil {
		return nil, err
	}
	if path == "-" {
		path = "standard input"
	}
	log.Printf("%s: %s (%s)", path, Summary(g), Seconds(time.Since(began)))
	return g, nil
}

func (in *Input) read(ctx context.Context, path string) (g *graph.Graph, err error) {
	p := PlaceOf(ctx)
	switch {
	case p.Ranks == 1 || !p.Talk.Any(!spill.IsStore(path)):
		return format.Read(ctx, path, in.Options)
	case path == "-" && p.scattered:
		return nil, Usagef("standard input reaches only the first machine; name a file or a store")
	}
	g, in.remove, err = p.ShareGraph(in.Budget, func(store string, budget *spill.Budget) (*graph.Graph, error) {
		o := in.Options
		o.Store, o.Budget = store, budget
		if spill.IsStore(path) {
			return nil, fmt.Errorf("some rank cannot see the store %s; it must be at that path on every machine", path)
		}
		return format.Read(ctx, path, o)
	})
	return g, err
}

// Close removes what Load has left on the disk.
func (in *Input) Close() error {
	if in.remove == nil {
		return nil
	}
	return in.remove()
}

// Summary says in one line what a graph is and how its file was understood.
func Summary(g *graph.Graph) string {
	d, info := format.Describe(g), g.Info()
	var parts []string
	add := func(wanted bool, text string) {
		if wanted {
			parts = append(parts, text)
		}
	}
	add(d.Format != "", d.Format)
	add(d.Parts > 0, Count(d.Parts, "part", "parts"))
	add(d.Compression != "", d.Compression)
	add(d.Encoding != "", d.Encoding)
	add(g.Directed(), "directed")
	add(!g.Directed(), "undirected")
	add(true, Count(g.Vertices(), "vertex", "vertices"))
	add(true, Count(g.Edges(), "edge", "edges"))
	add(d.Weights != "", "weights from "+d.Weights)
	add(d.Weights == "" && info.Weighted, "weighted")
	add(d.Weights == "" && !info.Weighted, "no weights")
	add(d.Skipped > 0, Count(d.Skipped, "row", "rows")+" skipped")
	fate := map[graph.Duplicates]string{graph.KeepLightest: "merged to the lightest", graph.AddWeights: "merged by adding", graph.KeepAll: "kept"}
	add(info.Repeats > 0, Count(info.Repeats, "repeated edge ", "repeated edges ")+fate[info.Duplicates])
	return strings.Join(append([]string{strings.Join(parts, ", ")}, d.Remarks...), "; ")
}
