package cli_test

import (
	"errors"
	"fmt"
	"io"
	"math/big"
	"net/netip"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/parquet-go/parquet-go"

	"github.com/pregel-go/pregel/cli"
	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/internal/command/console"
	"github.com/pregel-go/pregel/internal/engine/exchange"
	"github.com/pregel-go/pregel/internal/testing/testkit"
	"github.com/pregel-go/pregel/vertex"
)

type match struct {
	Item  vertex.ID
	Score float64 `pregel:"the score"`
	Seen  []time.Time
}

type profile struct {
	Rank    *int
	Degree  int
	Active  bool
	Since   time.Time
	Best    *match
	Matches []match
	Counts  map[vertex.ID]int
	Data    struct{ ID, Degree int } // JSON about graphs often keeps a vertex's attributes under this name
	Arcs    []graph.Arc
	Pairs   map[[2]vertex.ID]*string
	Near    map[vertex.ID]struct{}
	Host    netip.Addr
	Large   *big.Int
}

var noon = time.Date(2024, 1, 31, 12, 0, 0, 0, time.UTC)

func profileOf[V any](v *vertex.Vertex[V, int], name func(vertex.ID) string) profile {
	p := profile{Degree: v.Degree(graph.Out), Host: netip.MustParseAddr("192.0.2.1")}
	if p.Degree == 0 {
		return p
	}
	p.Rank, p.Active, p.Since = new(-p.Degree), true, noon.AddDate(7000, 0, 0)
	p.Counts, p.Pairs, p.Near = map[vertex.ID]int{}, map[[2]vertex.ID]*string{}, map[vertex.ID]struct{}{}
	p.Data.ID, p.Large = 7, big.NewInt(8)
	for i, u := range v.Neighbors(graph.Out) {
		n := len(name(u))
		p.Matches = append(p.Matches, match{u, float64(n) / 2, []time.Time{noon, {}}[:n%3]})
		p.Counts[u], p.Near[u] = n, struct{}{}
		p.Pairs[[2]vertex.ID{v.ID(), u}] = []*string{nil, new("")}[n%2]
		p.Arcs = append(p.Arcs, v.Arc(graph.Out, i))
	}
	p.Best = &p.Matches[0]
	return p
}

// profiling gives each vertex a profile, unless it is only to hand back its first values.
type profiling struct {
	idle  bool
	graph *graph.Graph
}

func (p *profiling) Setup(s *vertex.Setup) { p.graph = s.Graph() }

func (p *profiling) Compute(v *vertex.Vertex[profile, int], _ []int) {
	if !p.idle {
		*v.Value() = profileOf(v, p.graph.Name)
	}
	v.VoteToHalt()
}

// emitting emits the profiles of the vertices that have at least some edges.
type emitting struct {
	least int
	graph *graph.Graph
	rows  *vertex.Rows[profile]
}

func (p *emitting) Setup(s *vertex.Setup) { p.graph, p.rows = s.Graph(), vertex.NewRows[profile](s) }

func (p *emitting) Compute(v *vertex.Vertex[int, int], _ []int) {
	if v.Degree(graph.Out) >= p.least {
		p.rows.Emit(v, profileOf(v, p.graph.Name))
	}
	v.VoteToHalt()
}

func profiles() *cli.Command     { return cli.Program("profiles", new(profiling)) }
func sameProfiles() *cli.Command { return cli.Program("same", &profiling{idle: true}) }
func emitted() *cli.Command      { return cli.Program("emitted", new(emitting)) }

func output(t *testing.T, c *cli.Command, args ...string) string {
	t.Helper()
	out, _, err := runOn(t, c, args...)
	testkit.Check(t, err)
	return out
}

func TestNestedValuesInEachFormat(t *testing.T) {
	file := testkit.File(t, "g.txt", "a bb\n")
	const inJSON = `"rank":-1,"degree":1,"active":true,"since":"9024-01-31T12:00:00Z",` +
		`"best":{"item":"bb","the score":1,"seen":["2024-01-31T12:00:00Z",null]},` +
		`"matches":[{"item":"bb","the score":1,"seen":["2024-01-31T12:00:00Z",null]}],"counts":{"bb":2},` +
		`"data":{"id":7,"degree":0},"arcs":[{"from":"a","to":"bb","weight":1}],` +
		`"pairs":[{"key":["a","bb"],"value":null}],"near":["bb"],"host":"192.0.2.1","large":"8"}` + "\n"
	for _, c := range []struct {
		command      *cli.Command
		format, want string
	}{
		{profiles(), "jsonl", `{"id":"a",` + inJSON + `{"id":"bb","rank":null,"degree":0,"active":false,"since":null,` +
			`"best":null,"matches":[],"counts":{},"data":{"id":0,"degree":0},"arcs":[],"pairs":[],"near":[],` +
			`"host":"192.0.2.1","large":null}`},
		{emitted(), "jsonl", "{" + inJSON},
		{profiles(), "tsv", "a\t-1\t1\ttrue\t9024-01-31 12:00:00 +0000 UTC\t" +
			"{Item:bb Score:1 Seen:[2024-01-31 12:00:00 +0000 UTC 0001-01-01 00:00:00 +0000 UTC]}\t"},
		{emitted(), "tsv", "-1\t1\ttrue\t9024-01-31T12:00:00Z\t" +
			"{item:bb the score:1 seen:[2024-01-31T12:00:00Z null]}\t"},
	} {
		if got := output(t, c.command, file, "--output-format", c.format); !strings.HasPrefix(got, c.want) {
			t.Errorf("%s as %s:\n%s\nwant\n%s", c.command.Name, c.format, got, c.want)
		}
	}
}

// randomEdges returns a file of edges among labels of several lengths, or among numbers.
func randomEdges(t *testing.T, n int, prefix string) string {
	t.Helper()
	var text strings.Builder
	random := testkit.Rand(1)
	for range 2 * n {
		fmt.Fprintf(&text, "%s%d %[1]s%[3]d\n", prefix, random.IntN(n), random.IntN(n))
	}
	return testkit.File(t, "g.txt", text.String())
}

func TestNestedValuesAreReadBack(t *testing.T) {
	for _, prefix := range []string{"", `é:"{`} {
		file := randomEdges(t, 300, prefix)
		want := output(t, profiles(), file, "--output-format", "jsonl")
		for _, name := range []string{"v.jsonl", "v.parquet"} {
			path := filepath.Join(t.TempDir(), name)
			output(t, profiles(), file, "-o", path)
			got, log, err := runOn(t, sameProfiles(), file, "--values", path, "--output-format", "jsonl")
			if got != want || err != nil || strings.Contains(log, "warning") {
				t.Errorf("%s came back as %.600s (%v) %s", name, got, err, log)
			}
		}
	}
}

func TestAnotherReaderFindsTheNestedTypes(t *testing.T) {
	file := testkit.File(t, "g.txt", "a c\na bb\n")
	full, empty := filepath.Join(t.TempDir(), "full.parquet"), filepath.Join(t.TempDir(), "empty.parquet")
	output(t, emitted(), file, "-o", full)
	output(t, cli.Program("none", &emitting{least: 9}), file, "-o", empty)
	type row struct {
		Counts  map[string]int64 `parquet:"counts"`
		Matches []struct {
			Item string `parquet:"item"`
		} `parquet:"matches,list"`
	}
	rows, err := parquet.ReadFile[row](full)
	testkit.Check(t, err)
	if got := fmt.Sprint(rows); got != "[{map[bb:2 c:1] [{bb} {c}]} {map[] []} {map[] []}]" {
		t.Errorf("got %s", got)
	}
	schema := func(path string) string {
		content, err := os.ReadFile(path)
		testkit.Check(t, err)
		opened, err := parquet.OpenFile(strings.NewReader(string(content)), int64(len(content)))
		testkit.Check(t, err)
		return opened.Schema().String()
	}
	if schema(empty) != schema(full) || !strings.Contains(schema(empty), "since (TIMESTAMP") {
		t.Errorf("without rows, the schema is %s", schema(empty))
	}
}

// outputOnRanks runs a command on two ranks, and returns the output.
func outputOnRanks(t *testing.T, command func() *cli.Command, args ...string) string {
	t.Helper()
	var out strings.Builder
	var all sync.WaitGroup
	var errs [2]error
	for rank, x := range exchange.Local(len(errs)) {
		cmd := command().Cobra()
		cmd.SetArgs(args)
		cmd.SetOut(&out)
		cmd.SetErr(io.Discard)
		all.Go(func() { _, errs[rank] = console.Spread(t.Context(), cmd, x) })
	}
	all.Wait()
	testkit.Check(t, errors.Join(errs[:]...))
	return out.String()
}

func TestNestedValuesOnRanksAndInTheTop(t *testing.T) {
	file := randomEdges(t, 300, "v")
	for _, command := range []func() *cli.Command{profiles, emitted} {
		for _, flags := range []string{"parquet", "jsonl", "csv --exact-csv", "jsonl --top 9", "parquet --top 9"} {
			args := append([]string{file, "--output-format"}, strings.Fields(flags)...)
			if outputOnRanks(t, command, args...) != output(t, command(), args...) {
				t.Errorf("%s with %s differs on ranks", command().Name, flags)
			}
		}
	}
	best := output(t, profiles(), file, "--top", "1")
	id, _, _ := strings.Cut(best, "\t")
	got := output(t, profiles(), file, "--top", "1", "--output-format", "jsonl")
	if all := output(t, profiles(), file, "--output-format", "jsonl"); !strings.Contains(all, got) ||
		!strings.HasPrefix(got, `{"id":"`+id+`"`) {
		t.Errorf("the best row is %s in TSV, and %s in JSON", best, got)
	}

	parts := t.TempDir()
	outputOnRanks(t, profiles, file, "--output-parts", parts, "--output-format", "parquet")
	active := 0
	for _, part := range []string{"part-00000.parquet", "part-00001.parquet"} {
		back := output(t, sameProfiles(), file, "--values", filepath.Join(parts, part), "--output-format", "jsonl")
		active += strings.Count(back, `"best":{`)
	}
	if want := strings.Count(output(t, profiles(), file), "\ttrue\t"); active != want {
		t.Errorf("the parts have %d rows with a best match, not %d", active, want)
	}
}

// clock gives each vertex a time that has nanoseconds.
type clock struct{}

func (clock) Compute(v *vertex.Vertex[time.Time, int], _ []int) {
	*v.Value() = noon.Add(1)
	v.VoteToHalt()
}

func TestParquetSaysWhenItCutsTimes(t *testing.T) {
	_, log, err := run(t, cli.Program("clock", clock{}), "--output-format", "parquet")
	if err != nil || !strings.Contains(log, "whole microseconds") {
		t.Errorf("%v: %s", err, log)
	}
}

func TestValuesMaySkipWhatHasGone(t *testing.T) {
	before, after := testkit.File(t, "1.txt", "a b\nb c\nc d\nd e\n"), testkit.File(t, "2.txt", "b c\nc d\n")
	values := filepath.Join(t.TempDir(), "v.parquet")
	output(t, profiles(), before, "-o", values)
	_, _, err := runOn(t, sameProfiles(), after, "--values", values)
	testkit.Fails(t, err, "a is not a vertex", "--skip-gone")
	out, log, err := runOn(t, sameProfiles(), after, "--values", values, "--skip-gone")
	testkit.Check(t, err)
	const said = "of 5 rows, skipped 2 whose vertices have gone, and 1 whose values name"
	keeps, resets := strings.Contains(out, "\nc\t-1\t1\t"), strings.Contains(out, "\nd\tnil\t0\t")
	if !keeps || !resets || !strings.Contains(log, said) {
		t.Errorf("%s%s", out, log)
	}
	for text, want := range map[string]string{
		"a 1 2\nb 3 4\n": "of 2 rows, skipped 1 ", "x 1 2\n": "warning: --values: of 1 row, skipped 1 ",
		"id,n\n": "has no rows",
	} {
		_, log, err := runOn(t, cli.Program("idle", idle{}), after, "--skip-gone",
			"--values", testkit.File(t, "values.txt", text))
		if err != nil || !strings.Contains(log, want) {
			t.Errorf("%q gave %s(%v)", text, log, err)
		}
	}
}

func TestExactCSV(t *testing.T) {
	file := testkit.File(t, "g.csv", "from,to\n@bob,=1\n-,@bob\n")
	const want = "id,fare,from,route\n-,0,,[]\n=1,1,@bob,[@bob @bob]\n@bob,0,@bob,[@bob]\n"
	if got := output(t, cli.Program("trip", new(trip)), file, "--source", "@bob", "--exact-csv"); got != want {
		t.Errorf("got\n%s", got)
	}
	_, _, err := runOn(t, profiles(), file, "--exact-csv", "--output-format", "jsonl")
	testkit.Fails(t, err, "--exact-csv needs the format csv")
}

// lastPayments emits the last edge that enters each vertex.
type lastPayments struct{ rows *vertex.Rows[graph.Arc] }

func (p *lastPayments) Setup(s *vertex.Setup) { p.rows = vertex.NewRows[graph.Arc](s) }

func (p *lastPayments) Compute(v *vertex.Vertex[int, int], _ []int) {
	if n := v.Degree(graph.In); n > 0 {
		p.rows.Emit(v, v.Arc(graph.In, n-1))
	}
	v.VoteToHalt()
}

func TestGraphMLHasTheKeptColumnsAndEachRowOnItsEdge(t *testing.T) {
	file := testkit.File(t, "paid.csv", "from,to,txn,memo\nbo,al,t1,x\nal,bo,t2,y\nbo,al,t3,z\n")
	people := testkit.File(t, "people.csv", "id,age\nal,30\nbo,\n")
	out, log, err := runOn(t, cli.Program("last", new(lastPayments)), file, "--vertices", people,
		"--duplicates", "keep", "--keep", "txn,age", "--output-format", "graphml")
	testkit.Check(t, err)
	for _, want := range []string{
		`<key id="n0" for="node" attr.name="age" attr.type="long"/>`,
		`<node id="al"><data key="n0">30</data></node>` + "\n" + `<node id="bo"></node>`,
		`<edge source="bo" target="al"><data key="e0">t1</data></edge>`,
		`<edge source="bo" target="al"><data key="in">true</data><data key="e0">t3</data></edge>`,
		`--keep does not name them: "memo"`,
	} {
		if !strings.Contains(out+log, want) {
			t.Errorf("%s is not in\n%s%s", want, out, log)
		}
	}
}
