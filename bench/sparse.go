package main

import (
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"strings"

	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/internal/base/fault"
	"github.com/pregel-go/pregel/vertex"
)

// A milestone is a value of 32 bytes.
type milestone struct {
	Hops, Exits, Length, Longest int64
}

// A leg is what a route has come to so far.
type leg struct{ length, longest int64 }

// PlusWeight adds an edge to a leg.
func (l leg) PlusWeight(weight float64) leg {
	return leg{l.length + int64(weight), max(l.longest, int64(weight))}
}

// surveying finds a route of the fewest hops to each vertex, and notes several figures of it.
type surveying struct{}

func (surveying) Start(vertex.ID) leg            { return leg{} }
func (surveying) Unreached() milestone           { return milestone{Hops: -1} }
func (surveying) Combiner() vertex.Combiner[leg] { return vertex.First[leg]() }

func (surveying) Compute(v *vertex.Vertex[milestone, leg], legs []leg) {
	*v.Value() = milestone{int64(v.Superstep()), int64(v.Degree(graph.Out)), legs[0].length, legs[0].longest}
	v.BroadcastPlusWeight(graph.Out, legs[0])
	v.Retire()
}

// sparse prints the times of runs on graphs with few edges for each vertex, whose state by vertex is several times
// larger than the budget. Each is compared with the same command with ample memory.
func (b *bench) sparse() {
	const grid = "grid --remove 0.2 --weighted --undirected --order locality --scale "
	const search, rounds = " --source 4100", "pagerank --iterations 5"
	searches := []string{"bfs" + search, "sssp" + search, "wcc", rounds}
	for _, table := range []struct {
		name, generator, budget string
		programs                []string
	}{
		{
			fmt.Sprint("Grid ", b.scale+4), fmt.Sprint(grid, b.scale+4), "256MiB",
			append(searches[:4:4], "mst", "surveying"+search),
		},
		{
			fmt.Sprint("Uniform ", b.scale+4), fmt.Sprint("uniform --edge-factor 2 --scale ", b.scale+4), "256MiB",
			[]string{"bfs" + search, "wcc", rounds, "mst"},
		},
		{fmt.Sprint("Grid ", b.scale+6), fmt.Sprint(grid, b.scale+6), "512MiB", searches},
	} {
		if !b.rows.MatchString(table.name) {
			continue
		}
		store := b.made(strings.ReplaceAll(table.name, " ", "-")+".store", func(path string) {
			b.pregel("generate "+table.generator+" --spill-dir", b.dir, "-o", path)
		})
		var trials []*trial
		for _, args := range table.programs {
			trials = append(trials, b.sparseTrial(args, store, table.budget))
		}
		b.compare(trials)
		printTrials(table.name+", --memory "+table.budget, "Ample memory", trials)
	}
	if name := fmt.Sprint("Shuffled grid ", b.scale+4); b.rows.MatchString(name) {
		trials := b.shuffledTrials(name, b.scale+4, "256MiB")
		b.compare(trials)
		printTrials(name+", --memory 256MiB", "Ample memory", trials)
	}
}

// shuffledTrials returns trials that import a grid whose ids say nothing of their places, without an order by locality
// and with it, and a trial that searches the second store.
func (b *bench) shuffledTrials(name string, scale int, budget string) (trials []*trial) {
	side, random := 1<<(scale/2), rand.New(rand.NewPCG(1, 0)) //nolint:gosec // repeatable by design
	ids := random.Perm(1 << scale)
	file := b.writtenBy(name, len(ids), func(w io.Writer, v int) {
		for _, u := range []int{v + 1, v + side} {
			if u < len(ids) && (u == v+side || u%side > 0) && random.IntN(5) > 0 {
				_, _ = fmt.Fprintln(w, ids[v], ids[u], 1+random.IntN(255))
			}
		}
	})
	store := strings.TrimSuffix(file, ".wel") + ".store"
	for _, args := range []string{"import", "import --order locality"} {
		trials = append(trials, &trial{title: "`" + args + "`", input: file, run: func(short bool) outcome {
			fault.Check(os.RemoveAll(store))
			limit := map[bool]string{true: " --memory " + budget}[short]
			return b.pregel(args+limit+" --undirected --spill-dir", b.dir, file, store)
		}})
	}
	return append(trials, b.sparseTrial(fmt.Sprint("bfs --source ", describe(name, file, 0).sink), store, budget))
}

// sparseTrial returns a trial that has a budget only when RAM is short, and that must give the same bytes either way.
func (b *bench) sparseTrial(args, store, budget string) *trial {
	var want uint64
	return &trial{title: "`" + strings.Fields(args)[0] + "`", input: store, run: func(short bool) outcome {
		if !short {
			m := b.measure(args, store)
			want = m.hash
			return m.outcome
		}
		m := b.measure(args+" --memory "+budget, store)
		if m.hash != want {
			fault.Throwf("%s on %s does not give the bytes that it gives with ample memory", args, store)
		}
		return m.outcome
	}}
}
