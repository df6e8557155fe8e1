package format_test

import (
	"bytes"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/graph/format"
	"github.com/pregel-go/pregel/internal/testing/formattest"
	"github.com/pregel-go/pregel/internal/testing/testgraph"
	"github.com/pregel-go/pregel/internal/testing/testkit"
	"github.com/pregel-go/pregel/spill"
)

var awkwardLabels = []string{
	"plain", "two words", "a,b", "semi;colon", `say "hi"`, `"`, "tab\there", "line\nbreak", " padded ",
	"#tag", "%", "007", "é東", `back\slash`, `ends\`, "<script>", "{}", "1.5", "source", "c", "p",
}

// roundTripGraph has the ids 1 to n, or awkward labels, and no isolated vertex.
func roundTripGraph(t *testing.T, seed int) *graph.Graph {
	t.Helper()
	spec, r := testgraph.Random(seed, len(awkwardLabels)), testkit.Rand(seed)
	names := make([]string, spec.N)
	weighted := r.IntN(3) > 0
	for v, i := range r.Perm(len(awkwardLabels))[:spec.N] {
		names[v] = strconv.Itoa(v + 1)
		if seed%4 == 0 {
			names[v] = awkwardLabels[i]
		}
		spec.Edges = append(spec.Edges, testgraph.Edge{From: v, To: (v + 1) % spec.N, Weight: 2})
	}
	b := graph.NewBuilder(graph.Options{Undirected: spec.Undirected})
	for _, e := range spec.Edges {
		e.Weight = (e.Weight - 0.5) / 3
		if !weighted {
			e.Weight = 1
		}
		switch {
		case e.From == e.To && spec.N > 1 && seed%3 > 0:
		case seed%4 == 0:
			b.AddLabeledEdge([]byte(names[e.From]), []byte(names[e.To]), e.Weight)
		default:
			b.AddEdge(uint64(e.From+1), uint64(e.To+1), e.Weight)
		}
	}
	return testkit.Closing[*graph.Graph](t)(b.Build(t.Context()))
}

func TestRoundTrips(t *testing.T) {
	for _, name := range slices.DeleteFunc(format.Writable(), func(name string) bool { return name == "vertices" }) {
		t.Run(name, func(t *testing.T) {
			done := 0
			for seed := range testkit.Rounds(200) {
				g := roundTripGraph(t, seed)
				var file bytes.Buffer
				losses, err := format.Write(t.Context(), &file, g, name)
				if said := strings.Join(losses, ";"); err != nil || strings.Contains(said, "renumbered") {
					continue
				}
				o := format.Options{
					Options: graph.Options{Undirected: !g.Directed() && (name == "graphalytics" || len(losses) > 0)},
				}
				if name == "adjacency" || name == "matrix" {
					o.Format = name
				}
				done++
				if done == 5 {
					o.Budget = spill.Always(t.TempDir())
				}
				back, err := formattest.Decode(t, file.String(), o)
				if err != nil || formattest.Sketch(back) != formattest.Sketch(g) {
					t.Fatalf("seed %d: %v\n%s", seed, err, &file)
				}
				back.Close()
			}
			if done < testkit.Rounds(30) {
				t.Errorf("only %d graphs could be written", done)
			}
		})
	}
}

func TestWritingTheKeptColumns(t *testing.T) {
	all := format.Options{
		Options: graph.Options{Duplicates: graph.KeepAll}, Keep: []string{format.All}, Weight: "km",
		Vertices: testkit.File(t, "towns.csv", "id,size\nb,7\na,\n"),
	}
	const links = "from,to,km,line,day,memo\nb,a,5,=x,2024-01-31,p\nb,a,2,y,,q\na,b,5,\"z,\",2024-02-01,r\n"
	g := testkit.Closing[*graph.Graph](t)(formattest.Decode(t, links, all))
	some := format.Options{Keep: []string{"LINE", "day", "size"}}
	for name, wants := range map[string][]string{
		"csv": {
			"source,target,weight,line,day\na,b,5,\"z,\",2024-02-01\nb,a,2,y,\nb,a,5,'=x,2024-01-31\n",
			`vertices are left out, as only the formats vertices, graphml and dot have room for them: "size"`,
			`--keep does not name them: "memo"`,
		},
		"exact-csv": {"\nb,a,5,=x,2024-01-31\n"},
		"vertices":  {"id\tsize\na\t\nb\t7\n", `have room for them: "line", "day"`},
		"dot":       {`"b" ["size"="7"];`, `"b" -> "a" [label="2", "line"="y"];`},
		"graphml":   {`<data key="weight">5</data><data key="e0">=x</data><data key="e1">2024-01-31</data>`},
		"edgelist":  {"\nb a 2\n", `have room for them: "line", "day"`, "the columns are left out"},
	} {
		var file strings.Builder
		losses, err := some.Write(t.Context(), &file, g, name)
		testkit.Check(t, err)
		for _, want := range wants {
			if got := file.String() + strings.Join(losses, "\n"); !strings.Contains(got, want) {
				t.Errorf("%s lacks %q:\n%s", name, want, got)
			}
		}
	}

	weighted := testkit.Closing[*graph.Graph](t)(formattest.Decode(t, "from,to,weight,n\na,b,2,x\n",
		format.Options{Keep: all.Keep}))
	var once strings.Builder
	losses, err := all.Write(t.Context(), &once, weighted, "csv")
	if once.String() != "source,target,weight,n\na,b,2,x\n" || losses != nil || err != nil {
		t.Errorf("the weights are written as %s%v %v", &once, losses, err)
	}

	var direct, file, indirect strings.Builder
	_, err = some.Write(t.Context(), &direct, g, "tsv")
	testkit.Check(t, err)
	_, err = some.Write(t.Context(), &file, g, "parquet")
	testkit.Check(t, err)
	all.Weight = ""
	back := testkit.Closing[*graph.Graph](t)(formattest.Decode(t, file.String(), all))
	_, err = some.Write(t.Context(), &indirect, back, "tsv")
	if err != nil || strings.ReplaceAll(indirect.String(), "T00:00:00Z", "") != direct.String() {
		t.Errorf("Parquet came back as %s(%v)", &indirect, err)
	}
}

func TestWritingSaysWhatIsLost(t *testing.T) {
	g := testkit.Closing[*graph.Graph](t)(formattest.Decode(t, "=1+1 \"a \"\"b\"\"\" 0\n", format.Options{}))
	write := func(name string) (string, error) {
		var file strings.Builder
		losses, err := format.Write(t.Context(), &file, g, name)
		return file.String() + strings.Join(losses, "\n"), err
	}
	for name, want := range map[string]string{
		"csv": `'=1+1,"a ""b""",0` +
			"\nlabels that a spreadsheet", "mtx": "renumbered from 1", "dot": `"=1+1" -> "a \"b\"" [label="0"];`,
	} {
		if got, err := write(name); err != nil || !strings.Contains(got, want) {
			t.Errorf("%s: %v: %s", name, err, got)
		}
	}
	for name, want := range map[string]string{"metis": "directed", "matrix": "weighs 0", "adjacency": "weights",
		"graphalytics": "text"} {
		_, err := write(name)
		testkit.Fails(t, err, want)
	}
}
