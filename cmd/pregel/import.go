package main

import (
	"github.com/spf13/cobra"

	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/internal/command/console"
)

func importCommand() *cobra.Command {
	input := console.Input{KeepsAll: true}
	cmd := &cobra.Command{
		Use:   "import GRAPH STORE",
		Short: "Parse and sort a graph once, into a store that opens at once",
		Long: `Parse and sort a graph once, into a store that opens at once.

The file may be far larger than --memory. STORE must be a new or empty directory,
or an earlier store, which is replaced only when the new one is complete. Any
number of runs can then read it at the same time.

It keeps every column of the edges and of --vertices, or those that --keep names.`,
		Args: console.Arguments("GRAPH", "STORE"),
		RunE: console.Action(func(cmd *cobra.Command, args []string) error {
			input.Store = args[1]
			return withGraph(cmd, &input, args[0], func(log *console.Log, g *graph.Graph) error {
				log.Printf("%s: stored, %s", args[1], console.Bytes(describeGraph(g).StoreBytes))
				if !input.Localize {
					console.AdviseLocality(log, g, args[1])
				}
				return nil
			})
		}),
	}
	input.Register(cmd, graph.KeepLightest)
	return cmd
}
