package export_test

import (
	"io"
	"strings"
	"testing"

	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/graph/format"
	"github.com/pregel-go/pregel/graph/format/internal/export"
	"github.com/pregel-go/pregel/graph/format/internal/text"
	"github.com/pregel-go/pregel/internal/testing/formattest"
	"github.com/pregel-go/pregel/internal/testing/testkit"
)

func TestEdgesComeInTheOrderOfTheirNames(t *testing.T) {
	o := format.Options{Options: graph.Options{Undirected: true}}
	g := testkit.Closing[*graph.Graph](t)(formattest.Decode(t, "10 9\n9 2\n2 10\n9 9\n", o))
	for bothWays, want := range map[bool]string{false: "2 9\n2 10\n9 9\n9 10\n", true: "2 9\n2 10\n9 2\n9 9\n" +
		"9 10\n10 2\n10 9\n"} {
		var file strings.Builder
		e := export.New(t.Context(), &file, g, "test")
		for edge := range e.Edges(bothWays) {
			e.AppendWord(edge.From)
			e.Line = append(e.Line, ' ')
			e.AppendWord(edge.To)
			e.EndLine()
			e.LosesDirection()
		}
		losses, err := e.Finish()
		if file.String() != want || len(losses) != 1 || err != nil || e.NumberedFrom(2) {
			t.Errorf("got %q, with the losses %q and the error %v", &file, losses, err)
		}
	}
}

func TestANameThatIsNotOneWordIsRefused(t *testing.T) {
	g := testkit.Closing[*graph.Graph](t)(formattest.Decode(t, "New York,Oslo\n", format.Options{}))
	e := export.New(t.Context(), io.Discard, g, "test")
	testkit.Fails(t, text.Attempt(func() { e.AppendWord(g.AtOrdinal(0)) }), "cannot be written as test", `"New York"`)
}
