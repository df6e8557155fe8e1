package cli

import (
	"bufio"
	"fmt"
	"reflect"
	"strings"
	"testing"

	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/internal/base/opaque"
	"github.com/pregel-go/pregel/internal/storage/csr"
	"github.com/pregel-go/pregel/internal/storage/rows"
	"github.com/pregel-go/pregel/internal/testing/testkit"
	"github.com/pregel-go/pregel/spill"
)

func TestLabelsReadInPassesGiveTheSameRows(t *testing.T) {
	const n = 3000
	builder, r := graph.NewBuilder(graph.Options{Budget: spill.Always(t.TempDir())}), testkit.Rand(1)
	label := func(i int) []byte { return fmt.Append(nil, strings.Repeat("é", i%90), i) }
	for i := range n {
		builder.AddLabeledEdge(label(i), label(r.IntN(n)), 1)
	}
	g := testkit.Closing[*graph.Graph](t)(builder.Build(t.Context()))
	inner, columns := opaque.Open((*csr.Opaque)(g)), []string{"id", "other", "note", "hops", "score", "route"}
	if !inner.LabelsOnDisk() {
		t.Fatal("the labels are not on the disk")
	}
	write := func(through func(rows.Writer) rows.Writer) string {
		var text strings.Builder
		buffer := bufio.NewWriter(&text)
		out := through(rows.New("jsonl", buffer, columns))
		table := newTable(sheet{ctx: t.Context(), graph: g, columns: len(columns), lists: true}, out)
		for v := range g.All() {
			table.Vertex(v)
			if v%7 == 0 {
				table.NoVertex().Text("").InfiniteInt()
			} else {
				table.Vertex(v * v % n).Text(strings.Repeat("x", int(v%300))).Int(-int64(v))
			}
			table.Float(float64(v)/3).reflected(reflect.ValueOf([]graph.ID{v / 2, v / 3}[:v%3]), true, n)
			table.End()
		}
		testkit.Check(t, out.Close())
		testkit.Check(t, buffer.Flush())
		return text.String()
	}
	want := write(func(out rows.Writer) rows.Writer { return out })
	for _, memory := range []int64{0, 50 << 10, 50 << 20} {
		got := write(func(out rows.Writer) rows.Writer {
			l := newLabeler(out, inner, len(columns), memory)
			t.Cleanup(l.free)
			return l
		})
		if got != want || strings.Count(got, "\n") != n {
			t.Errorf("with %d bytes, the rows differ", memory)
		}
	}
}
