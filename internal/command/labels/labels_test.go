package labels_test

import (
	"bufio"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/internal/base/opaque"
	"github.com/pregel-go/pregel/internal/command/labels"
	"github.com/pregel-go/pregel/internal/storage/csr"
	"github.com/pregel-go/pregel/internal/storage/rows"
	"github.com/pregel-go/pregel/internal/testing/testkit"
	"github.com/pregel-go/pregel/spill"
)

func TestLabelsReadInPassesGiveTheSameRows(t *testing.T) {
	const n = 3000
	builder := graph.NewBuilder(graph.Options{Budget: spill.Always(t.TempDir())})
	random := testkit.Rand(1)
	label := func(i int) []byte { return fmt.Append(nil, strings.Repeat("é", i%90), i) }
	for i := range n {
		builder.AddLabeledEdge(label(i), label(random.IntN(n)), 1)
	}
	g := testkit.Closing[*graph.Graph](t)(builder.Build(t.Context()))
	inner := opaque.Open((*csr.Opaque)(g))
	if !inner.LabelsOnDisk() {
		t.Fatal("the labels are not on the disk")
	}
	named := func(v graph.ID) rows.Cell { return rows.Cell{Kind: rows.Text, Text: g.AppendName(nil, v)} }
	requested := func(v graph.ID) rows.Cell { return rows.Cell{Kind: rows.Text, Uint: uint64(g.Ordinal(v)) + 1} }
	columns := []string{"id", "other", "note", "hops", "score", "route", "when"}
	write := func(cellOf func(graph.ID) rows.Cell, through func(rows.Writer) rows.Writer) string {
		var text strings.Builder
		buffer := bufio.NewWriter(&text)
		out := through(rows.New("jsonl", buffer, columns))
		for v := range g.All() {
			route := slices.Repeat([]rows.Cell{cellOf(v / 2), cellOf(v / 3)}, 20)[:v*v%41]
			row := []rows.Cell{
				cellOf(v),
				cellOf(v * v % n),
				{Kind: rows.Text, Text: []byte(strings.Repeat("x", int(v%300)))},
				{Kind: rows.Int, Int: -int64(v)},
				{Kind: rows.Float, Float: float64(v) / 3},
				{Kind: rows.List, Items: &rows.Items{Shape: rows.ListOf(rows.Text), Cells: route}},
				{Kind: rows.Nanos, Int: -int64(v), Uint: uint64(v)},
			}
			if v%7 == 0 {
				row[1] = rows.Cell{Kind: rows.Text, Missing: true}
				row[3] = rows.Cell{Kind: rows.Int, Missing: true}
			}
			testkit.Check(t, out.Write(row))
		}
		testkit.Check(t, out.Close())
		testkit.Check(t, buffer.Flush())
		return text.String()
	}
	want := write(named, func(out rows.Writer) rows.Writer { return out })
	for _, memory := range []int64{0, 50 << 10, 50 << 20} {
		got := write(requested, func(out rows.Writer) rows.Writer {
			w := labels.NewWriter(out, inner, len(columns), memory)
			t.Cleanup(w.Free)
			return w
		})
		if got != want || strings.Count(got, "\n") != n {
			t.Errorf("with %d bytes, the rows differ", memory)
		}
	}
}
