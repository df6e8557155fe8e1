package main

import (
	"fmt"
	"io"
	"math/rand/v2"
	"runtime"
	"strings"

	"github.com/pregel-go/pregel/internal/base/fault"
)

// growth prints how the time and the memory of reading grow with the size of the input.
func (b *bench) growth() {
	heading("Reading", "1,000,000 edges", "10,000,000 edges", "Time ratio", "Memory ratio")
	for _, pattern := range []string{"%d %d\n", "user-%d page/%d\n"} {
		b.growthRow("`"+strings.TrimSpace(pattern)+"`", 1e6, func(edges int) string {
			random := rand.New(rand.NewPCG(uint64(edges), 0)) //nolint:gosec // repeatable by design
			return b.writtenBy(fmt.Sprint("growth-", len(pattern), "-", edges), edges, func(w io.Writer, _ int) {
				_, _ = fmt.Fprintf(w, pattern, random.IntN(edges/10), random.IntN(edges/10))
			})
		})
	}

	heading("Loaded, unweighted", "Heap", "Target: 5 bytes per arc and 24 per vertex")
	before := heapInUse()
	g := read(b.generated("kron", fmt.Sprint("kronecker --scale ", b.scale-2), 0))
	row(fmt.Sprint("kron ", b.scale-2), mebibytes(heapInUse()-before), mebibytes(5*2*g.Edges()+24*int64(g.Vertices())))
	fault.Check(g.Close())
}

// growthRow prints a row that compares a file of the given number of edges with a file ten times as large.
func (b *bench) growthRow(title string, edges int, file func(edges int) string) {
	var times, peaks [2][]float64
	paths := [2]string{file(edges), file(10 * edges)}
	for i := range 2 * b.repeat {
		m := b.measure("wcc", paths[i%2])
		times[i%2] = append(times[i%2], m.Load)
		peaks[i%2] = append(peaks[i%2], float64(m.Peak))
	}
	both := func(i int) string { return spread(times[i], "s") + ", " + mebibytes(int64(median(peaks[i]))) }
	row(title, both(0), both(1), ratio(median(times[1]), median(times[0])), ratio(median(peaks[1]), median(peaks[0])))
}

func heapInUse() int64 {
	var stats runtime.MemStats
	runtime.GC()
	runtime.ReadMemStats(&stats)
	return int64(stats.HeapAlloc)
}
