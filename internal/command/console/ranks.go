package console

import (
	"context"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"runtime"
	"slices"

	"github.com/spf13/cobra"

	"github.com/pregel-go/pregel/bsp"
	"github.com/pregel-go/pregel/bsp/mpi"
	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/internal/base/opaque"
	"github.com/pregel-go/pregel/internal/base/parallel"
	"github.com/pregel-go/pregel/internal/engine/exchange"
	"github.com/pregel-go/pregel/spill"
)

// Spreadable is the key of the annotation on a command that can run on several ranks.
const Spreadable = "spreadable"

// A Place says where a process stands among the ranks of a job. For a process on its own, Cluster and Talk are nil.
type Place struct {
	Cluster *bsp.Cluster
	Talk    *exchange.Cluster // the internal view of Cluster, for talking to the other ranks
	Ranks   int

	neighbors  int  // the number of other ranks on this machine
	cpuSharers int  // the number of other ranks that may run on this rank's CPUs
	host       int  // the first rank on this machine
	scattered  bool // some rank is on another machine

	removals *[]func() error // functions that remove the shared stores, once every rank has finished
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
				err = actionError{failure}
			}
		}
	}()
	p.Talk = opaque.Open((*opaque.Of[exchange.Cluster])(p.Cluster))
	ctx, forced := withForcedExit(ctx, root.Name(), os.Stderr)
	p.Talk.Abandon = func(err error) {
		forced.exit(Failed, fmt.Errorf("rank %d: %w", x.Rank(), err)) // which has the launcher end the others
	}
	if !p.Talk.Leads() {
		root.SetOut(io.Discard)
	}
	root.PersistentPreRunE = Action(func(cmd *cobra.Command, _ []string) error {
		if cmd.Annotations[Spreadable] == "" && !onlyPrintsHelp(cmd) {
			return Usagef("%s cannot run on several ranks; start it without mpirun", cmd.CommandPath())
		}
		p.findNeighbors()
		cmd.SetContext(context.WithValue(cmd.Context(), placeKey{}, p))
		return nil
	})
	if cmd, err = root.ExecuteContextC(ctx); err != nil {
		return cmd, p.Cluster.Finish(err)
	} else if err := p.Cluster.Finish(nil); err != nil {
		return cmd, actionError{err}
	}
	return cmd, nil
}

// Rank returns the rank of this process, which is 0 for a process on its own.
func (p Place) Rank() int {
	if p.Talk == nil {
		return 0
	}
	return p.Talk.Rank
}

// A location says where a rank runs.
type location struct {
	machine string // the host's name; all ranks without a name count as one machine
	cpus    []int  // the CPUs that the rank may use, or nil for all
}

func (p *Place) findNeighbors() {
	name, _ := os.Hostname()
	p.locateAmong(exchange.Gather(p.Talk, exchange.Setup, location{name, parallel.CPUs()}))
}

func (p *Place) locateAmong(locations []location) {
	own := locations[p.Rank()]
	p.host = slices.IndexFunc(locations, func(s location) bool { return s.machine == own.machine })
	for rank, other := range locations {
		if rank == p.Rank() || other.machine != own.machine {
			continue
		}
		p.neighbors++
		shared := func(cpu int) bool { return slices.Contains(other.cpus, cpu) }
		if own.cpus == nil || slices.ContainsFunc(own.cpus, shared) {
			p.cpuSharers++
		}
	}
	p.scattered = p.neighbors < p.Ranks-1
}

// workers returns this rank's share of the CPUs that it may run on.
func (p Place) workers() int { return max(1, runtime.GOMAXPROCS(0)/(p.cpuSharers+1)) }

// onlyPrintsHelp reports whether a command only prints help, a version or completions, so that any number of
// processes may run it.
func onlyPrintsHelp(cmd *cobra.Command) bool {
	if cmd.HasParent() && cmd.Parent().Name() == "completion" {
		return true
	}
	builtIn := slices.Contains([]string{"help", "version", cobra.ShellCompRequestCmd}, cmd.Name())
	return cmd.HasSubCommands() || cmd.HasParent() && builtIn && cmd.Annotations[Spreadable] == ""
}

// executeOnRanks is [Execute] for a process that an MPI launcher has started. Rank 0 reports for all ranks, and the
// launcher passes on rank 0's exit status.
func executeOnRanks(ctx context.Context, root *cobra.Command) (status int) {
	rank, ranks := mpi.Launched()
	world, err := mpi.Join()
	if err == nil && ranks > 1 && world.Ranks() != ranks {
		err = fmt.Errorf("MPI sees %d; use the launcher of the Open MPI that this program was built with",
			world.Ranks())
	}
	if err != nil {
		// Every rank prints the error, because the launcher may end the others at the first exit.
		root.PersistentPreRunE = Action(func(cmd *cobra.Command, _ []string) error {
			if onlyPrintsHelp(cmd) {
				return nil
			}
			return fmt.Errorf("launched as rank %d of %d, but %w; or set %s=off to have each process work alone",
				rank, ranks, err, useMPI)
		})
		return executeAlone(ctx, root)
	}
	if world.Ranks() == 1 {
		status = executeAlone(ctx, root)
	} else {
		cmd, err := Spread(ctx, root, world)
		if world.Rank() == 0 {
			status = conclude(root, cmd, err)
		}
	}
	if err := world.Close(); err != nil && status == Done {
		return conclude(root, root, actionError{err})
	}
	return status
}

// sharedBuildMemory is the most that a rank buffers while it builds a graph for all ranks of its machine. That rank
// has no more memory than the others, and the graph may be many times larger than one rank's memory.
const sharedBuildMemory = 256 << 20

// ShareGraph has the first rank of each machine build a graph into a temporary store, which all ranks on that
// machine then open. Each rank thus reads only its own part of the graph. The store lasts until the job ends.
func (p Place) ShareGraph(
	budget *spill.Budget, build func(store string, budget *spill.Budget) (*graph.Graph, error),
) (*graph.Graph, error) {
	var store string
	if p.Talk.Rank == p.host {
		dir, remove, err := budget.TempDir()
		if err != nil {
			return nil, err
		}
		store = filepath.Join(dir, "store")
		*p.removals = append(*p.removals, remove)
		built, err := build(store, budget.Sparing(sharedBuildMemory))
		if err != nil {
			return nil, err
		} else if err := built.Close(); err != nil {
			return nil, err
		}
	}
	return graph.Open(exchange.Gather(p.Talk, exchange.Setup, store)[p.host], budget)
}
