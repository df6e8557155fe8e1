package text_test

import (
	"bytes"
	"fmt"
	"strings"
	"testing"

	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/graph/format"
	"github.com/pregel-go/pregel/internal/testing/formattest"
	"github.com/pregel-go/pregel/internal/testing/testkit"
)

func TestQuotedLineBreaksSurviveChunking(t *testing.T) {
	var text strings.Builder
	for i := range 40000 {
		fmt.Fprintf(&text, "\"a\n%d\n\",\"b\"\"\n\"\n", i)
	}
	if g := testkit.Closing[*graph.Graph](t)(formattest.Decode(t, text.String(),
		format.Options{})); g.Vertices() != 40001 || g.Edges() != 40000 {
		t.Errorf("%d vertices and %d edges", g.Vertices(), g.Edges())
	}
}

type endless byte

func (e endless) Read(b []byte) (int, error) {
	return copy(b, bytes.Repeat([]byte{byte(e)}, len(b))), nil
}

func TestAnEndlessLineIsRefused(t *testing.T) {
	_, err := format.Decode(t.Context(), endless('7'), "in", format.Options{})
	testkit.Fails(t, err, "in:1: the line is longer than the limit")
}
