package cli_test

import (
	"flag"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/pregel-go/pregel/cli"
	"github.com/pregel-go/pregel/internal/testing/testkit"
	"github.com/pregel-go/pregel/vertex"
)

type stop struct {
	Fare  float64
	From  vertex.ID
	Route []vertex.ID
	note  int
}

type trip struct{ Fare float64 }

func (p *trip) Flags(f *flag.FlagSet) { f.Float64Var(&p.Fare, "fare", 1, "for each hop") }

func (p *trip) Start(source vertex.ID) []vertex.ID { return []vertex.ID{source} }

func (p *trip) Compute(v *vertex.Vertex[stop, []vertex.ID], routes [][]vertex.ID) {
	route := routes[0]
	*v.Value() = stop{v.Value().Fare + p.Fare*float64(v.Superstep()), route[len(route)-1], route, 1}
	v.Broadcast(append(route[:len(route):len(route)], v.ID()))
	v.Retire()
}

type idle struct{}

func (idle) Compute(v *vertex.Vertex[struct{ N, ID int8 }, int], _ []int) { v.VoteToHalt() }

func run(t *testing.T, c *cli.Command, args ...string) (stdout, stderr string, err error) {
	t.Helper()
	return runOn(t, c, append(args, testkit.File(t, "graph.txt", "z <script>\n<script> a\nlost z\n"))...)
}

// runOn runs a command whose arguments name the graph.
func runOn(t *testing.T, c *cli.Command, args ...string) (stdout, stderr string, err error) {
	t.Helper()
	var out, log strings.Builder
	cmd := c.Cobra()
	cmd.SetArgs(args)
	cmd.SetOut(&out)
	cmd.SetErr(&log)
	err = cmd.ExecuteContext(t.Context())
	return out.String(), log.String(), err
}

func TestOneCallGivesAFullCommand(t *testing.T) {
	report := filepath.Join(t.TempDir(), "run.html")
	out, log, err := run(t, cli.Program("trip", new(trip)),
		"--source", "z", "--fare", "2.5", "--output-format", "csv",
		"--trace", "<script>", "--report", report, "--repeat", "2")
	const want = "id,fare,from,route\n<script>,2.5,z,[z z]\na,5,<script>,[z z <script>]\nlost,0,-,[]\nz,0,z,[z]\n"
	testkit.Check(t, err)
	if out != want {
		t.Errorf("got\n%s", out)
	}
	const traced = "superstep 1, vertex <script>: received [[z z] from z]; " +
		"held {Fare:0 From:<script> Route:[] note:0}, now {Fare:2.5 From:z Route:[z z] note:1}; " +
		"sent [z z <script>] along out-edges; retired\n"
	if !strings.Contains(log, traced) {
		t.Errorf("the trace is not in\n%s", log)
	}
	page, err := os.ReadFile(report)
	testkit.Check(t, err)
	for text, wanted := range map[string]bool{
		"&lt;script&gt;</text>": true, "superstep 2: 1": true, "<script": false, "http:": false, "ZgotmplZ": false,
	} {
		if strings.Contains(string(page), text) != wanted {
			t.Errorf("the report has %q: %t", text, !wanted)
		}
	}
}

func TestFirstValuesComeFromAFile(t *testing.T) {
	for text, want := range map[string]string{
		"\ufeffid;n;value_id\r\na;1;-2\r\n":                "a\t1\t-2\nlost\t0\t0\n",
		"value_id,ID,n\n-2,a,1\n":                          "a\t1\t-2\nlost\t0\t0\n",
		"id,value_id\na,-2\n":                              "a\t0\t-2\n",
		"id,first,second\na,1,-2\n":                        "a\t1\t-2\n",
		"id,value_id,other\na,1,-2\n":                      `no use for the columns ["other"]`,
		"People\n\nNode;n;value_id;\na;1E+00;-2,0;\n;;;\n": "a\t1\t-2\n",
		"n,value_id\n1,2\n":                                "the header needs the column id, and some of n, value_id",
		"id\na\n":                                          "the header needs the column id, and some of",
		"a 1 2\nb 1 2\n":                                   "values.txt:2: b is not a vertex",
		"a 1\n":                                            "values.txt:1: expected the columns id, n, value_id",
		"a 1 300\n": `"300" cannot be read as value_id, of type int8: ` +
			"value out of range",
	} {
		out, log, _ := run(t, cli.Program("idle", idle{}), "--values", testkit.File(t, "values.txt", text))
		if !strings.Contains(out+log, want) {
			t.Errorf("%q gave %s%s", text, out, log)
		}
	}
}

func ExampleProgram() {
	// In a main function, this is cli.Main(cli.Program("trip", new(trip))).
	cmd := cli.Program("trip", new(trip)).Cobra()
	cmd.SetArgs([]string{"../samples/towns.txt", "--source", "Ashby", "--top", "1"})
	cmd.SetErr(io.Discard)
	_ = cmd.Execute()
	// Output: Dent	2	Brill	[Ashby Ashby Brill]
}
