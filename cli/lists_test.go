package cli_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/parquet-go/parquet-go"

	"github.com/pregel-go/pregel/cli"
	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/internal/testing/testkit"
	"github.com/pregel-go/pregel/vertex"
)

type lists struct {
	Out    []vertex.ID
	Spot   [2]float32
	Nested [][]int8
	Notes  []string
	Marks  []bool
}

// listing fills in a vertex's lists, unless it is only to hand back its first values.
type listing struct{ idle bool }

func (p listing) Compute(v *vertex.Vertex[lists, int], _ []int) {
	v.VoteToHalt()
	if p.idle {
		return
	}
	l := v.Value()
	for _, u := range v.Neighbors(graph.Both) {
		l.Out, l.Notes, l.Marks = append(l.Out, u), append(l.Notes, `a, "b" [c`), append(l.Marks, u > v.ID())
	}
	l.Out = l.Out[:v.Degree(graph.Out)]
	l.Spot, l.Nested = [2]float32{0.5, 1 / float32(len(l.Out))}, [][]int8{{-1, 2}, {}, {3}}[:len(l.Notes)+len(l.Out)]
}

func TestListsAreWrittenAsListsAndReadBack(t *testing.T) {
	want, _, err := run(t, cli.Program("lists", listing{}), "--output-format", "jsonl")
	const first = `{"id":"\u003cscript\u003e","out":["a"],"spot":[0.5,1],"nested":[[-1,2],[],[3]],` +
		`"notes":["a, \"b\" [c","a, \"b\" [c"],"marks":[true,true]}
{"id":"a","out":[],"spot":[0.5,null],"nested":[[-1,2]],`
	testkit.Check(t, err)
	if !strings.HasPrefix(want, first) {
		t.Fatalf("got\n%s", want)
	}
	dir := t.TempDir()
	for _, name := range []string{"v.jsonl", "v.parquet", "v.csv", "v.tsv"} {
		_, _, err := run(t, cli.Program("lists", listing{}), "-o", filepath.Join(dir, name))
		testkit.Check(t, err)
		got, _, err := run(t, cli.Program("lists", listing{idle: true}), "--values",
			filepath.Join(dir, name), "--output-format", "jsonl")
		if got != want || err != nil {
			t.Errorf("%s came back as %s(%v)", name, got, err)
		}
	}

	type row struct {
		Out    []string  `parquet:"out,list"`
		Nested [][]int64 `parquet:"nested,list"`
	}
	rows, err := parquet.ReadFile[row](filepath.Join(dir, "v.parquet"))
	testkit.Check(t, err)
	if len(rows) != 4 || rows[3].Out[0] != "<script>" || len(rows[1].Out) != 0 || rows[0].Nested[2][0] != 3 {
		t.Errorf("another reader finds %v", rows)
	}
	testkit.Check(t, os.WriteFile(filepath.Join(dir, "bad.csv"), []byte("id,spot\na,[1 2 3]\n"), 0o600))
	_, _, err = run(t, cli.Program("lists", listing{idle: true}), "--values", filepath.Join(dir, "bad.csv"))
	testkit.Fails(t, err, "bad.csv:2", "[2]float32", "it has 3 items")
}
