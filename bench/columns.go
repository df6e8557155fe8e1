package main

import (
	"bufio"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"time"

	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/internal/base/fault"
	"github.com/pregel-go/pregel/vertex"
)

// weighing adds up the weights of the edges to odd neighbours, round after round.
type weighing struct{}

func (weighing) Compute(v *vertex.Vertex[float64, bool], _ []bool) {
	sum := 0.0
	for u, weight := range v.Edges(graph.Out) {
		sum += weight * float64(u%2)
	}
	*v.Value() += sum
	if v.Superstep() == rounds {
		v.VoteToHalt()
	}
}

// billing does the same as [weighing], but reads the amounts from a column.
type billing struct{ amount *vertex.EdgeColumn[float64] }

func (p *billing) Setup(s *vertex.Setup) { p.amount = vertex.NewEdgeColumn[float64](s, "amount") }

func (p *billing) Compute(v *vertex.Vertex[float64, bool], _ []bool) {
	sum := 0.0
	amounts := p.amount.Of(v, graph.Out)
	for i, u := range v.Neighbors(graph.Out) {
		sum += amounts[i] * float64(u%2)
	}
	*v.Value() += sum
	if v.Superstep() == rounds {
		v.VoteToHalt()
	}
}

// withColumns returns a file of g's edges, with a time, an amount and a type for each edge.
func (b *bench) withColumns(g input, edges int64) string {
	file, err := os.Open(g.path)
	fault.Check(err)
	defer file.Close() //nolint:errcheck // only read
	lines := bufio.NewScanner(file)
	random := rand.New(rand.NewPCG(1, 2)) //nolint:gosec // repeatable by design
	return b.writtenBy(g.name+" with columns", int(edges)+1, func(w io.Writer, i int) {
		if i == 0 {
			_, _ = io.WriteString(w, "source target weight time amount type\n")
		} else if lines.Scan() {
			_, _ = fmt.Fprintln(w, lines.Text(), time.Unix(1.7e9+random.Int64N(3e7), 0).UTC().Format(time.RFC3339),
				float64(random.IntN(1e6))/100, []string{"wire", "card", "cash"}[random.IntN(3)])
		}
	})
}

// columns prints what columns cost the programs that read them, and the programs that do not.
func (b *bench) columns() {
	const budget = " --memory 128MiB"
	var contests []contest
	heading("Under"+budget, "Time", "Peak RssAnon", "Store", "Read by a cold `bfs`")
	for _, g := range []input{b.kronecker(b.scale), b.road()} {
		var stores [2]string
		lines := b.measure("wcc --duplicates keep", g.path).Edges
		for i, file := range []string{g.path, b.withColumns(g, lines)} {
			stores[i] = file + ".columns"
			defer os.RemoveAll(stores[i]) //nolint:errcheck // scratch
			keep := []string{"none", "time,amount,type"}[i]
			imports := b.imports("--undirected --duplicates keep --keep "+keep+budget, file, stores[i])
			size := int64(0)
			eachFile(stores[i], func(path string, n int64) {
				size += n
				evict(path, n)
			})
			cold := b.measure(g.expand(bfs.ours)+budget, stores[i])
			row(g.name+", `import --keep "+keep+"`", spread(each(imports, wallTime), "s"),
				highestPeak(imports), mebibytes(size), mebibytes(cold.read))
		}
		timed := func(args, store string) float64 {
			m := b.measure(fmt.Sprint(g.expand(args), budget, " --repeat ", b.repeat+1), store)
			if m.peak > 128<<20 {
				fault.Throwf("%s took %s", args, mebibytes(m.peak))
			}
			return median(m.Repeats[1:])
		}
		contests = append(contests, contest{
			title: "BFS with three columns, " + g.name, peer: "without", target: "1.0",
			measure: func() (ours, theirs float64) { return timed(bfs.ours, stores[1]), timed(bfs.ours, stores[0]) },
		}, contest{
			title: "Reading a column of floats, " + g.name, peer: "the weights", target: "1.3",
			measure: func() (ours, theirs float64) { return timed("billing", stores[1]), timed("weighing", stores[1]) },
		})
	}
	b.tabulate(contests...)
}
