package main

import (
	"strings"
	"testing"

	"github.com/pregel-go/pregel/cmd/pregel/internal/catalog"
	"github.com/pregel-go/pregel/internal/testing/testkit"
)

// Each program either gives a verified answer on the smallest graphs, or says why it cannot.
func TestEveryProgramOnTheSmallestGraphs(t *testing.T) {
	needs := map[string]string{
		"bfs": "--source 1", "sssp": "--source 1", "steiner": "--terminals 1",
		"maxflow": "--source 1 --sink 2", "connectivity": "--source 1 --sink 2",
		"cycles": "--max-length 3", "walks": "--length 3 --per-vertex 2 --q 2",
	}
	for _, text := range []string{"", "1 1 3\n", "1 2 0\n", "1 1 2\n2 2 2\n", "1 2 1\n2 1 5\n1 2 2\n"} {
		file := testkit.File(t, "graph.txt", text)
		lines := []string{"apsp --method floyd", "coloring --interchange", "closeness --weighted --samples 1"}
		for _, program := range catalog.All() {
			lines = append(lines, program.Name+" "+needs[program.Name])
		}
		for _, line := range lines {
			for _, flags := range []string{"", "--undirected", "--duplicates keep"} {
				_, err := pregel(t, append(strings.Fields("run "+line+" --verify "+flags), file)...)
				unordered := text != "" && (text != "1 2 0\n" || flags == "--undirected")
				if unordered && strings.HasPrefix(line, "toposort") {
					testkit.Fails(t, err, "topological order")
				} else if err != nil && (strings.Contains(text, "2") ||
					!strings.Contains(err.Error(), "is not a vertex") &&
						!strings.Contains(err.Error(), "at least two vertices")) {
					t.Errorf("%s %s on %q: %v", line, flags, text, err)
				}
			}
		}
	}
}
