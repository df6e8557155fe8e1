package cli

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/pregel-go/pregel/internal/base/fault"
	"github.com/pregel-go/pregel/internal/storage/rows"
	"github.com/pregel-go/pregel/internal/testing/testgraph"
	"github.com/pregel-go/pregel/internal/testing/testkit"
)

const manyItems = 5*partSize + 7

// writeItems has none, one or two rows for each item, and calls visit before them.
func writeItems(
	ctx context.Context, t *testing.T, format string, workers int, visit func(item int),
) (_ string, err error) {
	t.Helper()
	defer fault.Catch(&err)
	var text strings.Builder
	g, buffer := testgraph.Path(9).Build(t), bufio.NewWriter(&text)
	out := rows.New(format, buffer, []string{"id", "item", "note"})
	table := newTable(tableConfig{ctx: ctx, graph: g, columns: 3, workers: workers}, out)
	table.Parallel(manyItems, func(t *Table, first, end int) {
		for item := first; item < end; item++ {
			visit(item)
			for range item % 3 {
				t.Vertex(g.AtOrdinal(item % 9)).Float(float64(item) / 7).Text(fmt.Sprint("a,\t", item)).End()
			}
		}
	})
	err = errors.Join(out.Close(), buffer.Flush())
	return text.String(), err
}

func TestRowsWrittenInParallelAreTheSameBytes(t *testing.T) {
	for _, format := range rows.Formats {
		want, err := writeItems(t.Context(), t, format, 1, func(int) {})
		testkit.Check(t, err)
		got, err := writeItems(t.Context(), t, format, 3, func(int) {})
		if err != nil || got != want || len(got) < manyItems {
			t.Errorf("%s: %d bytes, want %d: %v", format, len(got), len(want), err)
		}
	}
}

func TestAPartThatFailsEndsTheOthers(t *testing.T) {
	failAt := func(fail func()) func(int) {
		return func(item int) {
			if item == partSize+5 {
				fail()
			}
		}
	}
	_, err := writeItems(t.Context(), t, "tsv", 3, failAt(func() { fault.Throwf("a page is damaged") }))
	testkit.Fails(t, err, "a page is damaged")

	ctx, cancel := context.WithCancelCause(t.Context())
	_, err = writeItems(ctx, t, "tsv", 3, failAt(func() { cancel(errors.New("interrupted")) }))
	testkit.Fails(t, err, "interrupted")

	defer func() {
		if cause := recover(); cause != "boom" {
			t.Errorf("the caller got %v", cause)
		}
	}()
	_, _ = writeItems(t.Context(), t, "tsv", 3, failAt(func() { panic("boom") }))
}
