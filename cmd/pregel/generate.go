package main

import (
	"bufio"
	"errors"
	"os"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/graph/generate"
	"github.com/pregel-go/pregel/internal/command/console"
)

type generateFlags struct {
	console.Resources
	scale, edgeFactor, side, maxWeight int
	removed                            float64
	weighted, undirected, store        bool
	seed                               uint64
	output, order                      string
}

func generateCommand() *cobra.Command {
	var f generateFlags
	cmd := &cobra.Command{
		Use:   "generate kronecker|uniform|grid --scale N",
		Short: "Make a synthetic graph, as text or as a store",
		Long: `Make a synthetic graph of 2^N vertices, as lines "u v [w]" or as a store.

kronecker is the generator of Graph500, with skewed degrees. uniform picks both
ends of each edge at random. grid joins each vertex to the right and downward.
A seed gives the same bytes on any number of workers.

The output is a store with --store, or if it is a directory or ends in .store.
Text is compressed if its name ends in .gz, .zst or .xz.`,
		Args: console.Arguments("the kind of graph"), ValidArgs: []string{"kronecker", "uniform", "grid"},
		RunE: console.Action(func(cmd *cobra.Command, args []string) error { return f.run(cmd, args[0]) }),
	}
	flags := cmd.Flags()
	flags.IntVar(&f.scale, "scale", 0, "the graph has 2^`N` vertices")
	flags.IntVar(&f.edgeFactor, "edge-factor", 16, "edges per vertex, for kronecker and uniform")
	flags.IntVar(&f.side, "side", 0, "make a grid of `N` by N vertices, in place of --scale")
	flags.Float64Var(&f.removed, "remove", 0, "`SHARE` of a grid's edges to leave out; 0.2 is like a road network")
	flags.BoolVar(&f.weighted, "weighted", false, "give edges whole weights from 1 to --max-weight")
	flags.IntVar(&f.maxWeight, "max-weight", 255, "the greatest weight; implies --weighted")
	flags.Uint64Var(&f.seed, "seed", 1, "seed of all randomness")
	flags.StringVarP(&f.output, "output", "o", "", "write to a `FILE` or store instead of standard output")
	flags.BoolVar(&f.store, "store", false, "make the output a store")
	flags.BoolVar(&f.undirected, "undirected", false, "make a store's edges go both ways")
	console.RegisterOrder(cmd, &f.order)
	f.Register(flags)
	return cmd
}

func (f *generateFlags) generator(cmd *cobra.Command, kind string) (*generate.Generator, error) {
	o := generate.Options{Seed: f.seed}
	given := cmd.Flags().Changed
	if f.weighted || given("max-weight") {
		o.MaxWeight = f.maxWeight
	}
	switch {
	case kind != "grid" && kind != "kronecker" && kind != "uniform":
		return nil, errors.New("the kind of graph must be kronecker, uniform or grid, not " + kind)
	case kind != "grid" && (given("side") || given("remove")):
		return nil, errors.New("--side and --remove are for grids")
	case given("side"):
		return generate.Grid(f.side, f.side, f.removed, o)
	case f.scale < 1 || f.scale > generate.MaxScale:
		return nil, errors.New("generate needs --scale, from 1 to 32")
	case kind == "grid":
		return generate.Grid(1<<(f.scale/2), 1<<((f.scale+1)/2), f.removed, o)
	case kind == "uniform":
		return generate.Uniform(f.scale, f.edgeFactor, o)
	}
	return generate.Kronecker(f.scale, f.edgeFactor, o)
}

func (f *generateFlags) run(cmd *cobra.Command, kind string) error {
	generator, err := f.generator(cmd, kind)
	if err != nil {
		return console.Usagef("%w", err)
	}
	localize, err := console.ParseOrder(f.order)
	if err != nil {
		return err
	}
	log := console.NewLog(cmd, f.Quiet)
	defer log.Close()
	budget, err := f.NewBudget(cmd.Context(), log)
	if err != nil {
		return err
	}
	log.Doing("generating")
	began := time.Now()
	info, err := os.Stat(f.output)
	isDir := strings.HasSuffix(f.output, "/") || err == nil && info.IsDir()
	if !f.store && !strings.HasSuffix(f.output, ".store") && !isDir {
		if localize {
			return console.Usagef("--order locality is for a store: give -o DIR.store")
		}
		return console.WriteCompressed(f.output, cmd.OutOrStdout(), func(w *bufio.Writer) error {
			return generator.WriteText(cmd.Context(), w, f.Workers)
		})
	}
	if f.output == "" || f.output == "-" {
		return console.Usagef("a store needs a directory: give -o DIR")
	}
	ctx, _ := log.ShowBuilding(cmd.Context())
	g, err := generator.Build(ctx, graph.Options{
		Undirected: f.undirected, Workers: f.Workers, Budget: budget, Store: f.output, Localize: localize,
	})
	if err != nil {
		return err
	}
	log.Printf("%s: %s (%s)", f.output, console.Summary(g), console.Seconds(time.Since(began)))
	return g.Close()
}
