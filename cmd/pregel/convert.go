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
)

func convertCommand() *cobra.Command {
	var input console.Input
	var to string
	formats := strings.Join(format.Writable(), ", ")
	cmd := &cobra.Command{
		Use:   "convert GRAPH OUT",
		Short: "Write a graph in another format",
		Long: `Write a graph in another format, chosen by the extension of OUT or by
--output-format. OUT may be - for standard output, and may end in .gz, .zst or .xz.

What the format cannot hold is mentioned, and a graph that it would falsify is
refused. Graphalytics edges (.e) get a .v and a .properties file beside them.`,
		Args: console.Arguments("GRAPH", "OUT"),
		RunE: console.Action(func(cmd *cobra.Command, args []string) error {
			out := args[1]
			if to = cmp.Or(to, format.ForFile(out)); to == "" && out == "-" {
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
				return convert(cmd, log, g, out, to)
			})
		}),
	}
	cmd.Flags().StringVar(&to, "output-format", "", "`NAME` of the format to write: "+formats)
	console.Choices(cmd, "output-format", format.Writable()...)
	input.Register(cmd, graph.KeepLightest)
	return cmd
}

// convert writes g to the file out, in the format named by to. For Graphalytics it also writes the files of the
// vertices and of the properties.
func convert(cmd *cobra.Command, log *console.Log, g *graph.Graph, out, to string) error {
	write := func(path, to string) error {
		return console.WriteCompressed(path, cmd.OutOrStdout(), func(w *bufio.Writer) error {
			losses, err := format.Write(cmd.Context(), w, g, to)
			for _, loss := range losses {
				log.Warnf("%s: %s", path, loss)
			}
			return err
		})
	}
	if err := write(out, to); err != nil || to != "graphalytics" || format.Extension(out) != ".e" {
		return err
	}
	at := strings.LastIndex(strings.ToLower(out), ".e")
	if err := write(out[:at]+".v"+out[at+2:], "vertices"); err != nil {
		return err
	}
	return console.WriteOutput(out[:at]+".properties", nil, func(w *bufio.Writer) error {
		name := strings.Join(strings.Fields(filepath.Base(out[:at])), "-")
		_, err := fmt.Fprintf(w, "graph.%s.directed = %t\n", name, g.Directed())
		return err
	})
}
