package catalog

import (
	"iter"
	"slices"
	"sync"

	"github.com/pregel-go/pregel/bsp"
	"github.com/pregel-go/pregel/cli"
	"github.com/pregel-go/pregel/vertex"
)

// inParts returns the options for a run whose result is only printed.
func inParts(job *cli.Job) bsp.Option { return bsp.Options(bsp.Options(job.Options...), job.InParts) }

// valueRows returns the Rows of an answer with a row for each vertex of a result, which may be in parts. A row has the
// vertex's name, and the cells that add gives it. Add is called concurrently.
func valueRows[V any](result *bsp.Result[V], add func(*cli.Table, V)) func(*cli.Table) error {
	return func(t *cli.Table) error {
		cli.VertexRows(t, result, func(t *cli.Table, vertices iter.Seq2[vertex.ID, V]) {
			for v, value := range vertices {
				add(t.Vertex(v), value)
				t.End()
			}
		})
		return nil
	}
}

func addVertex(t *cli.Table, v vertex.ID) { t.Vertex(v) }
func addFloat(t *cli.Table, x float64)    { t.Float(x) }

// A tally is the count, the sum and the greatest of some numbers. They must be whole, so that the order of adding does
// not matter, and not negative.
type tally struct{ count, sum, most float64 }

func (t *tally) note(x float64) { t.add(tally{1, x, x}) }

func (t *tally) add(other tally) {
	*t = tally{t.count + other.count, t.sum + other.sum, max(t.most, other.most)}
}

// talliedRows is like valueRows, but add writes the whole row of a vertex, or no row, and may note a number in the
// tally. Done gets the tally of all ranks.
func talliedRows[V any](
	job *cli.Job, result *bsp.Result[V], add func(*cli.Table, vertex.ID, V, *tally), done func(tally),
) func(*cli.Table) error {
	return func(t *cli.Table) error {
		var mu sync.Mutex
		var all tally
		cli.VertexRows(t, result, func(t *cli.Table, vertices iter.Seq2[vertex.ID, V]) {
			var part tally
			for v, value := range vertices {
				add(t, v, value, &part)
			}
			mu.Lock()
			defer mu.Unlock()
			all.add(part)
		})
		if result.Spread() {
			all = tally{
				count: sum(job.OfAllRanks(all.count)),
				sum:   sum(job.OfAllRanks(all.sum)),
				most:  slices.Max(job.OfAllRanks(all.most)),
			}
		}
		done(all)
		return nil
	}
}

// addNumber is the add of [talliedRows] for a result in which each value is a number to print and to note.
func addNumber(t *cli.Table, v vertex.ID, n uint32, all *tally) {
	t.Vertex(v).Int(int64(n)).End()
	all.note(float64(n))
}

func sum(figures []float64) (total float64) {
	for _, figure := range figures {
		total += figure
	}
	return total
}
