// Package vertextest helps to test vertex programs: one call of Compute at a
// time with [Compute], and whole runs in every mode of the engine with [Check].
package vertextest

import (
	"strconv"
	"strings"
	"testing"

	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/vertex"
)

// Directed builds a directed graph from a literal, and closes the graph when the test ends. The items of the
// literal are separated by commas or line breaks. Each item is "from to weight", "from to" or a lone vertex:
//
//	g := vertextest.Directed(t, "a b 2.5, b c, d")
func Directed(tb testing.TB, literal string) *graph.Graph {
	tb.Helper()
	return build(tb, literal, graph.Options{})
}

// Undirected is like [Directed], but the edges go both ways.
func Undirected(tb testing.TB, literal string) *graph.Graph {
	tb.Helper()
	return build(tb, literal, graph.Options{Undirected: true})
}

func build(tb testing.TB, literal string, o graph.Options) *graph.Graph {
	tb.Helper()
	b := graph.NewBuilder(o)
	defer b.Discard() //nolint:errcheck // Build reports the same
	for item := range strings.FieldsFuncSeq(literal, func(r rune) bool { return r == ',' || r == '\n' }) {
		if !add(b, strings.Fields(item)) {
			tb.Fatalf("%q is not \"from to weight\", \"from to\" or a vertex", item)
		}
	}
	g, err := b.Build(tb.Context())
	must(tb, err)
	tb.Cleanup(func() { must(tb, g.Close()) })
	return g
}

// add adds the item of a literal whose words are f, and reports whether the item is well formed.
func add(b *graph.Builder, f []string) (ok bool) {
	var numbers []uint64
	for _, name := range f[:min(len(f), 2)] {
		if n, err := strconv.ParseUint(name, 10, 64); err == nil && strconv.FormatUint(n, 10) == name {
			numbers = append(numbers, n)
		}
	}
	weight, err := strconv.ParseFloat(append(f, "1", "1", "1")[2], 64)
	switch {
	case len(f) == 0:
	case len(f) == 1 && len(numbers) == 1:
		b.AddVertex(numbers[0])
	case len(f) == 1:
		b.AddLabeledVertex([]byte(f[0]))
	case len(numbers) == 2:
		b.AddEdge(numbers[0], numbers[1], weight)
	default:
		b.AddLabeledEdge([]byte(f[0]), []byte(f[1]), weight)
	}
	return err == nil && len(f) <= 3
}

// ID returns the ID of the vertex with the given name, or fails the test if there is no such vertex.
func ID(tb testing.TB, g *graph.Graph, name string) vertex.ID {
	tb.Helper()
	v, found := g.Lookup(name)
	if !found {
		tb.Fatalf("the graph has no vertex %q", name)
	}
	return v
}

func must(tb testing.TB, err error) {
	tb.Helper()
	if err != nil {
		tb.Fatal(err)
	}
}
