package testgraph

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/internal/testing/testkit"
)

// A Row is an edge or a vertex with a column of each type. All its cells are computed from its serial number.
type Row struct {
	From, To int // the ends of an edge; a vertex uses only From
	Weight   float64
	Serial   int64
}

// Cells are a row's values as a program reads them.
type Cells struct {
	Serial, Sparse int64
	Amount         float64
	Flag           bool
	When           time.Time
	Kind, Memo     string
	Vector         [3]float32
}

// Cells returns the values of the row. In every third row, all values but the serial number are missing.
func (r Row) Cells() Cells {
	n := r.Serial
	if n%3 == 0 {
		nan := float32(math.NaN())
		return Cells{Serial: n, Amount: math.NaN(), Vector: [3]float32{nan, nan, nan}}
	}
	return Cells{
		n, -n * n * n, float64(n) / 10, n%2 == 0, time.UnixMilli(n * 1_234_567).UTC(),
		[]string{"wire", "card"}[n/2%2], fmt.Sprint(n, strings.Repeat("é", int(n%40))), [3]float32{float32(n), 0, -0.5},
	}
}

// A Table describes a graph with columns, as the rows that its files would have.
type Table struct {
	Edges, Vertices []Row
	Undirected      bool
	Labeled         bool
}

// RandomTable returns a seeded table with hubs, self-loops, and repeats of both edges and vertices.
func RandomTable(seed, vertices, edges int) Table {
	r := testkit.Rand(seed)
	t := Table{Undirected: seed%2 == 1, Labeled: seed%3 == 1}
	end := func() int { return r.IntN(1+r.IntN(1+r.IntN(vertices))) * (1 + seed%4/3) }
	for i := range edges {
		t.Edges = append(t.Edges, Row{end(), end(), float64(1 + r.IntN(2)), int64(i)})
	}
	for i := range vertices {
		t.Vertices = append(t.Vertices, Row{From: r.IntN(vertices), Serial: int64(3*i + 1)})
	}
	return t
}

// Name returns the name that vertex number v has in the built graph.
func (t Table) Name(v int) string { return map[bool]string{true: "v"}[t.Labeled] + fmt.Sprint(v) }

// Build builds the graph through two batches, and closes it when the test ends.
func (t Table) Build(tb testing.TB, o graph.Options) *graph.Graph {
	tb.Helper()
	o.Undirected = t.Undirected
	b := graph.NewBuilder(o)
	first, second := b.NewBatch(), b.NewBatch()
	for _, half := range []int{1, 0} { // batches count in the order of their creation, not of their use
		batch := []*graph.Batch{first, second}[half]
		for _, e := range t.Edges[half*len(t.Edges)/2 : (half+1)*len(t.Edges)/2] {
			if t.Labeled {
				batch.AddLabeledEdge([]byte(t.Name(e.From)), []byte(t.Name(e.To)), e.Weight)
			} else {
				batch.AddEdge(uint64(e.From), uint64(e.To), e.Weight)
			}
			e.set(batch, b.EdgeField)
		}
		batch.Flush()
	}
	for _, v := range t.Vertices {
		if t.Labeled {
			b.AddLabeledVertex([]byte(t.Name(v.From)))
		} else {
			b.AddVertex(uint64(v.From))
		}
		v.set(b.Batch, b.VertexField)
	}
	return testkit.Closing[*graph.Graph](tb)(b.Build(tb.Context()))
}

func (r Row) set(b *graph.Batch, field func(string) graph.Field) {
	c := r.Cells()
	b.SetInt(field("serial"), c.Serial)
	if r.Serial%3 != 0 {
		b.SetInt(field("sparse"), c.Sparse)
		b.SetFloat(field("amount"), c.Amount)
		b.SetBool(field("flag"), c.Flag)
		b.SetTime(field("when"), c.When)
		b.SetText(field("kind"), c.Kind)
		b.SetText(field("memo"), c.Memo)
		b.SetVector(field("vector"), []float64{float64(c.Vector[0]), 0, -0.5})
	}
}

// Merged returns the edges that remain under a policy for repeats, keyed by the names of their ends. Parallel edges
// are sorted by weight, and then by their order in the table.
func (t Table) Merged(policy graph.Duplicates) map[[2]string][]Row {
	all := map[[2]string][]Row{}
	byWeight := func(a, b Row) int { return cmp.Compare(a.Weight, b.Weight) }
	for _, e := range slices.SortedStableFunc(slices.Values(t.Edges), byWeight) {
		ends := [][2]string{{t.Name(e.From), t.Name(e.To)}}
		if t.Undirected && e.From != e.To {
			ends = append(ends, [2]string{ends[0][1], ends[0][0]})
		}
		for _, key := range ends {
			if policy == graph.KeepAll || all[key] == nil {
				all[key] = append(all[key], e)
			} else if policy == graph.AddWeights {
				all[key][0].Weight += e.Weight
			}
		}
	}
	return all
}
