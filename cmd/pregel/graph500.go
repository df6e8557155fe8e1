package main

import (
	"slices"

	"github.com/spf13/cobra"

	"github.com/pregel-go/pregel/cmd/pregel/internal/graph500"
	"github.com/pregel-go/pregel/internal/command/console"
)

func graph500Command() *cobra.Command {
	var (
		o                  graph500.Options
		resources          console.Resources
		noValidate, asJSON bool
	)
	cmd := &cobra.Command{
		Use:   "graph500 --scale N",
		Short: "Run a Graph500-style benchmark",
		Long: `Generate a Kronecker graph, build it, search it from 64 keys by BFS and by SSSP,
validate every search, and print the fields of the Graph500 reference code.

Vertex indices have 32 bits, where the specification demands 48. So this is a
Graph500-style run, and no official submission.`,
		Args:        console.Arguments(),
		Annotations: map[string]string{console.Spreadable: "yes"},
		RunE: console.Action(func(cmd *cobra.Command, _ []string) (err error) {
			o.Kernels = slices.Compact(slices.Sorted(slices.Values(o.Kernels)))
			unknown := func(kernel string) bool { return kernel != "bfs" && kernel != "sssp" }
			switch {
			case !cmd.Flags().Changed("scale"):
				return console.Usagef("graph500 needs --scale")
			case o.Roots < 1:
				return console.Usagef("--roots must be at least 1")
			case len(o.Kernels) == 0 || slices.ContainsFunc(o.Kernels, unknown):
				return console.Usagef("--kernels must be bfs, sssp or bfs,sssp")
			}
			o.Validate = !noValidate
			o.Log = console.NewLog(cmd, resources.Quiet)
			defer o.Log.Close()
			if o.Budget, err = resources.NewBudget(cmd.Context(), o.Log); err != nil {
				return err
			}
			o.Workers = resources.Workers
			report, err := graph500.Run(cmd.Context(), o)
			o.Log.Show(nil)
			if err != nil || !console.PlaceOf(cmd.Context()).Talk.Leads() {
				return err
			} else if asJSON {
				return report.WriteJSON(cmd.OutOrStdout())
			}
			return report.WriteText(cmd.OutOrStdout())
		}),
	}
	flags := cmd.Flags()
	flags.IntVar(&o.Scale, "scale", 0, "the graph has 2^`N` vertices")
	flags.IntVar(&o.EdgeFactor, "edge-factor", 16, "edges per vertex")
	flags.StringSliceVar(&o.Kernels, "kernels", []string{"bfs", "sssp"}, "the searches to run")
	flags.IntVar(&o.Roots, "roots", 64, "keys to search from")
	flags.Uint64Var(&o.Seed, "seed", 1, "seed of the graph and the keys")
	flags.BoolVar(&noValidate, "no-validate", false, "skip validation")
	flags.BoolVar(&asJSON, "json", false, "print one JSON object")
	resources.Register(flags)
	return cmd
}
