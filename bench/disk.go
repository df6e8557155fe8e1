package main

import (
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"strconv"
	"strings"

	"github.com/pregel-go/pregel/internal/base/fault"
)

// The tables of this file are measured on a machine that is short of RAM, page cache included.
const (
	scarceRAM    = 1100 << 20
	scarceBudget = " --memory 512MiB"
)

// A trial is one command, measured with its files cached and with RAM short.
type trial struct {
	title         string
	input         string // a file or a store
	run           func(short bool) outcome
	cached, short []outcome
}

// trials returns a trial that imports a file, followed by a trial for each program on the resulting store. Each
// program must give the same bytes as it gives from the file and in memory.
func (b *bench) trials(g input, programs ...string) []*trial {
	store := strings.TrimSuffix(g.path, ".wel") + ".store"
	all := []*trial{{title: "`import`", input: g.path, run: func(bool) outcome {
		fault.Check(os.RemoveAll(store))
		return watchingDisk(b.dir, func() outcome {
			return b.pregel("import --undirected"+scarceBudget+" --spill-dir", b.dir, g.path, store)
		})
	}}}
	for _, args := range programs {
		want := b.hashInMemory(args, g)
		title := "`" + strings.Replace(args, " --source SOURCE", "", 1) + "`"
		all = append(all, &trial{title: title, input: store, run: func(bool) outcome {
			m := b.measure(g.expand(args)+scarceBudget, store)
			if fmt.Sprint(m.hash) != want {
				fault.Throwf("%s on %s does not give the bytes that it gives in memory", args, store)
			}
			return m.outcome
		}})
	}
	return all
}

func (b *bench) hashInMemory(args string, g input) string {
	hash, err := os.ReadFile(b.made(strings.ReplaceAll(g.name+" "+args, " ", "-")+".hash", func(path string) {
		fault.Check(os.WriteFile(path, fmt.Append(nil, b.measure(g.expand(args)+" --undirected", g.path).hash), 0o666))
	}))
	fault.Check(err)
	return string(hash)
}

// compare measures the trials in rounds, so that a slow spell of the machine falls on both sides.
func (b *bench) compare(trials []*trial) {
	for range b.repeat {
		for _, t := range trials {
			eachFile(t.input, warm)
			t.cached = append(t.cached, t.run(false))
			t.report("cached", t.cached)
		}
		release := leaveOnly(scarceRAM)
		for _, t := range trials {
			eachFile(t.input, evict)
			t.short = append(t.short, t.run(true))
			t.report("short of RAM", t.short)
		}
		release()
	}
}

// report prints the latest outcome as progress, because a table takes up to an hour.
func (t *trial) report(how string, outcomes []outcome) {
	o := outcomes[len(outcomes)-1]
	fmt.Fprintf(os.Stderr, "%s on %s, %s: %s, read %s GiB\n",
		t.title, t.input, how, seconds(o.seconds), gibibytes(float64(o.read)))
}

func warm(path string, _ int64) {
	file, err := os.Open(path)
	fault.Check(err)
	_, err = io.Copy(io.Discard, file)
	fault.Check(err)
	fault.Check(file.Close())
}

func printTrials(name, baseline string, trials []*trial) {
	heading(name, baseline, "Short of RAM", "Ratio", "GiB read", "GiB written", "Peak RssAnon")
	for _, t := range trials {
		cached, short := each(t.cached, wallTime), each(t.short, wallTime)
		row(t.title, spread(cached, "s"), spread(short, "s"), ratio(median(short), median(cached)),
			gibibytes(median(each(t.short, func(o outcome) float64 { return float64(o.read) }))),
			gibibytes(median(each(t.short, func(o outcome) float64 { return float64(o.written) }))),
			mebibytes(int64(median(each(t.short, outcome.peakBytes)))))
	}
}

// printSizes prints how much disk the trials' import took at its peak, and the size of the store.
func (b *bench) printSizes(trials []*trial) {
	store := trials[1].input
	size := int64(0)
	eachFile(store, func(_ string, n int64) { size += n })
	edges := field(b.pregel("info --json", store).log, `"edges"`)
	peak := median(each(trials[0].short, func(o outcome) float64 { return float64(o.disk) }))
	fmt.Printf("\n%.0f edges; the store takes %s GiB, and the import %s GiB at its peak: %.1f bytes per edge\n",
		edges, gibibytes(float64(size)), gibibytes(peak), peak/edges)
}

// disk prints the times of imports and runs on graphs that are several times larger than the RAM.
func (b *bench) disk() {
	var graphs []input
	var all []*trial
	programs := []string{bfs.ours, components.ours, "pagerank --iterations 5", sssp.ours, "mst", "every-edge"}
	for _, kind := range []string{"kronecker", "uniform"} {
		g := b.generated(fmt.Sprint(kind, " ", b.scale+2), fmt.Sprint(kind, " --weighted --scale ", b.scale+2), 0)
		graphs = append(graphs, g)
		all = append(all, b.trials(g, programs...)...)
	}
	b.compare(all)
	for i, g := range graphs {
		trials := all[i*(1+len(programs)):][:1+len(programs)]
		printTrials(g.name, "Cached", trials)
		b.printSizes(trials)
	}
}

// labels is like [bench.disk], for a graph whose labels alone would fill the RAM.
func (b *bench) labels() {
	edges := 100_000_000 >> max(22-b.scale, 0)
	random := rand.New(rand.NewPCG(1, 0)) //nolint:gosec // repeatable by design
	label := func() uint64 { return random.Uint64N(uint64(edges/5)) * 0x9e3779b97f4a7c15 }
	name := "labels " + strconv.Itoa(edges)
	g := describe(name, b.writtenBy(name, edges, func(w io.Writer, _ int) {
		_, _ = fmt.Fprintf(w, "https://example.org/doc/%016x https://example.org/doc/%016x\n", label(), label())
	}), 0)
	trials := b.trials(g, bfs.ours, components.ours, "pagerank --iterations 5")
	b.compare(trials)
	printTrials(name, "Cached", trials)
	b.printSizes(trials)
}

// billion prints the times of a validated Graph500 run, by default of scale 26, with 2.5 GiB of RAM.
func (b *bench) billion() {
	defer leaveOnly(2560 << 20)()
	o := watchingDisk(b.dir, func() outcome {
		return b.pregel(fmt.Sprint("graph500 --memory 1536MiB --roots 2 --scale ", b.scale+4, " --spill-dir"), b.dir)
	})
	heading(fmt.Sprint("Scale ", b.scale+4), "Time")
	for _, phase := range [][2]string{
		{"Generation", "graph_generation"}, {"Construction", "construction_time"},
		{"A BFS", "bfs mean_time"}, {"Its validation", "bfs mean_validate"},
		{"An SSSP", "sssp mean_time"}, {"Its validation", "sssp mean_validate"},
	} {
		row(phase[0], seconds(field(o.log, phase[1])))
	}
	row("The whole command", seconds(o.seconds))
	fmt.Printf("\n%s GiB of disk at the peak, %s GiB read and %s GiB written; peak RssAnon %s\n",
		gibibytes(float64(o.disk)), gibibytes(float64(o.read)), gibibytes(float64(o.written)), mebibytes(o.peak))
}
