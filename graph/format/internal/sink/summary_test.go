package sink_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/graph/format"
	"github.com/pregel-go/pregel/internal/testing/formattest"
	"github.com/pregel-go/pregel/internal/testing/testkit"
)

// What only the end of a file shows has it read again. A stream is refused, with a flag.
func TestALateLabelMakesAllIDsText(t *testing.T) {
	text := strings.Repeat("1,2.0\n", 2000) + "2,x\n"
	g := testkit.Closing[*graph.Graph](t)(format.Read(t.Context(), testkit.File(t, "late.csv", text), format.Options{}))
	if got, warnings := formattest.Sketch(g), format.Describe(g).Warnings; got != "1>2.0:1 2>x:1" ||
		!strings.Contains(fmt.Sprint(warnings), "line 2001") {
		t.Errorf("got %q, with the warnings %q", got, warnings)
	}
	_, err := formattest.Decode(t, text, format.Options{})
	testkit.Fails(t, err, "in:2001:", "--ids text")
}

func TestTheFirstEdgesAreThoseOfTheFile(t *testing.T) {
	text := "dst,src\n" + strings.Repeat("2,1.0\nNA,4\n", 100_000)
	g := testkit.Closing[*graph.Graph](t)(formattest.Decode(t, text,
		format.Options{Options: graph.Options{Workers: 4}}))
	if got := fmt.Sprint(format.Describe(g).FirstEdges); got != "[{2 1 2 1} {4 1 2 1} {6 1 2 1} {8 1 2 1} {10 1 2 1}]" {
		t.Error(got)
	}
}
