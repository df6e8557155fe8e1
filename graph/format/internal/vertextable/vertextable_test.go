package vertextable_test

import (
	"bytes"
	"strings"
	"testing"

	"github.com/parquet-go/parquet-go"

	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/graph/format"
	"github.com/pregel-go/pregel/internal/testing/formattest"
	"github.com/pregel-go/pregel/internal/testing/testkit"
)

func TestTablesOfVertices(t *testing.T) {
	var stored bytes.Buffer
	type person struct {
		Name string `parquet:"name"`
		ID   int64  `parquet:"id"`
	}
	testkit.Check(t, parquet.Write(&stored, []person{{"Ann", 1}, {"Di", 9}}))
	for _, c := range []struct{ edges, vertices, want string }{
		{"1 2\n", "Label;Id\nAnn;1\n;\nDi;9.0;\n", "1>2:1 9"},
		{"1 2\n", "People\n\nnode_id\tname\n9\tDi Lee\n", "1>2:1 9"},
		{"1 2\n", ",person\n0,9\n", "1>2:1 9"},
		{"1 2\n", "9 Di\n1 Ann\n", "1>2:1 9"},
		{"1 2\n", stored.String(), "1>2:1 9"},
		{"a b\n", "Madrid\nNew York\n", "a>b:1 Madrid New York"},
		{"a b\n", "Lee, Ann\nWu, Di\n", "a>b:1 Lee, Ann Wu, Di"},
		{"a b\n", "\"Id\",\"Label\"\n\"x,y\",\"z\"\n", "a>b:1 x,y"},
		{":START_ID(P),:END_ID(F)\n1,1\n", "name,id:ID(F)\nx,9\n", "P:1>F:1:1 F:9"},
	} {
		for saved, text := range formattest.SavedAgain(t, c.vertices, true) {
			if strings.HasPrefix(c.vertices, "PAR1") && saved != "as it is" {
				continue
			}
			g := testkit.Closing[*graph.Graph](t)(formattest.Decode(t, c.edges,
				format.Options{Vertices: testkit.File(t, "nodes", text)}))
			if got := formattest.Sketch(g); got != c.want {
				t.Fatalf("%q, %s: got %q, want %q", c.vertices, saved, got, c.want)
			}
		}
	}
}

func TestTheIDsAreFoundByMatchingTheEdges(t *testing.T) {
	o := format.Options{Vertices: testkit.File(t, "nodes", "name,code\nOslo,OSL\nBergen,BGO\nBodø,BOO\n")}
	g := testkit.Closing[*graph.Graph](t)(formattest.Decode(t, "from,to\nOSL,BGO\n", o))
	remarks := strings.Join(format.Describe(g).Remarks, "; ")
	if got := formattest.Sketch(g); got != "OSL>BGO:1 BOO" || !strings.Contains(remarks, `taken from column "code"`) {
		t.Errorf("got %q, with the remarks %q", got, remarks)
	}
}

func TestAQuoteThatIsNeverClosedIsAnError(t *testing.T) {
	o := format.Options{Vertices: testkit.File(t, "nodes", "\" a 1\na p 2\np c 3\n")}
	_, err := formattest.Decode(t, "a p\n", o)
	testkit.Fails(t, err, "nodes:1: a quote is opened and not closed")
}

func FuzzVertices(f *testing.F) {
	for _, text := range []string{"Id,Label\n1,a\n", "sep=;\nx\n;\n\"a\";b\n", ",id\n0,1\n", "1 2\n"} {
		f.Add([]byte(text))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		path := testkit.File(t, "nodes", string(data))
		g, err := formattest.Decode(t, "1 2\n", format.Options{Vertices: path, Options: graph.Options{Workers: 1}})
		if err == nil {
			g.Close()
		} else if !strings.HasPrefix(err.Error(), path) {
			t.Errorf("the error names no file: %v", err)
		}
	})
}
