package labels_test

import (
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/pregel-go/pregel/internal/storage/labels"
	"github.com/pregel-go/pregel/internal/testing/testkit"
	"github.com/pregel-go/pregel/spill"
)

// randomLabels returns labels that repeat, share long prefixes, and differ only in trailing zero bytes.
func randomLabels(seed int) []string {
	r := testkit.Rand(seed)
	prefixes := []string{"", "https://example.org/a/long/common/path/", strings.Repeat("x", 300)}
	all := []string{""}
	for range 20_000 {
		all = append(all, prefixes[r.IntN(3)]+strconv.Itoa(r.IntN(1500))+strings.Repeat("\x00", r.IntN(2)))
	}
	return all
}

func TestHandlesBecomeTheOrdinalsOfTheSortedLabels(t *testing.T) {
	for seed := range 4 { // the labels, and then the ordinals, are in memory or in scratch space
		budget := []*spill.Budget{spill.NewBudget(1<<30, t.TempDir()), spill.Always(t.TempDir())}[seed%2]
		free := budget.Available()
		table := labels.NewTable(budget, testkit.Closing[*spill.Scratch](t)(budget.NewScratch(), nil))
		if table.Used() {
			t.Error("a new table is used")
		}
		all := randomLabels(seed)
		var buffer labels.Buffer
		var ids []uint64
		for batch := range slices.Chunk(all, 3000) {
			start := len(ids)
			for _, label := range batch {
				ids = append(ids, buffer.Add([]byte(label)))
			}
			testkit.Check(t, table.Intern(&buffer, ids[start:]))
		}
		testkit.Check(t, table.Flush())
		if spilled := budget.Spilled() > 0; !table.Used() || spilled != (free == 0) {
			t.Errorf("with %d bytes free, Used is %v and %d bytes were spilled", free, table.Used(), budget.Spilled())
		}

		sorted := table.Sort(t.Context(), 2)
		var got []string
		var memory []uint32
		if seed < 2 {
			memory = make([]uint32, sorted.Count)
		}
		ordinals := sorted.Merge(t.Context(), memory, func(label []byte) {
			got = append(got, string(label))
		})
		sorted.Close()
		want := slices.Compact(slices.Sorted(slices.Values(all)))
		if !slices.Equal(got, want) || sorted.TextBytes != int64(len(strings.Join(want, ""))) {
			t.Fatalf("got %d labels of %d bytes, want the %d distinct labels", len(got), sorted.TextBytes, len(want))
		}
		ordinals.Translate(1, ids)
		for i, ordinal := range ids {
			if want[ordinal] != all[i] {
				t.Fatalf("%q got the ordinal of %q", all[i], want[ordinal])
			}
		}
		table.Close()
		if budget.Available() != free {
			t.Errorf("%d bytes were not given back", free-budget.Available())
		}
	}
}

func TestANumberIsTheLabelOfItsDigits(t *testing.T) {
	budget := spill.NewBudget(1<<30, t.TempDir())
	table := labels.NewTable(budget, testkit.Closing[*spill.Scratch](t)(budget.NewScratch(), nil))
	defer table.Close()
	var buffer labels.Buffer
	ids := []uint64{buffer.AddNumber(42), buffer.Add([]byte("42")), buffer.Add([]byte("042"))}
	testkit.Check(t, table.Intern(&buffer, ids))
	if ids[0] != ids[1] || ids[0] == ids[2] {
		t.Errorf(`42, "42" and "042" got the handles %v`, ids)
	}
}
