package main

import (
	"fmt"
	"os/exec"
	"strings"

	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/internal/base/fault"
)

// withMPI builds the command with the tag mpi, if Open MPI is installed.
func (b *bench) withMPI() (binary string, found bool) {
	if exec.Command("pkg-config", "--exists", "ompi-c").Run() != nil {
		return "", false
	}
	execute(exec.Command("go", "build", "-tags", "mpi", "-o", b.path("pregel-mpi"), "./cmd/pregel"))
	return b.path("pregel-mpi"), true
}

// A cluster runs the pregel command that was built with MPI.
type cluster struct {
	*bench
	binary string
}

// run runs a program on the given number of ranks. A single rank is started without mpirun.
func (c cluster) run(ranks int, args string, g input) measurement {
	cmd := exec.Command(c.binary, "run")
	if ranks > 1 {
		cmd = mpirun(ranks, c.binary, "run")
	}
	return c.observe(cmd, g.expand(args), g.path)
}

// stored returns a generated graph as a store, without making its text.
func (c cluster) stored(name, args string) input {
	path := c.made(strings.ReplaceAll(name, " ", "-")+".generated.store", func(path string) {
		c.pregel("generate --undirected "+args+" -o", path)
	})
	g, err := graph.Open(path, nil)
	fault.Check(err)
	source := g.Name(0)
	fault.Check(g.Close())
	return input{name: name, path: path, source: source}
}

// ranks prints the time, the memory and the traffic of jobs on several ranks.
func (b *bench) ranks() {
	binary, found := b.withMPI()
	if !found {
		fmt.Println("\nOpen MPI is not installed, so there is no table of ranks.")
		return
	}
	c := cluster{b, binary}
	kronecker := func(scale int) input {
		return c.stored(fmt.Sprint("kron ", scale), fmt.Sprint("kronecker --weighted --scale ", scale))
	}
	grid := func() input {
		return c.stored(fmt.Sprint("grid ", b.scale+2), fmt.Sprint("grid --weighted --scale ", b.scale+2))
	}
	for _, table := range []struct {
		name    string
		measure func()
	}{
		{"time", func() { c.time(kronecker(b.scale)) }},
		{"memory", func() { c.memory(grid(), kronecker(b.scale+2)) }},
		{"traffic", func() { c.traffic(kronecker(b.scale), grid()) }},
		{"graph500", c.graph500},
	} {
		if b.rows.MatchString(table.name) {
			table.measure()
		}
	}
}

func (c cluster) time(g input) {
	heading("Time, "+g.name, "1 process, 2 workers", "2 ranks, 1 worker each", "Ratio")
	for _, args := range []string{bfs.ours, sssp.ours, pageRank.ours} {
		var alone, shared []float64
		for range c.rounds {
			one, two := c.run(1, args+" --repeat 3 --workers 2", g), c.run(2, args+" --repeat 3 --workers 1", g)
			if one.hash != two.hash {
				fault.Throwf("%s gives other bytes on two ranks", args)
			}
			alone, shared = append(alone, one.Compute), append(shared, two.Compute)
		}
		row("`"+strings.Fields(args)[0]+"`", seconds(median(alone)), seconds(median(shared)),
			spreadOfRatios(shared, alone))
	}
}

func (c cluster) memory(grid, kronecker input) {
	heading("Peak RssAnon", "1 process", "The largest of 8 ranks", "Share")
	for _, job := range []struct {
		args  string
		graph input
	}{
		{"pagerank --iterations 4 --partitioner range", grid},
		{"pagerank --iterations 4", grid},
		{"bfs --source SOURCE --partitioner range", grid},
		{"pagerank --iterations 4", kronecker},
		{"bfs --source SOURCE", kronecker},
		{"sssp --source SOURCE", kronecker},
	} {
		peaks := func(ranks int) []float64 {
			return several(c.repeat, func() float64 { return float64(c.run(ranks, job.args, job.graph).Peak >> 20) })
		}
		alone, shared := peaks(1), peaks(8)
		row(job.graph.name+", `"+strings.ReplaceAll(job.args, " --source SOURCE", "")+"`",
			spread(alone, "MiB"), spread(shared, "MiB"), ratio(median(shared), median(alone)))
	}
}

// traffic prints the bytes that rank 0 sends, in the median superstep of PageRank and in the whole of a search.
func (c cluster) traffic(kronecker, grid input) {
	heading("Bytes that rank 0 sends, for each vertex of the graph", "2 ranks", "4", "8", "16")
	for _, job := range []struct {
		name, args string
		graph      input
		sum        bool
	}{
		{"a superstep of `pagerank`", "pagerank --iterations 6", kronecker, false},
		{"all of `bfs`", bfs.ours, kronecker, true}, {"all of `sssp`", sssp.ours, kronecker, true},
		{"a superstep of `pagerank`", "pagerank --iterations 6", grid, false},
		{"the same with `--partitioner range`", "pagerank --iterations 6 --partitioner range", grid, false},
	} {
		cells := []string{job.graph.name + ", " + job.name}
		for ranks := 2; ranks <= 16; ranks *= 2 {
			m := c.run(ranks, job.args+" --top 1", job.graph)
			total := 0.0
			var sent []float64
			for _, step := range m.Steps {
				sent = append(sent, step.Exchanged)
				total += step.Exchanged
			}
			if !job.sum {
				total = median(sent)
			}
			cells = append(cells, fmt.Sprintf("%.2g", total/float64(m.Vertices)))
		}
		row(cells...)
	}
}

func (c cluster) graph500() {
	onTwo := func(words ...string) *exec.Cmd { return mpirun(2, append([]string{c.binary}, words...)...) }
	const where = " on 2 ranks"
	c.tabulate(append(c.bench.graph500("bfs", where, "", onTwo), c.bench.graph500("sssp", where, "", onTwo)...)...)
}
