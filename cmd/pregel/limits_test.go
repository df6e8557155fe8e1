//go:build linux

package main

import (
	"encoding/json"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/pregel-go/pregel/internal/testing/testkit"
)

func TestStoresAndCheckpointsAreWrittenUnderUlimit(t *testing.T) {
	testkit.Slow(t)
	for _, limit := range []string{"-v 3000000", "-f 500000", "-f 40000", "-d 1000000", "-n 64"} {
		dir := t.TempDir()
		cmd := exec.CommandContext(t.Context(), "sh", "-ec", "ulimit "+limit+`
			pregel generate grid --side 30 -o grid.txt
			pregel import grid.txt store
			pregel generate uniform --scale 14 | pregel run mst - --verify --memory 40MiB --spill-dir . -o out.tsv
			pregel run wcc store --verify --checkpoint saved --checkpoint-every 2 -o out.tsv
			pregel run wcc store --verify --checkpoint saved --resume --stats stats.json -o out.tsv`)
		cmd.Dir = dir
		if out, err := cmd.CombinedOutput(); err != nil {
			t.Fatalf("under ulimit %s: %v\n%s", limit, err, out)
		}
		var stats struct {
			Budget int64 `json:"budget_bytes"`
		}
		testkit.Check(t, json.Unmarshal([]byte(readFile(t, dir, "stats.json")), &stats))
		if strings.ContainsAny(limit, "vd") && stats.Budget > 1<<30 {
			t.Errorf("under ulimit %s, the budget is %d", limit, stats.Budget)
		}
	}
}

func TestTheFirstBudgetThatARefusalNamesIsEnough(t *testing.T) {
	testkit.Slow(t)
	text := filepath.Join(t.TempDir(), "grid.txt")
	_, err := pregel(t, "generate", "grid", "--side", "250", "--weighted", "-o", text)
	testkit.Check(t, err)
	for _, graph := range []string{text, generated(t, "grid --side 250 --weighted")} {
		for _, program := range []string{
			"sssp --source 0", "wcc", "mst", "mincut --trials 1", "apsp --method vertex --sources 0,1,2",
		} {
			args := strings.Fields("run " + program + " " + graph + " -o " + text + ".out --memory")
			_, err := pregel(t, append(args, "29MiB")...)
			testkit.Fails(t, err, "too small")
			need := regexp.MustCompile(`needs at least (\d+) MiB`).FindStringSubmatch(err.Error())[1]
			if _, err := pregel(t, append(args, need+"MiB")...); err != nil || len(need) > 2 {
				t.Errorf("%s, under the %s MiB that it asked for: %v", program, need, err)
			}
		}
	}
}
