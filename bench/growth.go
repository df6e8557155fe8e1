package main

import (
	"fmt"
	"io"
	"math/rand/v2"
	"runtime"
	"strings"

	"github.com/pregel-go/pregel/internal/base/fault"
)

// growth is how time and memory follow the size of the input.
func (b *bench) growth() {
	heading("Reading", "1,000,000 edges", "10,000,000 edges", "Time ratio", "Memory ratio")
	for _, pattern := range []string{"%d %d\n", "user-%d page/%d\n"} {
		var m [2]measurement
		for i, edges := range []uint64{1e6, 1e7} {
			random := rand.New(rand.NewPCG(edges, 0)) //nolint:gosec // repeatable by design
			file := b.writtenBy(fmt.Sprint("growth-", len(pattern), "-", edges), int(edges), func(w io.Writer, _ int) {
				_, _ = fmt.Fprintf(w, pattern, random.Uint64N(edges/10), random.Uint64N(edges/10))
			})
			m[i] = b.measure("wcc", file)
		}
		both := func(m measurement) string { return seconds(m.Load) + ", " + mebibytes(m.Peak) }
		row("`"+strings.TrimSpace(pattern)+"`", both(m[0]), both(m[1]), ratio(m[1].Load, m[0].Load), ratio(float64(m[1].Peak), float64(m[0].Peak)))
	}

	heading("Loaded, unweighted", "Heap", "Target: 5 bytes per arc and 24 per vertex")
	before := heapInUse()
	g := read(b.generated("kron", fmt.Sprint("kronecker --scale ", b.scale-2), 0))
	row(fmt.Sprint("kron ", b.scale-2), mebibytes(heapInUse()-before), mebibytes(5*2*g.Edges()+24*int64(g.Vertices())))
	fault.Check(g.Close())
}

func heapInUse() int64 {
	var stats runtime.MemStats
	runtime.GC()
	runtime.ReadMemStats(&stats)
	return int64(stats.HeapAlloc)
}
