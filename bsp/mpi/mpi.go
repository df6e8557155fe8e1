// Package mpi connects the ranks of a job that was launched by mpirun or srun.
//
// The package needs cgo, Open MPI and the build tag mpi. Without the tag it is pure Go, and can only tell that the
// process was launched as one of several. A command made with package cli uses MPI automatically. A program that
// calls package bsp itself does this:
//
//	world, err := mpi.Join()
//	...
//	cluster := bsp.NewCluster(world)
//	result, err := bsp.Run(ctx, g, program, bsp.Across(cluster))
//	...
//	err = errors.Join(cluster.Finish(err), world.Close())
package mpi

import (
	"cmp"
	"fmt"
	"os"
	"strconv"
)

// Launched returns this process's rank and the number of ranks, as the launcher has put them in the environment.
// Without a launcher, the rank is 0 and the number of ranks is 1.
func Launched() (rank, ranks int) {
	for _, names := range [][2]string{
		{"OMPI_COMM_WORLD_RANK", "OMPI_COMM_WORLD_SIZE"},
		{"PMI_RANK", "PMI_SIZE"},
		{"PMIX_RANK", "SLURM_STEP_NUM_TASKS"},
	} {
		rank, noRank := strconv.Atoi(os.Getenv(names[0]))
		ranks, noRanks := strconv.Atoi(os.Getenv(names[1]))
		if noRank == nil && noRanks == nil {
			return rank, ranks
		}
	}
	return 0, 1
}

// A World is this process's connection to all ranks of the job. It implements
// [github.com/pregel-go/pregel/bsp.Exchange], and may be used by one goroutine at a time.
type World struct {
	rank, ranks int
	swap        func(out [][]byte) ([][]byte, error)
	close       func() error
}

// Join starts MPI, which a process can do only once. Join fails in a program that was built without the tag mpi.
//
// The ranks then send each other a heartbeat every second. [World.Swap] fails if a rank has been silent for 30
// seconds, or for the number of seconds in the environment variable PREGEL_MPI_TIMEOUT. A value of 0 means no
// timeout.
func Join() (*World, error) {
	text := cmp.Or(os.Getenv("PREGEL_MPI_TIMEOUT"), "30")
	timeout, err := strconv.ParseUint(text, 10, 31)
	if err != nil || timeout == 1 || timeout == 2 {
		return nil, fmt.Errorf("PREGEL_MPI_TIMEOUT must be 0, or at least 3 seconds, not %q", text)
	}
	return join(int(timeout))
}

// Rank returns the number of this process, from 0.
func (w *World) Rank() int { return w.rank }

// Ranks returns the number of processes.
func (w *World) Ranks() int { return w.ranks }

// Swap sends out[r] to each rank r, and returns in in[r] what rank r has sent to this process.
func (w *World) Swap(out [][]byte) (in [][]byte, err error) { return w.swap(out) }

// Close ends MPI, once every rank has called Close. If a swap has failed, Close returns that error at once, and the
// process should exit.
func (w *World) Close() error { return w.close() }
