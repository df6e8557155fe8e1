package main

import (
	"maps"
	"testing"

	"github.com/pregel-go/pregel/vertex/vertextest"
)

func TestATailIsPeeledOffATriangle(t *testing.T) {
	g := vertextest.Undirected(t, "a b, b c, c a, c d, d e, e f, lone")
	if got := vertextest.Check(t, g, &core{K: 2}); !maps.Equal(got, map[string]int{"a": 2, "b": 2, "c": 2}) {
		t.Errorf("the 2-core is %v", got)
	}
	if got := vertextest.Check(t, g, &core{K: 3}); len(got) > 0 {
		t.Errorf("the 3-core is %v", got)
	}
}
