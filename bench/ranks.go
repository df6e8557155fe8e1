package main

import (
	"fmt"
	"os/exec"
	"slices"
	"strings"

	"github.com/dustin/go-humanize"
)

// withMPI builds the command with the tag mpi, if Open MPI is installed.
func (b *bench) withMPI() (binary string, found bool) {
	if exec.Command("pkg-config", "--exists", "ompi-c").Run() != nil {
		return "", false
	}
	execute(exec.Command("go", "build", "-tags", "mpi", "-o", b.path("pregel-mpi"), "./cmd/pregel"))
	return b.path("pregel-mpi"), true
}

// ranks is the memory and the traffic of jobs on several ranks.
func (b *bench) ranks() {
	binary, found := b.withMPI()
	if !found {
		fmt.Println("\nOpen MPI is not installed, so there is no table of ranks.")
		return
	}
	g := b.kronecker(b.scale)
	run := func(ranks int, args, graph string) measurement {
		return b.observe(mpirun(ranks, binary, "run"), g.expand(args)+" --undirected", graph)
	}
	heading("Peak per rank, "+g.name, "1 process", "4 ranks", "Share")
	alone, spread := run(1, pageRank.ours, g.path), run(4, pageRank.ours, g.path)
	row("PageRank from text, RssAnon", mebibytes(alone.Peak), mebibytes(spread.Peak), ratio(float64(spread.Peak), float64(alone.Peak)))
	alone, spread = run(1, pageRank.ours, b.storeOf(g)), run(4, pageRank.ours, b.storeOf(g))
	row("PageRank from a store, RssAnon", mebibytes(alone.Peak), mebibytes(spread.Peak), ratio(float64(spread.Peak), float64(alone.Peak)))
	row("The same, with mapped pages (RSS)", mebibytes(alone.resident), mebibytes(spread.resident), ratio(float64(spread.resident), float64(alone.resident)))

	onTwo := func(words ...string) *exec.Cmd { return mpirun(2, append([]string{binary}, words...)...) }
	b.tabulate(slices.Concat(b.graph500("bfs", " on 2 ranks", "", onTwo), b.graph500("sssp", " on 2 ranks", "", onTwo))...)

	heading("Sent by rank 0, "+g.name, "Ranks", "Supersteps", "Median superstep", "Largest superstep", "In all", "Time")
	for _, args := range []string{pageRank.ours, bfs.ours, sssp.ours, components.ours, "mst"} {
		for _, ranks := range []int{2, 4} {
			m, total := run(ranks, args, b.storeOf(g)), 0.0
			var sent []float64
			for _, step := range m.Steps {
				sent, total = append(sent, step.Exchanged), total+step.Exchanged
			}
			size := func(bytes float64) string { return humanize.IBytes(uint64(bytes)) }
			row(strings.Fields(args)[0], fmt.Sprint(ranks), fmt.Sprint(len(sent)), size(median(sent)), size(slices.Max(sent)), size(total), seconds(m.Compute))
		}
	}
}
