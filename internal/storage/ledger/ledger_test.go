package ledger_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/pregel-go/pregel/internal/storage/ledger"
	"github.com/pregel-go/pregel/internal/testing/testkit"
	"github.com/pregel-go/pregel/spill"
)

func TestTablesAndTapesAgreeWithMapsAndSlices(t *testing.T) {
	testkit.Seeds(t, 8, func(t *testing.T, seed int) {
		r, budget := testkit.Rand(seed), spill.NewBudget(1<<30, t.TempDir())
		arena := testkit.Closing[*spill.Arena](t)(budget.NewArenaWithin(int64(seed%2)<<28), nil)
		table, tape := ledger.NewTable(arena), ledger.NewTape(arena)
		first := map[string]int{}
		var values, records []string
		for range 5000 {
			key, value := fmt.Sprint(r.IntN(3000)), strings.Repeat("v", r.IntN(1+r.IntN(1+r.IntN(9000))))
			i, found := table.Find(key)
			want, known := first[key]
			if found != known || found && (i != want || table.Key(i) != key || string(table.Value(i)) != values[i]) {
				t.Fatalf("the key %s is at %d (%t), want %d (%t)", key, i, found, want, known)
			}
			if found && r.IntN(2) == 0 {
				table.SetValue(i, []byte(value))
				values[i] = value
				continue
			} else if !found {
				first[key] = table.Len()
			}
			table.Add(key, []byte(value))
			tape.Add([]byte(value))
			values, records = append(values, value), append(records, value)
			if r.IntN(1000) == 0 {
				tape.Empty()
				records = nil
			}
		}
		same := func(a []byte, b string) bool { return string(a) == b }
		if !slices.EqualFunc(slices.Collect(tape.All()), records, same) {
			t.Error("the tape has other records than were added")
		}
		if spilled := budget.Spilled() > 0; spilled != (seed%2 == 0) || tape.Len() != len(records) {
			t.Errorf("spilled is %t, and the tape counts %d of %d records", spilled, tape.Len(), len(records))
		}
	})
}
