package main

import (
	"bufio"
	"cmp"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/graph/format"
	"github.com/pregel-go/pregel/internal/command/console"
	"github.com/pregel-go/pregel/internal/storage/rows"
)

func convertCommand() *cobra.Command {
	var input console.Input
	var to string
	var exact bool
	formats := strings.Join(format.Writable(), ", ")
	cmd := &cobra.Command{
		Use:   "convert GRAPH OUT",
		Short: "Write a graph in another format",
		Long: `Write a graph in another format, chosen by the extension of OUT or by
--output-format. OUT may be - for standard output, and may end in .gz, .zst or .xz.

What the format cannot hold is mentioned, and a graph that it would falsify is
refused. Graphalytics edges (.e) get a .v and a .properties file beside them.

Only the columns that --keep names are written. GraphML and DOT have room for all
columns, csv, tsv and parquet for those of the edges, and vertices for theirs.`,
		Args: console.Arguments("GRAPH", "OUT"),
		RunE: console.Action(func(cmd *cobra.Command, args []string) error {
			out := args[1]
			to = cmp.Or(to, format.ForFile(out))
			switch {
			case exact && (to == "" || to == "csv" || to == rows.ExactCSV):
				to = rows.ExactCSV
			case exact:
				return console.Usagef("--exact-csv needs the format csv, not %s", to)
			case to == "" && out == "-":
				to = "edgelist"
			}
			if !slices.Contains(format.Writable(), to) {
				return console.Usagef("cannot tell what format to write %s in; give --output-format as one of %s",
					out, formats)
			}
			if err := console.CheckOutput("OUT", out, append(input.VertexTables(), args[0])...); err != nil {
				return err
			}
			return withGraph(cmd, &input, args[0], func(log *console.Log, g *graph.Graph) error {
				return convert(cmd, log, g, &input.Options, out, to)
			})
		}),
	}
	cmd.Flags().StringVar(&to, "output-format", "", "`NAME` of the format to write: "+formats)
	cmd.Flags().BoolVar(&exact, "exact-csv", false, "write CSV without the guard against a spreadsheet's formulas")
	console.Choices(cmd, "output-format", format.Writable()...)
	input.Register(cmd, graph.KeepLightest)
	return cmd
}

// convert writes g to the file out, in the format named by to, with the columns that the options keep. For Graphalytics
// it also writes the files of the vertices and of the properties.
func convert(cmd *cobra.Command, log *console.Log, g *graph.Graph, o *format.Options, out, to string) error {
	err := console.WriteCompressed(out, cmd.OutOrStdout(), func(w *bufio.Writer) error {
		losses, err := o.Write(cmd.Context(), w, g, to)
		for _, loss := range losses {
			log.Warnf("%s: %s", out, loss)
		}
		return err
	})
	if err != nil || to != "graphalytics" || format.Extension(out) != ".e" {
		return err
	}
	at := strings.LastIndex(strings.ToLower(out), ".e")
	err = console.WriteCompressed(out[:at]+".v"+out[at+2:], nil, func(w *bufio.Writer) error {
		_, err := format.Write(cmd.Context(), w, g, "vertices") // it can lose only columns, as has been said
		return err
	})
	if err != nil {
		return err
	}
	return console.WriteOutput(out[:at]+".properties", nil, func(w *bufio.Writer) error {
		name := strings.Join(strings.Fields(filepath.Base(out[:at])), "-")
		_, err := fmt.Fprintf(w, "graph.%s.directed = %t\n", name, g.Directed())
		return err
	})
}
