package main

import (
	"io"
	"testing"

	"github.com/pregel-go/pregel/cli"
	"github.com/pregel-go/pregel/vertex/vertextest"
)

func TestOnlyNewsIsPassedOn(t *testing.T) {
	g := vertextest.Directed(t, "a b")
	for message, wantSent := range map[int]int{9: 1, 2: 0} {
		got := vertextest.Compute(t, g, maximum{}, vertextest.Given[int, int]{
			Vertex: "a", Superstep: 1, Value: 5, Messages: []int{message},
		})
		if got.Value != max(5, message) || len(got.Sent["b"]) != wantSent || !got.Halted {
			t.Errorf("on hearing %d: %+v", message, got)
		}
	}
}

func Example() {
	cmd := cli.Program("maximum", maximum{}).Cobra()
	cmd.SetArgs([]string{"testdata/edges.txt", "--values", "testdata/values.txt"})
	cmd.SetErr(io.Discard)
	_ = cmd.Execute()
	// Output:
	// a	6
	// b	6
	// c	6
	// d	6
}
