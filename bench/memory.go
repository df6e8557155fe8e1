package main

import (
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/pregel-go/pregel/internal/base/fault"
)

func eachFile(dir string, visit func(path string, size int64)) {
	fault.Check(filepath.Walk(dir, func(path string, info fs.FileInfo, err error) error {
		if err == nil && !info.IsDir() {
			visit(path, info.Size())
		}
		return err
	}))
}

// stored compares a run from a store four times the size of its budget with a run in memory. A first run also pays
// for mapping the pages and verifying their checksums, and a run with a cold cache also pays for the disk.
func (b *bench) stored() {
	g := b.kronecker(b.scale)
	store := b.storeOf(g)
	size := int64(0)
	eachFile(store, func(_ string, n int64) { size += n })
	heading("From "+mebibytes(size)+" under "+mebibytes(size/4), "In memory", "Warmed up",
		"Ratio", "Target", "First run", "Ratio", "Cold cache", "Ratio")
	for j, target := range []string{"2.0", "5.0"} {
		job := []job{pageRank, bfs}[j]
		run := func() float64 { return b.measure(g.expand(job.ours)+fmt.Sprint(" --memory ", size/4), store).Compute }
		memory := b.timed(job.ours, g).Compute
		again := b.measure(g.expand(job.ours)+fmt.Sprint(" --memory ", size/4, " --repeat ", b.repeat+1), store).Compute
		first := median(several(b.repeat, run))
		cold := median(several(b.repeat, func() float64 {
			eachFile(store, evict)
			return run()
		}))
		row(job.title, seconds(memory), seconds(again), ratio(again, memory), target,
			seconds(first), ratio(first, memory), seconds(cold), ratio(cold, memory))
	}
}

// budget runs every kind of program under one small budget, and prints the peaks and the times.
func (b *bench) budget() {
	const budget = " --memory 128MiB"
	g := b.kronecker(b.scale)
	store := b.path("budget.store")
	defer os.RemoveAll(store) //nolint:errcheck // scratch
	heading(g.name+" under"+budget, "Peak RssAnon", "Spilled", "Time", "In memory", "Same bytes")
	imports := b.imports("--undirected"+budget, g.path, store)
	row("import", highestPeak(imports), "", spread(each(imports, wallTime), "s"), "", "")
	for _, args := range []string{
		bfs.ours, sssp.ours, pageRank.ours, components.ours, "mst", "every-edge", "large-values",
	} {
		tight, roomy := byTurns(b.repeat,
			func() measurement { return b.measure(g.expand(args)+budget, store) },
			func() measurement { return b.measure(g.expand(args)+" --undirected", g.path) })
		spilled := median(each(tight, func(m measurement) float64 { return float64(m.Spilled) }))
		row("`"+strings.TrimSuffix(args, " --source SOURCE")+"`", highestPeak(tight), mebibytes(int64(spilled)),
			spread(each(tight, computeTime), "s"), spread(each(roomy, computeTime), "s"),
			strconv.FormatBool(slices.EqualFunc(tight, roomy, func(x, y measurement) bool { return x.hash == y.hash })))
	}
}

// imports imports a file b.repeat times, into a new store each time.
func (b *bench) imports(flags, file, store string) []outcome {
	return several(b.repeat, func() outcome {
		fault.Check(os.RemoveAll(store))
		return b.pregel("import "+flags+" --spill-dir", b.dir, file, store)
	})
}
