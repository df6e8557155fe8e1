package main

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"text/tabwriter"

	"github.com/spf13/cobra"

	"github.com/pregel-go/pregel/cmd/pregel/internal/catalog"
	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/graph/format"
	"github.com/pregel-go/pregel/internal/base/fault"
	"github.com/pregel-go/pregel/internal/base/opaque"
	"github.com/pregel-go/pregel/internal/command/console"
	"github.com/pregel-go/pregel/internal/storage/build"
	"github.com/pregel-go/pregel/internal/storage/csr"
)

// withGraph reads a graph as the flags say, passes it to use, and closes it.
func withGraph(
	cmd *cobra.Command, input *console.Input, path string, use func(*console.Log, *graph.Graph) error,
) (err error) {
	log := console.NewLog(cmd, input.Quiet)
	defer log.Close()
	budget, err := input.Prepare(cmd.Context(), log)
	if err != nil {
		return err
	}
	g, err := input.Load(cmd.Context(), log, path)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, g.Close()) }()
	input.WarnIfSpilledToRAM(log, budget)
	return use(log, g)
}

func infoCommand() *cobra.Command {
	input := console.Input{KeepsAll: true}
	var asJSON, verify bool
	cmd := &cobra.Command{
		Use: "info GRAPH",
		Short: "Print a graph's counts, degrees, weights and columns, what was detected, " +
			"and the memory and disk needed",
		Args: console.Arguments("GRAPH"),
		RunE: console.Action(func(cmd *cobra.Command, args []string) error {
			return withGraph(cmd, &input, args[0], func(_ *console.Log, g *graph.Graph) error {
				if verify {
					if err := g.Check(cmd.Context()); err != nil {
						return err
					}
				}
				if asJSON {
					encoder := json.NewEncoder(cmd.OutOrStdout())
					encoder.SetIndent("", "  ")
					return encoder.Encode(describeGraph(g))
				}
				return describeGraph(g).print(cmd.OutOrStdout())
			})
		}),
	}
	cmd.Flags().BoolVar(&asJSON, "json", false, "print one JSON object")
	cmd.Flags().BoolVar(&verify, "verify", false, "check every page of a store against its checksum")
	input.Register(cmd, graph.KeepLightest)
	return cmd
}

// graphInfo is what "pregel info" prints about a graph, as text or as JSON.
type graphInfo struct {
	format.Description
	Vertices    int     `json:"vertices"`
	Edges       int64   `json:"edges"`
	Directed    bool    `json:"directed"`
	Labeled     bool    `json:"text_ids"`
	Isolated    int     `json:"isolated_vertices"`
	SelfLoops   int64   `json:"self_loops"`
	Repeats     int64   `json:"repeated_edges"`
	Duplicates  string  `json:"duplicates"`
	MeanDegree  float64 `json:"mean_degree"`
	MaxDegree   int64   `json:"max_degree"`
	Weighted    bool    `json:"weighted"`
	MinWeight   float64 `json:"min_weight"`
	MaxWeight   float64 `json:"max_weight"`
	MeanWeight  float64 `json:"mean_weight"`
	Terminals   int     `json:"terminals,omitempty"`
	Bytes       int64   `json:"graph_bytes"`
	InMemory    int64   `json:"memory_bytes"`
	LeastBudget int64   `json:"least_memory_bytes"`
	StoreBytes  int64   `json:"store_bytes"`
	ImportBytes int64   `json:"import_disk_bytes"`
	LeastImport int64   `json:"least_import_memory_bytes"`

	EdgeColumns   []graph.Column `json:"edge_columns,omitempty"`
	VertexColumns []graph.Column `json:"vertex_columns,omitempty"`
}

func describeGraph(g *graph.Graph) graphInfo {
	info, d := g.Info(), format.Describe(g)
	// This is enough for most shipped programs, and not only for those that keep within the floor.
	least := fault.BaseMemory + (fault.VertexMemory+catalog.UnpagedBytes)*int64(g.Vertices())
	inner := opaque.Open((*csr.Opaque)(g))
	edges := g.Edges()
	if info.Duplicates != graph.KeepAll {
		edges += info.Repeats
	}
	need := build.EstimateDisk(build.Size{
		Vertices: int64(g.Vertices()), Edges: edges, WeightBytes: inner.Weights.Kind.Size(),
		LabelBytes: int64(float64(inner.Naming.TextBytes) / float64(max(g.Vertices(), 1)) * float64(2*edges)),
	})
	columns := map[bool][]graph.Column{} // the key is true for the columns of edges
	var columnBytes int64
	for _, c := range g.Columns() {
		columns[c.OfEdges] = append(columns[c.OfEdges], c)
		columnBytes += c.Bytes
	}
	need = need.WithColumns(len(columns[true]), edges, columnBytes)
	return graphInfo{
		Description:   d,
		Vertices:      g.Vertices(),
		Edges:         g.Edges(),
		Directed:      g.Directed(),
		Labeled:       info.Labeled,
		Isolated:      info.Isolated,
		SelfLoops:     info.SelfLoops,
		Repeats:       info.Repeats,
		Duplicates:    info.Duplicates.String(),
		MeanDegree:    float64(2*g.Edges()-info.SelfLoops) / float64(max(g.Vertices(), 1)),
		MaxDegree:     info.MaxDegree,
		Weighted:      info.Weighted || d.Weights != "",
		MinWeight:     info.MinWeight,
		MaxWeight:     info.MaxWeight,
		MeanWeight:    info.MeanWeight,
		Terminals:     len(format.Terminals(g)),
		Bytes:         info.Bytes,
		InMemory:      least + info.Bytes + 48*int64(g.Vertices()),
		LeastBudget:   least,
		LeastImport:   fault.BaseMemory + fault.VertexMemory*int64(g.Vertices()),
		StoreBytes:    cmp.Or(inner.StoreBytes(), need.Store),
		ImportBytes:   need.Peak,
		EdgeColumns:   columns[true],
		VertexColumns: columns[false],
	}
}

func (f graphInfo) print(out io.Writer) error {
	w := tabwriter.NewWriter(out, 0, 0, 2, ' ', 0)
	row := func(wanted bool, name, text string, args ...any) {
		if wanted {
			_, _ = fmt.Fprintf(w, name+"\t"+text+"\n", args...) // Flush reports any error
		}
	}
	choose := func(b bool, yes, no string) string { return map[bool]string{true: yes, false: no}[b] }
	number := func(x float64) []byte { return format.AppendNumber(nil, x) }
	row(f.Format != "", "format", "%s", strings.Join(strings.Fields(f.Format+" "+f.Compression+" "+f.Encoding), " "))
	row(true, "direction", "%s", choose(f.Directed, "directed", "undirected"))
	row(true, "vertices", "%d (%d isolated; ids are %s)", f.Vertices, f.Isolated, choose(f.Labeled, "text", "numbers"))
	row(true, "edges", "%d (%s)", f.Edges, console.Count(f.SelfLoops, "self-loop", "self-loops"))
	row(true, "repeated edges", "%d (%s)", f.Repeats, choose(f.Duplicates == "keep", "kept", "merged by "+f.Duplicates))
	row(true, "degree", "mean %.4g, greatest %d%s",
		f.MeanDegree, f.MaxDegree, choose(f.Directed, " (in and out together)", ""))
	row(f.Weighted, "weights", "%s to %s, mean %.6g", number(f.MinWeight), number(f.MaxWeight), f.MeanWeight)
	row(!f.Weighted, "weights", "none")
	for i, c := range slices.Concat(f.EdgeColumns, f.VertexColumns) {
		title := map[int]string{len(f.EdgeColumns): "vertex columns"}[i]
		length := choose(c.Length > 0, fmt.Sprint(" of ", c.Length), "")
		missing := choose(c.Missing && c.Type != "empty", ", some missing", "")
		row(true, choose(i == 0 && c.OfEdges, "edge columns", title), "%s: %s%s%s, %s",
			c.Name, c.Type, length, missing, console.Bytes(c.Bytes))
	}
	row(f.Terminals > 0, "terminals", "%d", f.Terminals)
	row(true, "rows skipped", "%d", f.Skipped)
	row(true, "size", "%s", console.Bytes(f.Bytes))
	row(true, "memory", "about %s to run without spilling; --memory %s is enough with it", console.Bytes(f.InMemory),
		fmt.Sprintf("%dMiB", (f.LeastBudget+1<<20-1)>>20))
	row(true, "disk", "about %s as a store, and up to %s while it is imported, for which --memory %dMiB is enough",
		console.Bytes(f.StoreBytes), console.Bytes(f.ImportBytes), (f.LeastImport+1<<20-1)>>20)
	for i, e := range f.FirstEdges {
		row(true, choose(i == 0, "first edges", ""), "line %d: %q %s %q%s",
			e.Line, e.From, choose(f.Directed, "->", "--"), e.To,
			choose(f.Weighted, ", weight "+string(number(e.Weight)), ""))
	}
	for _, remark := range f.Remarks {
		row(true, choose(slices.Contains(f.Warnings, remark), "warning", "note"), "%s", remark)
	}
	return w.Flush()
}
