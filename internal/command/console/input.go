package console

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
	"golang.org/x/text/unicode/norm"

	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/graph/format"
	"github.com/pregel-go/pregel/internal/command/where"
	"github.com/pregel-go/pregel/internal/storage/column"
	"github.com/pregel-go/pregel/spill"
)

// Input holds the flags for reading a graph. Call Register before the flags are parsed, and then Prepare and Load.
type Input struct {
	Resources
	format.Options
	// KeepsAll makes --keep default to every column, and not just to the columns that are used.
	KeepsAll bool
	// NeedsDuplicates says that the program has chosen the default of --duplicates, which then counts as given.
	NeedsDuplicates bool

	duplicates, where, whereVertex, order string
	edgeFilter, vertexFilter              *where.Expression
	flags                                 *pflag.FlagSet
	filtered                              []string // the warnings about the columns as they were before the filters
}

// Register adds the input's flags to cmd. The argument duplicates is the default of --duplicates.
func (in *Input) Register(cmd *cobra.Command, duplicates graph.Duplicates) {
	flags := cmd.Flags()
	in.flags = flags
	flags.StringVar(&in.Format, "format", "",
		"`NAME` of the input's format, if not to be detected: "+strings.Join(format.Readable(), ", "))
	flags.BoolVar(&in.Undirected, "undirected", false,
		"edges go both ways (default: as the format says, else directed)")
	flags.BoolVar(&in.Directed, "directed", false, "edges go one way, as written")
	flags.Var(tablesFlag{&in.Options}, "vertices",
		"`FILE` with a list or table of vertices, for their columns and for those without edges; "+
			"may be given several times")
	flags.StringVar(&in.VertexID, "vertex-id", "",
		"`NAME` or number of the column of --vertices with the ids, if not to be detected")
	flags.StringVar(&in.duplicates, "duplicates", duplicates.String(), "what repeated edges become: `min|sum|keep`")
	flags.StringSliceVar(&in.Columns, "columns", nil,
		"a table's `SOURCE,TARGET[,WEIGHT]` columns, by name or by number from 1")
	flags.StringVar(&in.Weight, "weight", "", "`NAME` or number of the column or attribute with the weights, or none")
	flags.StringVar(&in.where, "where", "",
		"keep the edges for which an `EXPRESSION` of their columns holds, such as 'mode == \"rail\" && km < 700'")
	flags.StringVar(&in.whereVertex, "where-vertex", "",
		"keep the vertices for which an `EXPRESSION` of their columns holds, and the edges among them")
	kept := "those in use"
	if in.KeepsAll {
		kept = "all"
	}
	flags.StringSliceVar(&in.Keep, "keep", nil,
		"`NAMES` of the columns of edges and vertices to read, or all or none (default: "+kept+")")
	RegisterOrder(cmd, &in.order)
	flags.BoolVar(&in.Bipartite, "bipartite", false,
		"sources and targets are two kinds of vertex; their ids get prefixes, such as user:1 and movie:1")
	flags.StringVar(&in.IDs, "ids", "",
		"take ids as they are written, or as whole numbers, if not to be detected: `text|numbers`")
	flags.StringSliceVar(&in.Missing, "missing", nil,
		"`WORDS` that stand for a missing id; a row with one makes no edge")
	flags.StringVar(&in.Names, "names", "",
		"the `ATTRIBUTE` that names the vertices of GraphML, GML and the like, or id")
	flags.BoolVar(&in.Normalize, "normalize", false,
		"join labels and cells that differ only in how their accents are encoded")
	flags.StringVar(&in.Comments, "comments", "",
		"whether a table's rows that start with # are comments, if not to be detected: `yes|no`")
	flags.StringVar(&in.Header, "header", "",
		"whether a table's first row is a header, if not to be detected: `yes|no`")
	flags.StringVar(&in.Decimal, "decimal", "", "the decimal mark of weights, if not to be detected: `point|comma`")
	flags.StringVar(&in.Dates, "dates", "",
		"the order in dates such as 01/02/2024, where their column does not settle it: `dmy|mdy`")
	flags.StringVar(&in.Encoding, "encoding", "", "`NAME` of an encoding other than Unicode or Windows-1252")
	in.Resources.Register(flags)
	Choices(cmd, "format", format.Readable()...)

	Choices(cmd, "ids", "text", "numbers")
	Choices(cmd, "duplicates", "min", "sum", "keep")
}

// tablesFlag is the value of --vertices, which adds a table each time that the flag is given.
type tablesFlag struct{ options *format.Options }

func (f tablesFlag) String() string { return strings.Join(f.options.VertexTables(), ",") }
func (tablesFlag) Type() string     { return "string" }

func (f tablesFlag) Set(path string) error {
	switch o := f.options; {
	case o.Vertices == "" || path == "":
		o.Vertices, o.MoreVertices = path, nil
	case !slices.Contains(o.VertexTables(), path):
		o.MoreVertices = append(o.MoreVertices, path)
	}
	return nil
}

func (in *Input) given(flag string) bool { return in.flags != nil && in.flags.Changed(flag) }

// DuplicatesGiven reports whether the user or the program has chosen what repeated edges become.
func (in *Input) DuplicatesGiven() bool { return in.given("duplicates") || in.NeedsDuplicates }

// Choices makes the shell complete a flag with the given values. The flag must have been declared.
func Choices(cmd *cobra.Command, flag string, values ...string) {
	complete := cobra.FixedCompletions(values, cobra.ShellCompDirectiveNoFileComp)
	_ = cmd.RegisterFlagCompletionFunc(flag, complete) // the flag exists
}

// Prepare checks the flags, and returns the budget for the graph and its runs.
func (in *Input) Prepare(ctx context.Context, log *Log) (_ *spill.Budget, err error) {
	if in.Duplicates, err = graph.ParseDuplicates(in.duplicates); err != nil {
		return nil, Usagef("--duplicates: %w", err)
	}
	in.Localize, err = ParseOrder(in.order)
	if err != nil {
		return nil, err
	}
	if err := in.Validate(); err != nil {
		return nil, UsageError{err}
	}
	if in.Normalize {
		in.where, in.whereVertex = norm.NFC.String(in.where), norm.NFC.String(in.whereVertex)
	}
	if in.edgeFilter, err = where.Parse("--where", in.where); err != nil {
		return nil, UsageError{err}
	}
	if in.vertexFilter, err = where.Parse("--where-vertex", in.whereVertex); err != nil {
		return nil, UsageError{err}
	}
	switch list := strings.Join(in.Keep, ","); {
	case list == "all" || in.KeepsAll && !in.given("keep"):
		in.Keep = []string{format.All}
	case list == "none":
		in.Keep = nil
	case strings.HasPrefix(list, "all,"):
		in.Keep = slices.Concat([]string{format.All, "all?"}, in.Keep[1:])
	}
	in.Budget, err = in.NewBudget(ctx, log)
	in.Options.Workers = in.Workers
	return in.Budget, err
}

// Load reads a graph from a file or a store, shows the progress, and logs how the input was understood.
// [Input.Prepare] must have been called.
func (in *Input) Load(ctx context.Context, log *Log, path string) (*graph.Graph, error) {
	began := time.Now()
	ctx, tracker := log.ShowBuilding(ctx)
	told := in.Store == ""
	in.Progress = func(_, _ int64) { told = told || in.forecast(log, tracker.State()) }
	g, err := in.read(ctx, log, path)
	log.Show(nil)
	if err != nil {
		return nil, err
	}
	d := format.Describe(g)
	d.Warnings = append(d.Warnings, in.columnWarnings(g)...)
	d.Warnings = append(d.Warnings, in.repeatWarnings(g, d.Format)...)
	if spill.IsStore(path) {
		d.Warnings = nil // they were given when it was imported
		in.checkPreference(log, path, &d)
	} else if path == "-" {
		path = "standard input"
	}
	log.Printf("%s: %s (%s)", path, summary(g, &d), Seconds(time.Since(began)))
	for _, warning := range d.Warnings {
		log.Warnf("%s: %s", path, warning)
	}
	return g, nil
}

// checkPreference warns if a store has its weights from another column than the program would have taken.
func (in *Input) checkPreference(log *Log, store string, d *format.Description) {
	for _, name := range in.Prefer {
		i := slices.IndexFunc(d.Columns, func(column string) bool { return strings.EqualFold(column, name) })
		if i >= 0 {
			if !strings.Contains(d.Weights, strconv.Quote(d.Columns[i])) {
				log.Warnf("%s: the weights are not those of %q; for those, import it again with --weight %[2]s",
					store, d.Columns[i])
			}
			return
		}
	}
}

// columnWarnings returns warnings about the values of columns that were lost or could not be understood.
func (in *Input) columnWarnings(g *graph.Graph) (warnings []string) {
	info := g.Info()
	merged := info.Repeats > 0 && info.Duplicates != graph.KeepAll
	if inner(g).HasEdgeColumns() && merged && !in.DuplicatesGiven() && in.Store != "" {
		warnings = append(warnings,
			"repeated edges were merged, and have the columns of the lightest; --duplicates keep keeps each, "+
				"as --where and --weight need")
	}
	warnings = append(warnings, in.filtered...)
	for _, warning := range cellWarnings(g) {
		if !slices.Contains(warnings, warning) {
			warnings = append(warnings, warning)
		}
	}
	return warnings
}

// cellWarnings returns a warning for each column whose cells may not have been read as the user meant.
func cellWarnings(g *graph.Graph) (warnings []string) {
	for _, c := range inner(g).Columns {
		if c.Odd != "" {
			warnings = append(warnings, fmt.Sprintf("the column %q is %s; "+
				"correct that, or if it is a number such as 1,234 use --decimal", c.Name, c.Type()))
		}
		if c.Doubtful {
			warnings = append(warnings, fmt.Sprintf("numbers such as 1.200 or 1,200 in the column %q were read as "+
				"decimals, but could be thousands; --decimal point or --decimal comma names the decimal mark", c.Name))
		}
		if c.Dates == column.Unsettled {
			warnings = append(warnings,
				fmt.Sprintf("the dates in the column %q could have the day or the month first, "+
					"and so are only text; --dates dmy or --dates mdy says which", c.Name))
		}
		if c.Conflicts {
			warnings = append(warnings,
				fmt.Sprintf("some vertex is listed twice with different values of %q; the first counts", c.Name))
		}
	}
	return warnings
}

// read opens or builds the graph. On several ranks, a graph that must be built is built once for each machine.
func (in *Input) read(ctx context.Context, log *Log, path string) (g *graph.Graph, err error) {
	p := PlaceOf(ctx)
	build := func(o format.Options) (*graph.Graph, error) {
		if spill.IsStore(path) {
			return nil, fmt.Errorf("some rank cannot see the store %s; it must be at that path on every machine", path)
		}
		return in.readFile(ctx, log, path, o)
	}
	if p.Ranks == 1 && spill.IsStore(path) || p.Ranks > 1 && !p.Talk.Any(!spill.IsStore(path)) {
		store, c, failure := in.openStore(ctx, path)
		if c == nil {
			return store, failure
		}
		defer func() { err = errors.Join(err, store.Close()) }()
		build = func(o format.Options) (*graph.Graph, error) { return in.derive(ctx, log, store, *c, o) }
	}

	switch {
	case p.Ranks == 1:
		return build(in.Options)
	case path == "-" && p.scattered:
		return nil, Usagef("standard input reaches only the first machine; name a file or a store")
	}
	return p.ShareGraph(in.Budget, func(store string, budget *spill.Budget) (*graph.Graph, error) {
		o := in.Options
		o.Store, o.Budget = store, budget
		return build(o)
	})
}

// Summary says in one line what a graph is and how its file was understood.
func Summary(g *graph.Graph) string {
	d := format.Describe(g)
	d.Warnings = nil
	return summary(g, &d)
}

// summary returns the line that [Summary] describes. It leaves out the remarks that are also among d's warnings.
func summary(g *graph.Graph, d *format.Description) string {
	info := g.Info()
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
	fate := map[graph.Duplicates]string{
		graph.KeepLightest: "merged to the lightest", graph.AddWeights: "merged by adding", graph.KeepAll: "kept",
	}
	add(info.Repeats > 0, Count(info.Repeats, "repeated edge ", "repeated edges ")+fate[info.Duplicates])
	remarks := slices.DeleteFunc(slices.Clone(d.Remarks), func(remark string) bool {
		return slices.Contains(d.Warnings, remark)
	})
	return strings.Join(append([]string{strings.Join(parts, ", ")}, remarks...), "; ")
}
