package document_test

import (
	"strings"
	"testing"

	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/graph/format"
	"github.com/pregel-go/pregel/internal/testing/formattest"
	"github.com/pregel-go/pregel/internal/testing/testkit"
)

// A document is read as a stream, on the evidence of its first thousand edges.
func TestDocumentsThatChangeTheirMind(t *testing.T) {
	const loop, link = "edge [ source 1 target 1 ] ", `{"source": 1, "target": 1},`
	for _, c := range []struct{ start, repeated, end, want string }{
		{"*Vertices 3\n*Edges\n", "1 2\n", "*Arcs\n2 3\n", "1>2:1 2>1:1 2>3:1"},
		{"*Vertices 3\n*Arcs\n", "1 2\n", "*Edges\n2 3 5\n", "1>2:1 2>3:5 3>2:5"},
		{`graph [ node [ id 1 label "a" ] `, loop, `node [ id 2 label "a" ] ]`, "1-1:1 2"},
		{`graph [ `, loop, `node [ id 1 label "a" ] ]`, "a-a:1"},
		{`{"nodes": [{"id": 1}, {"id": 5}], "links": [`, link, `{"source": 0, "target": 1}]}`, "1-5:1 5-5:1"},
	} {
		path := testkit.File(t, "in", c.start+strings.Repeat(c.repeated, 3000)+c.end)
		g := testkit.Closing[*graph.Graph](t)(format.Read(t.Context(), path, format.Options{}))
		if got := formattest.Sketch(g); got != c.want {
			t.Errorf("%q: got %q, want %q", c.start, got, c.want)
		}
	}
}

func TestAStreamCannotChangeItsMind(t *testing.T) {
	formattest.Refuses(t, map[string]string{
		"read it from a file": "*Vertices 3\n*Edges\n" + strings.Repeat("1 2\n", 3000) + "*Arcs\n2 3\n",
	})
}

func TestRepeatedEdgesOfAStrictGraphAreMerged(t *testing.T) {
	formattest.ReadAll(t, map[string]formattest.Sample{
		"either way": {Text: "strict graph { a -- b [weight=1]; b -- a [weight=5] }", Want: "a-b:5"},
	})
}
