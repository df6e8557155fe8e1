package naming_test

import (
	"strings"
	"testing"

	"github.com/pregel-go/pregel/internal/base/opaque"
	"github.com/pregel-go/pregel/internal/base/paging"
	"github.com/pregel-go/pregel/internal/storage/naming"
	"github.com/pregel-go/pregel/internal/storage/paged"
	"github.com/pregel-go/pregel/internal/testing/testkit"
	"github.com/pregel-go/pregel/spill"
)

// bothWays writes names to memory and to a store, and returns what is read back from each.
func bothWays(t *testing.T, scheme naming.Scheme, count int, reordered bool, write func(naming.Writer)) []naming.Names {
	t.Helper()
	resident := naming.Names{Scheme: scheme, Count: count}
	write(naming.NewWriter(&resident, nil))

	w := testkit.Closing[*spill.Writer](t)(spill.Create(t.TempDir(), spill.Format{Name: "names", Version: 3}))
	write(naming.NewWriter(nil, w))
	testkit.Check(t, w.Commit([]byte("{}")))
	store := opaque.Open((*opaque.Of[paging.Store])(testkit.Closing[*spill.Store](t)(w.Open())))
	return []naming.Names{resident, naming.Load(store, scheme, count, reordered)}
}

func TestConsecutiveNames(t *testing.T) {
	n := naming.Names{Scheme: naming.Scheme{Kind: naming.Consecutive, First: 10}, Count: 3}
	for name, want := range map[string]bool{"9": false, "10": true, "12": true, "13": false, "x": false} {
		ordinal, found := n.Find(name)
		if found != want || found && string(n.Append(nil, ordinal)) != name {
			t.Errorf("Find(%q) = %d, %v", name, ordinal, found)
		}
	}
	if n.Ordinal(2) != 2 || n.Index(2) != 2 {
		t.Error("without an order, an index must be its own ordinal")
	}
}

func TestNumbersInAnotherOrder(t *testing.T) {
	const count = paged.ArrayPage + 10
	numbers, ordinalOf, indexOf := make([]uint64, count), make([]uint32, count), make([]uint32, count)
	for index, ordinal := range testkit.Rand(1).Perm(count) {
		numbers[ordinal] = 1<<40 + 3*uint64(ordinal)
		ordinalOf[index], indexOf[ordinal] = uint32(ordinal), uint32(index)
	}
	write := func(w naming.Writer) {
		for serial, page := range paged.ArrayOf(numbers) {
			w.AddNumbers(serial, page)
		}
		w.SetOrder(ordinalOf, indexOf)
	}
	for _, n := range bothWays(t, naming.Scheme{Kind: naming.Numbers}, count, true, write) {
		for i := range uint32(count) {
			ordinal, found := n.FindNumber(numbers[i])
			_, foundGap := n.FindNumber(numbers[i] + 1)
			if ordinal != i || !found || foundGap || n.Number(i) != numbers[i] {
				t.Fatalf("ordinal %d has the name %d, which finds %d", i, n.Number(i), ordinal)
			}
			if n.Ordinal(i) != ordinalOf[i] || n.Index(i) != indexOf[i] {
				t.Fatalf("Ordinal(%d) = %d and Index(%[1]d) = %[3]d", i, n.Ordinal(i), n.Index(i))
			}
		}
		if n.Ordinal(count) != count || n.Number(count+1) != numbers[count-1]+2 {
			t.Error("the vertices that a run adds must come last, and continue the numbers")
		}
	}
}

func TestLabelsAcrossPages(t *testing.T) {
	labels := []string{"", "a", "b" + strings.Repeat("x", 2*paged.ArrayPage), "c", "é"}
	var text []byte
	var ends []uint64
	for _, label := range labels {
		text = append(text, label...)
		ends = append(ends, uint64(len(text)))
	}
	write := func(w naming.Writer) {
		w.AddNumbers(0, ends)
		for serial, page := range paged.ArrayOf(text) {
			w.AddText(serial, page)
		}
	}
	both := bothWays(t, naming.Scheme{Kind: naming.Labels, TextBytes: int64(len(text))}, len(labels), false, write)
	for _, n := range both {
		for i, label := range labels {
			ordinal, found := n.Find(label)
			if !found || int(ordinal) != i || string(n.Append(nil, ordinal)) != label {
				t.Errorf("label %d was found at %d, %v", i, ordinal, found)
			}
		}
		if _, found := n.Find("b"); found || string(n.Append(nil, 6)) != "+2" {
			t.Errorf("a missing label is found (%v), or the second added vertex is %q", found, n.Append(nil, 6))
		}
	}

	stored, wanted := both[1], []uint32{1, 2, 2, 4}
	ordinal := func(i int) uint32 { return wanted[i] }
	spans := make([][2]int, len(wanted))
	got := stored.AppendLabels(nil, len(wanted), ordinal, func(i, start, end int) { spans[i] = [2]int{start, end} })
	for i, span := range spans {
		if string(got[span[0]:span[1]]) != labels[wanted[i]] {
			t.Errorf("AppendLabels put label %d at %v", wanted[i], span)
		}
	}
	if len(got) != len(text)-len("c") || stored.LabelBytes(len(wanted), ordinal) != int64(len(got)) {
		t.Errorf("AppendLabels appended %d bytes, and LabelBytes is %d", len(got), stored.LabelBytes(4, ordinal))
	}
}
