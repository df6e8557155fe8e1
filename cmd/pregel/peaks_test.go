//go:build linux

package main

import (
	"bytes"
	"fmt"
	"io"
	"os"
	"os/exec"
	"regexp"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/pregel-go/pregel/internal/testing/testkit"
)

var rssAnon = regexp.MustCompile(`RssAnon:\s*(\d+)`)

// staysWithin runs a command line under a budget, in a process of its own. The process must succeed, and its
// anonymous memory must never be seen above the budget.
func staysWithin(t *testing.T, mebibytes int, line string) {
	t.Helper()
	var log bytes.Buffer
	args := words(fmt.Sprintf("%s --workers 2 --memory %dMiB", line, mebibytes))
	cmd := exec.CommandContext(t.Context(), "pregel", args...)
	cmd.Stderr = &log
	testkit.Check(t, cmd.Start())
	done := make(chan error)
	go func() { done <- cmd.Wait() }()
	for peak, tick := 0, time.Tick(2*time.Millisecond); ; {
		select {
		case err := <-done:
			if err != nil || peak > mebibytes<<10 {
				t.Errorf("%s took %d of %d MiB: %v\n%s", line, peak>>10, mebibytes, err, &log)
			}
			return
		case <-tick:
			status, _ := os.ReadFile(fmt.Sprintf("/proc/%d/status", cmd.Process.Pid))
			if match := rssAnon.FindSubmatch(status); match != nil {
				kibibytes, _ := strconv.Atoi(string(match[1]))
				peak = max(peak, kibibytes)
			}
		}
	}
}

// prepare begins a slow test in a directory of its own, with some files, and runs some command lines there.
func prepare(t *testing.T, files map[string]string, commands ...string) {
	t.Helper()
	testkit.Slow(t)
	t.Chdir(t.TempDir())
	for name, text := range files {
		testkit.Check(t, os.WriteFile(name, []byte(text), 0o600))
	}
	for _, line := range commands {
		_, err := pregel(t, words(line)...)
		testkit.Check(t, err)
	}
}

func TestAHubKeepsToTheBudget(t *testing.T) {
	hub := lines("", 6_000_000, func(w io.Writer, i int) { _, _ = fmt.Fprintln(w, 0, i%200_000+1, i%9+1) })
	prepare(t, map[string]string{"hub.txt": hub}, "import hub.txt hub --duplicates keep")
	for _, program := range []string{
		"kcore", "scc", "matching", "triangles", "betweenness --samples 2", "pagerank --weighted --iterations 2",
		"cdlp --iterations 2", "truss", "similar",
		"cycles --max-length 4", "toposort", "walks --length 4 --per-vertex 2 --q 2",
	} {
		staysWithin(t, 68, "run "+program+" hub")
	}
}

func TestLongRowsOfOutputKeepToTheBudget(t *testing.T) {
	long := strings.Repeat("abcdefgh", 1000)
	prepare(t, map[string]string{
		"edges.csv": "source,target\n1,2\n",
		"texts.csv": lines("id,text\n", 20_000, func(w io.Writer, i int) {
			_, _ = fmt.Fprint(w, i, ",", i, long, "\n")
		}),
		"labels.txt": lines("", 4500, func(w io.Writer, i int) {
			_, _ = fmt.Fprint(w, "x", i, long, " y", i, long, "\n")
		}),
	}, "import edges.csv texts --vertices texts.csv", "import labels.txt labels")
	staysWithin(t, 64, "run wcc texts --with text")
	staysWithin(t, 64, "run wcc labels")
}

func TestSkewedTextKeepsToTheBudget(t *testing.T) {
	long := strings.Repeat("abcdefgh", 5000)
	prepare(t, map[string]string{
		"edges.csv": "source,target\n1,2\n2,3\n",
		"one.csv":   "id,text\n1," + strings.Repeat("x", 3_000_000) + "\n2,\n3,\n",
		"skewed.csv": lines("id,text\n", 400_000, func(w io.Writer, i int) {
			if i < 4000 {
				_, _ = fmt.Fprint(w, i, ",t", i, long, "\n")
			} else {
				_, _ = fmt.Fprint(w, i, ",t", i, "\n")
			}
		}),
	})
	staysWithin(t, 128, "import edges.csv store --vertices skewed.csv")
	staysWithin(t, 128, "run wcc edges.csv --vertices one.csv --with text")
}

func TestTopKeepsToTheBudget(t *testing.T) {
	prepare(t, nil, "generate grid --side 1000 --undirected -o grid.store")
	staysWithin(t, 80, "run pagerank grid.store --iterations 2 --top 1000000")
}

func TestADocumentsNamesKeepToTheBudget(t *testing.T) {
	vertices := lines("*Vertices 1000000\n", 1_000_000, func(w io.Writer, i int) {
		_, _ = fmt.Fprintf(w, "%d \"some rather long label of a vertex %d\"\n", i+1, i+1)
	})
	prepare(t, map[string]string{"g.net": vertices + "*Arcs\n1 2\n"})
	staysWithin(t, 80, "run wcc g.net")
}

func TestLeidenRunsInThePromisedBudget(t *testing.T) {
	prepare(t, nil, "generate grid --side 600 --weighted --undirected -o grid.store")
	staysWithin(t, 70, "run leiden grid.store")
	staysWithin(t, 96, "run leiden grid.store")
}

func TestSparseGraphsAreBuiltWithinTheFloor(t *testing.T) {
	testkit.Slow(t)
	const n = 4 << 20
	pairs := func(format string, name func(v int) uint64) string {
		return lines("", n/2, func(w io.Writer, i int) { _, _ = fmt.Fprintf(w, format, name(2*i), name(2*i+1)) })
	}
	prepare(t, map[string]string{
		"scattered.txt": pairs("%d %d\n", func(v int) uint64 { return uint64(v) * 0x9e3779b97f4a7c15 }),
		"labels.txt":    pairs("vertex%d vertex%d\n", func(v int) uint64 { return uint64(v) }),
	})
	for _, line := range []string{
		"generate grid --scale 22 --remove 0.2 --weighted --undirected --order locality -o grid.store",
		"generate kronecker --scale 22 --edge-factor 2 -o skewed.store",
		"import scattered.txt scattered",
		"import labels.txt labels",
		"import labels copy --order locality",
	} {
		staysWithin(t, 64+n>>20, line)
	}
}

// The budget is 64 MiB and one byte for each of the grid's 2^24 vertices. Their values alone are several times that.
func TestSparseGraphsRunWithinTheFloor(t *testing.T) {
	const grid = "generate grid --scale 24 --remove 0.2 --weighted --undirected"
	prepare(t, nil, grid+" --order locality -o grid.store")
	for _, program := range []string{
		"bfs --source 2100", "sssp --source 2100", "wcc", "pagerank --iterations 2", "mst",
	} {
		staysWithin(t, 80, "run "+program+" grid.store")
	}
}

func TestALackOfLocalityIsPointedOut(t *testing.T) {
	const budget, advice = " --memory 64MiB", " NEW.store --order locality"
	prepare(t, nil, "generate grid --side 2100 -o rows.txt", "import rows.txt rows.store --undirected")
	for line, advised := range map[string]bool{
		"import rows.txt copy.store --undirected" + budget:        true,
		"run bfs rows.store --source 0 -o out.tsv" + budget:       true,
		"run bfs rows.store --source 0 -o out.tsv --memory 1GiB":  false,
		"run pagerank rows.store --iterations 2 --top 1" + budget: false,
	} {
		_, log, err := transcript(t, words(line)...)
		if err != nil || strings.Contains(log, advice) != advised {
			t.Errorf("%s: %v\n%s", line, err, log)
		}
	}
}
