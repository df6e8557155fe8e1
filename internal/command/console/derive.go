package console

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/graph/format"
	"github.com/pregel-go/pregel/internal/base/fault"
	"github.com/pregel-go/pregel/internal/base/opaque"
	"github.com/pregel-go/pregel/internal/command/where"
	"github.com/pregel-go/pregel/internal/storage/csr"
)

// This file implements the flags that derive one graph from another: --where and --where-vertex, and for a store
// also --weight, --vertices and --duplicates. A file is first read with all its repeated edges, so that the
// repeats are merged after the filter has been applied.

// A change is what the flags ask of a graph that has been read.
type change struct {
	weight string // the column to take new weights from, or "none", or "" for no change
	merge  bool   // repeated edges are to be merged
	join   bool   // tables of vertices add their columns
}

func (in *Input) filters() bool { return in.edgeFilter != nil || in.vertexFilter != nil }

// RegisterOrder adds the flag --order to a command.
func RegisterOrder(cmd *cobra.Command, order *string) {
	cmd.Flags().StringVar(order, "order", "auto",
		"of the vertices in the engine: `auto|locality`; locality takes a while to put neighbours together, "+
			"for sparse graphs larger than memory and for --partitioner range")
	Choices(cmd, "order", "auto", "locality")
}

// ParseOrder reports whether the value of --order asks for the order by locality.
func ParseOrder(order string) (localize bool, err error) {
	if order != "" && order != "auto" && order != "locality" {
		return false, Usagef("--order must be auto or locality, not %q", order)
	}
	return order == "locality", nil
}

// readFile reads a graph from a file, and applies the filters to that graph.
func (in *Input) readFile(ctx context.Context, log *Log, path string, o format.Options) (_ *graph.Graph, err error) {
	if !in.filters() {
		return format.Read(ctx, path, o)
	}
	whole := o
	whole.Store = ""
	whole.Localize = false
	whole.Duplicates = graph.KeepAll
	whole.Keep = slices.Clone(o.Keep)
	for _, e := range []*where.Expression{in.edgeFilter, in.vertexFilter} {
		for i := 0; e != nil && i < len(e.Names); i++ {
			whole.Keep = append(whole.Keep, e.Names[i]+"?")
		}
	}
	g, err := format.Read(ctx, path, whole)
	if err != nil {
		return nil, err
	}
	defer func() { err = errors.Join(err, g.Close()) }()
	in.filtered = cellWarnings(g) // A column that only the filters read is not in the graph that they make.
	return in.derive(ctx, log, g, change{merge: true}, o)
}

// openStore opens a store as it is. It also returns the change that the flags ask for, or nil if the store can be
// used directly.
func (in *Input) openStore(ctx context.Context, path string) (*graph.Graph, *change, error) {
	o := in.Options
	o.Store = ""
	o.Localize = false
	o.Weight = ""
	o.Duplicates = graph.KeepLightest
	o.Vertices, o.MoreVertices, o.VertexID = "", nil, ""
	g, err := format.Read(ctx, path, o)
	if err != nil {
		return nil, nil, err
	}
	info := g.Info()
	c := &change{weight: in.otherWeight(g), join: in.VertexTables() != nil}
	other := in.Duplicates != info.Duplicates && (in.Duplicates != graph.KeepLightest || in.DuplicatesGiven())
	c.merge = other && info.Repeats > 0
	if other && info.Repeats == 0 {
		inner(g).Duplicates = in.Duplicates.String() // without repeats, every way would have given this store
	}
	need := in.Duplicates
	if in.edgeFilter != nil || c.weight != "" && (c.weight != "none" || info.Duplicates == graph.AddWeights) {
		need = graph.KeepAll
	}
	switch changes := *c != (change{}) || in.filters() || in.Localize; {
	case info.Repeats > 0 && info.Duplicates != graph.KeepAll && (c.merge || need == graph.KeepAll):
		err = fmt.Errorf("%s was imported with its %d repeated edges treated by %q; "+
			"import it again with --duplicates %s", path, info.Repeats, info.Duplicates, need)
	case in.Store != "" && !changes && !in.given("keep") && !other && in.Dates == "":
		err = fmt.Errorf("%s is already a store", path)
	case in.Store == "" && !changes:
		c = nil
	}
	if err = cmp.Or(err, in.checkKept(g, c)); err != nil {
		return nil, nil, errors.Join(err, g.Close())
	}
	return g, c, nil
}

// checkKept refuses a name in --keep if the store has no column of that name.
func (in *Input) checkKept(g *graph.Graph, c *change) error {
	for _, name := range in.Keep {
		there := inner(g).ColumnIndex(name, true) >= 0 || inner(g).ColumnIndex(name, false) >= 0
		if !there && name != format.All && !strings.HasSuffix(name, "?") && (c == nil || !c.join) {
			return fmt.Errorf("there is no column %q; %s", name, inner(g).ListColumns())
		}
	}
	return nil
}

func inner(g *graph.Graph) *csr.Graph { return opaque.Open((*csr.Opaque)(g)) }

// derive makes the graph that the filters and a change ask for.
func (in *Input) derive(
	ctx context.Context, log *Log, g *graph.Graph, c change, o format.Options,
) (derived *graph.Graph, err error) {
	defer fault.Catch(&err)
	d := format.Describe(g)
	f := graph.Filter{Merge: c.merge, Notes: map[string]string{}}
	if c.join {
		f.Join = in.readJoin(ctx, log, g, &d)
		defer func() { err = errors.Join(err, f.Join.Close()) }()
	}
	if c.join && in.vertexFilter != nil { // the filter may be about the new columns
		joined, err := g.Subgraph(ctx, graph.Filter{Join: f.Join}, graph.Options{Budget: o.Budget, Workers: o.Workers})
		fault.Check(err)
		defer joined.Close() //nolint:errcheck // a temporary graph
		return in.derive(ctx, log, joined, change{weight: c.weight, merge: c.merge}, o)
	}
	weights := newReweighting(g, c.weight, &d)
	weights.note(f.Notes)
	f.Weight = weights.weigh
	var edges *edgeFilter
	if in.edgeFilter != nil {
		edges = newEdgeFilter(in.edgeFilter, g, weights)
		f.EdgePage = edges.page
	}
	if in.vertexFilter != nil {
		f.VertexPage, err = in.vertexFilter.Vertices(g)
		fault.Check(err)
		f.Notes[csr.VertexFilterNote] = vertexFilterNote(g, in.vertexFilter)
	}
	if in.filters() {
		before := Count(g.Vertices(), "vertex", "vertices") + " and " + Count(g.Edges(), "edge", "edges")
		d.FirstEdges = nil
		d.Remarks = append(d.Remarks, "filtered from "+before)
	}
	f.Column = func(column graph.Column) bool { return keeps(o.Keep, column.Name) }
	note, _ := json.Marshal(d) // strings and finite numbers cannot fail
	f.Notes[csr.DescriptionNote] = string(note)
	f.Notes[csr.UnreadNote] = unread(g, f.Column)
	derived, err = g.Subgraph(ctx, f, o.Options)
	fault.Check(err)
	weights.warn(log)
	edges.warn(log)
	warnOfLostTerminals(log, g, derived)
	return derived, nil
}

// readJoin reads the tables of vertices that are joined to a store, and adds the remarks about those tables to d.
func (in *Input) readJoin(ctx context.Context, log *Log, g *graph.Graph, d *format.Description) *graph.Graph {
	table, err := format.ReadJoin(ctx, g, format.Options{
		Options: graph.Options{Budget: in.Budget}, Keep: []string{format.All},
		Vertices: in.Vertices, MoreVertices: in.MoreVertices, VertexID: in.VertexID, Dates: in.Dates,
	})
	fault.Check(err)
	found := format.Describe(table)
	for _, remark := range slices.Concat(found.Remarks, in.columnWarnings(table)) {
		if !slices.Contains(found.Remarks, remark) || slices.Contains(found.Warnings, remark) {
			log.Warnf("%s", remark)
		} else if !strings.HasPrefix(remark, "ids are text") { // the store's own description says so
			d.Remarks = append(d.Remarks, remark)
		}
	}
	return table
}

// keeps reports whether the names in --keep select the column with the given name.
func keeps(list []string, name string) bool {
	return slices.ContainsFunc(list, func(want string) bool {
		return want == format.All || strings.EqualFold(want, name) || strings.EqualFold(want, name+"?")
	})
}

// unread returns the note that lists the columns which were not read, extended by the columns that kept rejects.
func unread(g *graph.Graph, kept func(graph.Column) bool) string {
	names := []string{g.Note(csr.UnreadNote)}
	for _, c := range g.Columns() {
		if !kept(c) {
			names = append(names, strconv.Quote(c.Name))
		}
	}
	return strings.TrimPrefix(strings.Join(names, ", "), ", ")
}
