package graph_test

import (
	"fmt"
	"reflect"
	"slices"
	"strconv"
	"testing"

	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/internal/base/opaque"
	"github.com/pregel-go/pregel/internal/storage/csr"
	"github.com/pregel-go/pregel/internal/testing/testkit"
	"github.com/pregel-go/pregel/spill"
)

// sparseStore builds the store of a seed. The seed chooses the kind of ids, and whether the graph is skewed, directed,
// ordered by locality, or has columns.
func sparseStore(t *testing.T, seed int, budget *spill.Budget, workers int) *graph.Graph {
	t.Helper()
	r := testkit.Rand(seed)
	n, skewed, columns := 3000+r.IntN(6000), r.IntN(2) == 0, r.IntN(2) == 0
	b := graph.NewBuilder(graph.Options{
		Undirected: r.IntN(2) == 0, Localize: seed%3 == 0, Duplicates: graph.Duplicates(r.IntN(3)),
		Budget: budget, Workers: workers, Store: t.TempDir(),
	})
	spacing := []uint64{1, 3, 0x9e3779b97f4a7c15, 0}[seed%4] // 0 stands for labels
	label := func(v int) []byte { return strconv.AppendInt([]byte("v"), int64(v), 10) }
	for v := range n {
		if spacing == 0 {
			b.AddLabeledVertex(label(v))
		} else {
			b.AddVertex(uint64(v) * spacing)
		}
		if columns && v%5 != 0 {
			b.SetInt(b.VertexField("number"), int64(v))
		}
	}
	for i := range 2 * n {
		from, to, weight := r.IntN(n), r.IntN(n), float64(r.IntN(9))
		if skewed {
			to = r.IntN(1+to) * (i % 2)
		}
		if spacing == 0 {
			b.AddLabeledEdge(label(from), label(to), weight)
		} else {
			b.AddEdge(uint64(from)*spacing, uint64(to)*spacing, weight)
		}
		if columns {
			b.SetInt(b.EdgeField("row"), int64(i))
		}
	}
	return testkit.Closing[*graph.Graph](t)(b.Build(t.Context()))
}

// sameStore checks that two graphs have the same summary, with its hashes of the columns, and the same blocks and rows.
func sameStore(t *testing.T, got, want *graph.Graph) {
	t.Helper()
	a, b := opaque.Open((*csr.Opaque)(got)), opaque.Open((*csr.Opaque)(want))
	if !reflect.DeepEqual(a.Summary, b.Summary) || !slices.Equal(a.Layout.Starts, b.Layout.Starts) {
		t.Fatalf("the blocks differ, or the summaries:\n%+v\n%+v", a.Summary, b.Summary)
	}
	for side := range csr.Side(a.Sides()) {
		if !slices.Equal(a.Rows(side).Arcs, b.Rows(side).Arcs) {
			t.Fatalf("the blocks have other numbers of arcs on side %d", side)
		}
	}
	for v := range want.All() {
		sameName := got.Name(v) == want.Name(v) && got.AtOrdinal(got.Ordinal(v)) == v
		if !sameName || !slices.Equal(got.Neighbors(v, graph.Both), want.Neighbors(v, graph.Both)) {
			t.Fatalf("the vertex %d has another name or other neighbours", v)
		}
	}
}

func TestAStoreIsTheSameUnderAnyBudget(t *testing.T) {
	for seed := range testkit.Rounds(16) {
		t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) {
			roomy, none := spill.NewBudget(1<<30, t.TempDir()), spill.Always(t.TempDir())
			want := sparseStore(t, seed, roomy, 1)
			sameStore(t, sparseStore(t, seed, none, 3), want)
			if seed%5 != 0 {
				return
			}
			localize := func(budget *spill.Budget) *graph.Graph {
				o := graph.Options{Budget: budget, Store: t.TempDir()}
				return testkit.Closing[*graph.Graph](t)(want.Localize(t.Context(), o))
			}
			sameStore(t, localize(none), localize(roomy))
		})
	}
}
