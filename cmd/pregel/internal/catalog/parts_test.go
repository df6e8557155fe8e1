package catalog_test

import (
	"encoding/json"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/pregel-go/pregel/internal/testing/testkit"
)

// scrambledGrid has labels in no order, and more vertices than are merged at once.
func scrambledGrid(t *testing.T) (path string) {
	t.Helper()
	const side = 170
	var text strings.Builder
	names := testkit.Rand(1).Perm(side * side)
	for v := range side*side - side {
		fmt.Fprintf(&text, "v%d v%d %d\nv%[1]d v%[4]d 1\n", names[v], names[v+side], 1+v%7, names[v+1])
	}
	return testkit.File(t, "grid.txt", text.String()+"lone other 1\n")
}

func TestResultsInPartsMakeTheSameFile(t *testing.T) {
	file := " --undirected --source v0 " + scrambledGrid(t)
	for _, flags := range []string{
		"", "--output-format csv", "--output-format parquet", "--output-format graphml", "--top 5", "--verify",
	} {
		t.Run(flags, func(t *testing.T) {
			t.Parallel()
			want, err := execute(t.Context(), 1, "sssp", flags+file)
			testkit.Check(t, err)
			if got, err := execute(t.Context(), 3, "sssp", flags+" --workers 2"+file); err != nil || got != want {
				t.Errorf("the output differs (%v)", err)
			}
		})
	}
}

func TestEachRankCanWriteItsOwnFile(t *testing.T) {
	file := " --undirected " + scrambledGrid(t)
	for command, fewest := range map[string]int{
		"bfs --source v0": 1000, "wcc": 1000, "cdlp": 1000, "kcore": 1000, "triangles": 1000, "coloring": 1000,
		"independent-set": 500, "vertex-cover": 500, "matching": 100, "coloring --interchange": 0, "mst": 0,
		"truss": 1000, "similar": 1000,
	} {
		t.Run(command, func(t *testing.T) {
			t.Parallel()
			program, flags, _ := strings.Cut(command, " ")
			dir := filepath.Join(t.TempDir(), "parts")
			want, alone := withStats(t, 1, program, flags+file)
			_, spread := withStats(t, 3, program, flags+" --output-parts "+dir+file)
			if !maps.Equal(spread.Result, alone.Result) {
				t.Errorf("the figures are %v, want %v", spread.Result, alone.Result)
			}
			var got []string
			for _, name := range []string{"part-00000.tsv", "part-00001.tsv", "part-00002.tsv", "_SUCCESS"} {
				text, err := os.ReadFile(filepath.Join(dir, name))
				lines := slices.Collect(strings.Lines(string(text)))
				testkit.Check(t, err)
				if len(lines) < fewest && name != "_SUCCESS" {
					t.Errorf("%s has %d rows", name, len(lines))
				}
				got = append(got, lines...)
			}
			slices.Sort(got)
			if !slices.Equal(got, slices.Sorted(strings.Lines(want))) {
				t.Error("the parts have other rows")
			}
			_, err := execute(t.Context(), 1, program, flags+" --output-parts "+dir+file)
			testkit.Fails(t, err, "needs a new or empty directory")
		})
	}
}

type stats struct {
	Cut, Balance float64
	Result       map[string]float64
}

func withStats(t *testing.T, ranks int, program, flags string) (output string, s stats) {
	t.Helper()
	path := filepath.Join(t.TempDir(), "stats.json")
	output, err := execute(t.Context(), ranks, program, "--stats "+path+" "+flags)
	testkit.Check(t, err)
	text, err := os.ReadFile(path)
	testkit.Check(t, err)
	testkit.Check(t, json.Unmarshal(text, &s))
	return output, s
}

func TestStatsTellTheCutAndTheBalance(t *testing.T) {
	file := " --undirected --source v0 --partitioner range " + scrambledGrid(t)
	measure := func(ranks int, flags string) stats {
		_, s := withStats(t, ranks, "bfs", flags+file)
		return s
	}
	alone, plain, local := measure(1, ""), measure(4, ""), measure(4, "--order locality")
	if alone.Cut != 0 || alone.Balance != 1 || plain.Cut < 0.7 || plain.Cut > 0.8 || local.Cut > 0.05 ||
		local.Balance <= 1 || local.Balance > 1.2 {
		t.Errorf("alone %v, on ranks %v, and by locality %v", alone, plain, local)
	}
	if !reflect.DeepEqual(alone.Result, plain.Result) || !reflect.DeepEqual(alone.Result, local.Result) {
		t.Errorf("the figures differ: %v, %v and %v", alone.Result, plain.Result, local.Result)
	}
}
