package console

import (
	"context"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"runtime"
	"slices"

	"github.com/pregel-go/pregel/internal/base/parallel"

	"github.com/spf13/cobra"

	"github.com/pregel-go/pregel/bsp"
	"github.com/pregel-go/pregel/bsp/mpi"
	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/internal/base/opaque"
	"github.com/pregel-go/pregel/internal/engine/exchange"
	"github.com/pregel-go/pregel/spill"
)

// Spreadable is the key of the annotation on a command that can run on several ranks.
const Spreadable = "spreadable"

// A Place is where a process stands among the ranks of a job. The zero Place is
// that of a process on its own.
type Place struct {
	Cluster *bsp.Cluster
	Talk    *exchange.Cluster // the same, opened
	Ranks   int

	neighbors int  // the other ranks on this machine
	rivals    int  // those of them that may run on its CPUs
	host      int  // the first rank on it
	scattered bool // some rank is on another

	removals *[]func() error // of shared stores, for when every rank has finished
}

type placeKey struct{}

// PlaceOf returns the place of the process that a command runs in.
func PlaceOf(ctx context.Context) Place {
	p, _ := ctx.Value(placeKey{}).(Place)
	p.Ranks = max(p.Ranks, 1)
	return p
}

// Spread runs a command as one of several ranks, and returns the error of the
// whole job. Only rank 0 prints.
func Spread(ctx context.Context, root *cobra.Command, x bsp.Exchange) (cmd *cobra.Command, err error) {
	p := Place{Cluster: bsp.NewCluster(x), Ranks: x.Ranks(), removals: new([]func() error)}
	defer func() {
		for _, remove := range *p.removals {
			if failure := remove(); failure != nil && err == nil {
				err = started{failure}
			}
		}
	}()
	p.Talk = opaque.Open((*opaque.Of[exchange.Cluster])(p.Cluster))
	p.Talk.Abandon = func(err error) {
		_, _ = fmt.Fprintf(os.Stderr, "%s: rank %d: %v\n", root.Name(), x.Rank(), err)
		os.Exit(Failed) // which has the launcher end the others
	}
	if !p.Talk.Leads() {
		root.SetOut(io.Discard)
	}
	root.PersistentPreRunE = Action(func(cmd *cobra.Command, _ []string) error {
		if cmd.Annotations[Spreadable] == "" && !onlyTells(cmd) {
			return Usagef("%s cannot run on several ranks; start it without mpirun", cmd.CommandPath())
		}
		p.findNeighbors()
		cmd.SetContext(context.WithValue(cmd.Context(), placeKey{}, p))
		return nil
	})
	if cmd, err = root.ExecuteContextC(ctx); err != nil {
		return cmd, p.Cluster.Finish(err)
	} else if err := p.Cluster.Finish(nil); err != nil {
		return cmd, started{err}
	}
	return cmd, nil
}

// Rank returns the number of this process.
func (p Place) Rank() int {
	if p.Talk == nil {
		return 0
	}
	return p.Talk.Rank
}

// A seat is where a rank runs.
type seat struct {
	machine string // without a name, all count as one
	cpus    []int  // nil if any
}

func (p *Place) findNeighbors() {
	name, _ := os.Hostname()
	p.sitAmong(exchange.Gather(p.Talk, exchange.Setup, seat{name, parallel.CPUs()}))
}

func (p *Place) sitAmong(seats []seat) {
	own := seats[p.Rank()]
	p.host = slices.IndexFunc(seats, func(s seat) bool { return s.machine == own.machine })
	for rank, other := range seats {
		if rank == p.Rank() || other.machine != own.machine {
			continue
		}
		p.neighbors++
		if own.cpus == nil || slices.ContainsFunc(own.cpus, func(cpu int) bool { return slices.Contains(other.cpus, cpu) }) {
			p.rivals++
		}
	}
	p.scattered = p.neighbors < p.Ranks-1
}

// workers returns this rank's share of the CPUs that it may run on.
func (p Place) workers() int { return max(1, runtime.GOMAXPROCS(0)/(p.rivals+1)) }

// onlyTells reports whether a command does no work, so that any number of processes may run it.
func onlyTells(cmd *cobra.Command) bool {
	if cmd.HasParent() && cmd.Parent().Name() == "completion" {
		return true
	}
	return cmd.HasSubCommands() || cmd.HasParent() && slices.Contains([]string{"help", "version", cobra.ShellCompRequestCmd}, cmd.Name()) && cmd.Annotations[Spreadable] == ""
}

// executeOnRanks is Execute for a process that an MPI launcher has started. Rank
// 0 reports for all, and the launcher passes its status on.
func executeOnRanks(ctx context.Context, root *cobra.Command) (status int) {
	rank, ranks := mpi.Launched()
	world, err := mpi.Join()
	if err == nil && ranks > 1 && world.Ranks() != ranks {
		err = fmt.Errorf("MPI sees %d; use the launcher of the Open MPI that this program was built with", world.Ranks())
	}
	if err != nil {
		// Every rank says it, as the launcher may end the others at the first exit.
		root.PersistentPreRunE = Action(func(cmd *cobra.Command, _ []string) error {
			if onlyTells(cmd) {
				return nil
			}
			return fmt.Errorf("launched as rank %d of %d, but %w; or set %s=off to have each process work alone", rank, ranks, err, useMPI)
		})
		return executeAlone(ctx, root)
	}
	if world.Ranks() == 1 {
		status = executeAlone(ctx, root)
	} else if cmd, err := Spread(ctx, root, world); world.Rank() == 0 {
		status = conclude(root, cmd, err)
	}
	if err := world.Close(); err != nil && status == Done {
		return conclude(root, root, started{err})
	}
	return status
}

// frugal is the most that a rank buffers while it builds a graph for all. It has
// no more memory than the others, and the graph may be many times that.
const frugal = 256 << 20

// ShareGraph has the first rank of each machine build a graph into a temporary
// store, which all there then open. So each reads only its own part. The store lasts until the job ends.
func (p Place) ShareGraph(budget *spill.Budget, build func(store string, budget *spill.Budget) (*graph.Graph, error)) (*graph.Graph, error) {
	var store string
	if p.Talk.Rank == p.host {
		dir, remove, err := budget.TempDir()
		if err != nil {
			return nil, err
		}
		store, *p.removals = filepath.Join(dir, "store"), append(*p.removals, remove)
		built, err := build(store, budget.Sparing(frugal))
		if err != nil {
			return nil, err
		} else if err := built.Close(); err != nil {
			return nil, err
		}
	}
	return graph.Open(exchange.Gather(p.Talk, exchange.Setup, store)[p.host], budget)
}
