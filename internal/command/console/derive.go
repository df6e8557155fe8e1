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
	"sync/atomic"

	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/graph/format"
	"github.com/pregel-go/pregel/internal/base/fault"
	"github.com/pregel-go/pregel/internal/base/opaque"
	"github.com/pregel-go/pregel/internal/command/where"
	"github.com/pregel-go/pregel/internal/storage/csr"
)

// This file serves the flags that make one graph of another: --where and --where-vertex, and for a store also --weight,
// --vertices and --duplicates. A file is first read with all its repeated edges, so that they merge after the filter.

// A change is what the flags ask of a graph that has been read.
type change struct {
	weight   string // a column, or none
	merge    bool
	vertices string // a table of them
}

func (in *Input) filters() bool { return in.edgeFilter != nil || in.vertexFilter != nil }

func (in *Input) localizes() bool { return in.order == "locality" }

type builder func(format.Options) (*graph.Graph, error)

// localized builds a graph, and then one in the order of locality from that.
func localized(ctx context.Context, log *Log, build builder) builder {
	return func(o format.Options) (_ *graph.Graph, err error) {
		first := o
		first.Store = ""
		g, err := build(first)
		if err != nil {
			return nil, err
		}
		defer func() { err = errors.Join(err, g.Close()) }()
		log.Doing("ordering by locality")
		return g.Localize(ctx, o.Options)
	}
}

// readFile reads one as some options say, and filters it.
func (in *Input) readFile(ctx context.Context, log *Log, path string, o format.Options) (_ *graph.Graph, err error) {
	if !in.filters() {
		return format.Read(ctx, path, o)
	}
	whole := o
	whole.Store, whole.Duplicates, whole.Keep = "", graph.KeepAll, slices.Clone(o.Keep)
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
	return in.derive(ctx, log, g, change{merge: true}, o)
}

// openStore returns a store as it is, and the change that it needs, if any.
func (in *Input) openStore(ctx context.Context, path string) (*graph.Graph, *change, error) {
	o := in.Options
	o.Store, o.Weight, o.Vertices, o.Duplicates = "", "", "", graph.KeepLightest
	g, err := format.Read(ctx, path, o)
	if err != nil {
		return nil, nil, err
	}
	info := g.Info()
	c := &change{weight: in.otherWeight(g), vertices: in.Vertices}
	c.merge = info.Repeats > 0 && in.Duplicates != info.Duplicates && (in.Duplicates != graph.KeepLightest || in.DuplicatesGiven())
	need := in.Duplicates
	if in.edgeFilter != nil || c.weight != "" && (c.weight != "none" || info.Duplicates == graph.AddWeights) {
		need = graph.KeepAll
	}
	switch changes := *c != (change{}) || in.filters() || in.localizes(); {
	case info.Repeats > 0 && info.Duplicates != graph.KeepAll && (c.merge || need == graph.KeepAll):
		err = fmt.Errorf("%s was imported with its %d repeated edges treated by %q; import it again with --duplicates %s", path, info.Repeats, info.Duplicates, need)
	case in.Store != "" && !changes && !in.given("keep"):
		err = fmt.Errorf("%s is already a store", path)
	case in.Store == "" && !changes:
		c = nil
	}
	if err = cmp.Or(err, in.checkKept(g, c)); err != nil {
		return nil, nil, errors.Join(err, g.Close())
	}
	return g, c, nil
}

// checkKept refuses a name in --keep that a store has no column of.
func (in *Input) checkKept(g *graph.Graph, c *change) error {
	inner := opaque.Open((*csr.Opaque)(g))
	for _, name := range in.Keep {
		if name != format.All && !strings.HasSuffix(name, "?") && inner.ColumnIndex(name, true) < 0 && inner.ColumnIndex(name, false) < 0 && (c == nil || c.vertices == "") {
			return fmt.Errorf("there is no column %q; %s", name, inner.ListColumns())
		}
	}
	return nil
}

// otherWeight returns the column that a store's weights are to be taken from, if they are not from there already.
func (in *Input) otherWeight(g *graph.Graph) string {
	d, inner, name := format.Describe(g), opaque.Open((*csr.Opaque)(g)), in.Weight
	if name == "" && (g.Info().Repeats == 0 || g.Info().Duplicates == graph.KeepAll) {
		if i := slices.IndexFunc(in.Prefer, func(name string) bool { return inner.ColumnIndex(name, true) >= 0 }); i >= 0 {
			name = in.Prefer[i]
		}
	}
	if n, err := strconv.Atoi(name); err == nil && n >= 1 && n <= len(d.Columns) {
		name = d.Columns[n-1]
	} else if err == nil {
		name = "column" + name
	}
	current := strings.ToLower(d.Weights)
	if strings.HasSuffix(current, strconv.Quote(strings.ToLower(name))) || strings.ReplaceAll(current, " ", "") == name || name == "none" && !g.Info().Weighted {
		return ""
	}
	return name
}

// derive makes the graph that the filters and a change ask for.
func (in *Input) derive(ctx context.Context, log *Log, g *graph.Graph, c change, o format.Options) (derived *graph.Graph, err error) {
	defer fault.Catch(&err)
	f, d := graph.Filter{Merge: c.merge, Column: func(column graph.Column) bool { return keeps(o.Keep, column.Name) }}, format.Describe(g)
	var weightless atomic.Int64
	weight := weightsOf(g, c.weight, &d)
	f.Weight = func(a graph.Arc) float64 {
		w, present := weight(a)
		if !present {
			weightless.Add(1)
		}
		return w
	}
	if in.edgeFilter != nil {
		f.Edge, err = in.edgeFilter.Edges(g, func(a graph.Arc) float64 { w, _ := weight(a); return w })
		fault.Check(err)
	}
	if c.vertices != "" {
		f.Join = readTable(ctx, g, c.vertices, o, &d)
		defer func() { err = errors.Join(err, f.Join.Close()) }()
	}
	if in.vertexFilter != nil {
		if f.Join != nil { // the filter may be about its columns
			joined, err := g.Subgraph(ctx, graph.Filter{Join: f.Join}, graph.Options{Budget: o.Budget, Workers: o.Workers})
			fault.Check(err)
			defer joined.Close() //nolint:errcheck // a temporary graph
			return in.derive(ctx, log, joined, change{weight: c.weight, merge: c.merge}, o)
		}
		f.Vertex, err = in.vertexFilter.Vertices(g)
		fault.Check(err)
	}
	if in.filters() {
		d.FirstEdges, d.Remarks = nil, append(d.Remarks, fmt.Sprintf("filtered from %s and %s", Count(g.Vertices(), "vertex", "vertices"), Count(g.Edges(), "edge", "edges")))
	}
	note, _ := json.Marshal(d) // strings and finite numbers cannot fail
	f.Notes = map[string]string{csr.DescriptionNote: string(note), csr.UnreadNote: unread(g, f.Column)}
	if derived, err = g.Subgraph(ctx, f, o.Options); err == nil && weightless.Load() > 0 {
		log.Warnf("%d edges have no %s and weigh 1; --where '%[2]s != nil' leaves them out", weightless.Load(), c.weight)
	}
	return derived, err
}

func keeps(list []string, name string) bool {
	return slices.ContainsFunc(list, func(want string) bool {
		return want == format.All || strings.EqualFold(want, name) || strings.EqualFold(want, name+"?")
	})
}

// unread adds the columns that are left out to those that a graph has never had.
func unread(g *graph.Graph, kept func(graph.Column) bool) string {
	names := []string{g.Note(csr.UnreadNote)}
	for _, c := range g.Columns() {
		if !kept(c) {
			names = append(names, strconv.Quote(c.Name))
		}
	}
	return strings.TrimPrefix(strings.Join(names, ", "), ", ")
}

// weightsOf returns what gives the weights from a column, or "" for the graph's own, and says so in the description.
func weightsOf(g *graph.Graph, name string, d *format.Description) func(graph.Arc) (weight float64, present bool) {
	if name == "" {
		return func(a graph.Arc) (float64, bool) { return a.Weight, true }
	}
	outdated := func(remark string) bool { return strings.Contains(remark, "--weight") }
	d.Weights, d.FirstEdges, d.Remarks, d.Warnings = "", nil, slices.DeleteFunc(d.Remarks, outdated), slices.DeleteFunc(d.Warnings, outdated)
	if name == "none" {
		return func(graph.Arc) (float64, bool) { return 1, true }
	}
	column, err := graph.OpenEdgeColumn[float64](g, name)
	if err != nil {
		fault.Throwf("--weight: %w", err)
	}
	d.Weights = "column " + strconv.Quote(name)
	return func(a graph.Arc) (float64, bool) {
		if !column.Has(a) {
			return 1, false
		}
		return column.Of(a), true
	}
}

// readTable reads a table of some of a graph's vertices, as a graph without edges.
func readTable(ctx context.Context, g *graph.Graph, path string, o format.Options, d *format.Description) *graph.Graph {
	table, err := format.Decode(ctx, strings.NewReader(""), path, format.Options{
		Options: graph.Options{Budget: o.Budget}, Vertices: path, Keep: []string{format.All}, IDs: map[bool]string{true: "text"}[g.Info().Labeled],
	})
	fault.Check(err)
	for v := range table.All() {
		name := table.Name(v)
		if _, found := g.Lookup(name); !found {
			fault.Check(errors.Join(fmt.Errorf("%s: %s is not a vertex of the store; to add vertices, import its file again with --vertices", path, name), table.Close()))
		}
	}
	d.Remarks = append(d.Remarks, "vertices from "+path)
	return table
}
