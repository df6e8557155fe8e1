package rows_test

import (
	"cmp"
	"fmt"
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/pregel-go/pregel/internal/storage/rows"
	"github.com/pregel-go/pregel/internal/testing/testkit"
	"github.com/pregel-go/pregel/spill"
)

// packed is a writer that keeps each row as its packed bytes.
type packed []string

func (p *packed) Write(row []rows.Cell) error {
	*p = append(*p, string(rows.Pack(nil, row)))
	return nil
}

func (*packed) Close() error { return nil }

func TestARowComesOutOfItsBytesAsItWentIn(t *testing.T) {
	shape := &rows.Shape{Kind: rows.List, Parts: []rows.Shape{
		{Kind: rows.Record, Parts: []rows.Shape{{Kind: rows.Int, Name: "n", Parts: []rows.Shape{}}}},
	}}
	record := &rows.Items{Shape: shape.Item(0), Cells: []rows.Cell{{Kind: rows.Int, Int: -3}}}
	list := &rows.Items{Shape: shape, Cells: []rows.Cell{{Kind: rows.Record, Items: record}}}
	row := []rows.Cell{
		{Kind: rows.Number, Uint: math.MaxUint64}, {Kind: rows.Text, Uint: 7, Text: []byte("é\x00")},
		{Kind: rows.Int, Int: math.MinInt64}, {Kind: rows.Int, Missing: true},
		{Kind: rows.Float, Float: -0.5, Null: true, Unranked: true},
		{Kind: rows.Nanos, Int: -1, Uint: 999}, {Kind: rows.List, Items: list},
	}
	got, rest := rows.Unpack(nil, append(rows.Pack(nil, row), 9))
	if !reflect.DeepEqual(got, row) || string(rest) != "\x09" {
		t.Errorf("got %v and %v", got, rest)
	}
}

func TestTopAgreesWithAStableSort(t *testing.T) {
	testkit.Seeds(t, 24, func(t *testing.T, seed int) {
		r, budget := testkit.Rand(seed), spill.Always(t.TempDir())
		k, memory := []int{1, 40, 3000}[seed%3], int64(seed%2)<<30
		var got, want packed
		top := rows.NewTop(&got, k, budget, memory)
		var all [][]rows.Cell
		for i := range 4000 {
			score := float64(r.IntN(50) + i/(1+seed))
			label := fmt.Sprint(i, strings.Repeat("x", r.IntN(90)))
			row := []rows.Cell{{Kind: rows.Text, Text: []byte(label)}, {Kind: rows.Float, Float: score}}
			if r.IntN(10) == 0 {
				row[1].Float = math.Inf(1)
			} else {
				all = append(all, row)
			}
			testkit.Check(t, top.Write(row))
		}
		testkit.Check(t, cmp.Or(top.Close(), top.Free()))
		slices.SortStableFunc(all, func(a, b []rows.Cell) int { return cmp.Compare(b[1].Float, a[1].Float) })
		for _, row := range all[:k] {
			testkit.Check(t, want.Write(row))
		}
		if !slices.Equal(got, want) || k > 1 && (budget.Spilled() > 0) != (memory == 0) {
			t.Errorf("the best %d rows differ, or it was wrong to spill %d bytes", k, budget.Spilled())
		}
	})
}
