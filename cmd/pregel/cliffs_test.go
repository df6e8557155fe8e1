package main

import (
	"encoding/json"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/parquet-go/parquet-go"

	"github.com/pregel-go/pregel/internal/testing/testkit"
)

// lines returns a head, and then what line writes for each number below n.
func lines(head string, n int, line func(w io.Writer, i int)) string {
	var text strings.Builder
	text.WriteString(head)
	for i := range n {
		line(&text, i)
	}
	return text.String()
}

func TestAFewNegativeEdgesDoNotMakeASearchQuadratic(t *testing.T) {
	const n = 2000
	file := testkit.File(t, "g.txt", lines("", n-1, func(w io.Writer, i int) {
		weight := 3
		if i%10 == 0 {
			weight = -1
		}
		_, _ = fmt.Fprintf(w, "%d %d %d\n0 %d %d\n", i, i+1, weight, i+2, 5*(i+2))
	}))
	path := filepath.Join(t.TempDir(), "stats.json")
	answer(t, "sssp", file, "--source", "0", "--stats", path)
	var stats struct{ Supersteps int }
	testkit.Check(t, json.Unmarshal([]byte(readFile(t, path)), &stats))
	if stats.Supersteps > 4*n {
		t.Errorf("%d vertices took %d supersteps", n, stats.Supersteps)
	}
}

// Each chained comparison has its middle on both sides, so a filter that walked it twice would never end.
func TestNestedComparisonsAreEvaluatedOnce(t *testing.T) {
	filter := "km"
	for range 60 {
		filter = "(0<" + filter + "<9?1:2)"
	}
	file := testkit.File(t, "g.csv", "source,target,km\n1,2,3\n")
	sample{"run wcc '" + file + "' --where '" + filter + "==1'", "1 1; 2 1", ""}.check(t)
}

func TestTooManyDefaultAttributesAreRefused(t *testing.T) {
	defaults := lines("digraph { edge [", 100_000, func(w io.Writer, i int) { _, _ = fmt.Fprintf(w, "k%d=1,", i) })
	file := testkit.File(t, "g.dot", defaults+"];"+strings.Repeat("a->b;", 20_000)+"}")
	_, err := pregel(t, "info", file)
	testkit.Fails(t, err, "g.dot", "4096")
}

func TestAnEmptyParquetResultKeepsItsTypes(t *testing.T) {
	dir := t.TempDir()
	graph, result := testkit.File(t, "g.txt", "1 2 0.5\n"), filepath.Join(dir, "result.parquet")
	for _, program := range []string{"pagerank", "wcc", "mst", "matching", "lcc", "coloring", "vertex-cover"} {
		var schemas [2]string
		for i, filter := range []string{"id > 0", "id > 9"} {
			_, err := pregel(t, "run", program, graph, "--where-vertex", filter, "-o", result)
			testkit.Check(t, err)
			data, err := os.ReadFile(result)
			testkit.Check(t, err)
			file, err := parquet.OpenFile(strings.NewReader(string(data)), int64(len(data)))
			testkit.Check(t, err)
			if (file.NumRows() == 0) != (i == 1) {
				t.Fatalf("%s with %s gives %d rows", program, filter, file.NumRows())
			}
			schemas[i] = file.Schema().String()
		}
		if schemas[0] != schemas[1] {
			t.Errorf("%s has\n%s\nwith rows, and without them\n%s", program, schemas[0], schemas[1])
		}
	}
}

func TestATraceEscapesControlCharacters(t *testing.T) {
	file := testkit.File(t, "g.csv", "source,target\nann,\"b\x1b[2Jo\"\n")
	_, log, err := transcript(t, "run", "bfs", file, "--source", "ann", "--trace", "ann,b\x1b[2Jo")
	testkit.Check(t, err)
	if strings.Contains(log, "\x1b") || !strings.Contains(log, `b\x1b[2Jo`) {
		t.Errorf("the trace is %q", log)
	}
}

func TestAMarkThatMaySetThousandsApartIsWarnedOf(t *testing.T) {
	for _, c := range []struct {
		second, flags string
		warned        bool
	}{{"56.000", "", true}, {"56.5", "", false}, {"56.000", " --decimal comma", false}} {
		file := testkit.File(t, "g.csv", "source;target;n\na;b;1.200\nb;c;"+c.second+"\nc;d;7\n")
		_, log, err := transcript(t, words("run wcc '"+file+"' --weight none --where 'n > 100'"+c.flags)...)
		if err != nil || strings.Contains(log, "could be thousands") != c.warned {
			t.Errorf("%+v: %v\n%s", c, err, log)
		}
	}
}
