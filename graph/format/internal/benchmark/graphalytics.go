package benchmark

import (
	"os"
	"regexp"

	"github.com/pregel-go/pregel/graph/format/internal/sink"
	"github.com/pregel-go/pregel/graph/format/internal/text"
)

var undirectedProperty = regexp.MustCompile(`(?m)^\s*graph\.\S*directed\s*[=:]\s*false\s*$`)

// GraphalyticsPair returns the file of edges and the file of vertices, given the path of either file of a
// Graphalytics data set. It takes the direction from their .properties file, if there is one. Any other path is
// returned as it is. Options.Vertices takes precedence as the file of vertices.
func GraphalyticsPair(out *sink.Graph, path string) (edges, vertices string) {
	kind, plain := text.Extension(path), text.TrimCompression(path)
	if kind != ".e" && kind != ".v" {
		return path, out.Options.Vertices
	}
	stem := plain[:len(plain)-len(kind)]
	sibling := func(kind string) string {
		for _, candidate := range []string{stem + kind + path[len(plain):], stem + kind} {
			if _, err := os.Stat(candidate); err == nil {
				return candidate
			}
		}
		return ""
	}
	edges = path
	vertices = sibling(".v")
	if kind == ".v" {
		if edges = sibling(".e"); edges == "" {
			text.Fail(path, "this lists vertices, and its edges, %s.e, are missing", stem)
		}
	}
	if properties, err := os.ReadFile(stem + ".properties"); err == nil {
		out.Undirected = undirectedProperty.Match(properties)
	}
	if out.Options.Vertices != "" {
		vertices = out.Options.Vertices
	}
	return edges, vertices
}
