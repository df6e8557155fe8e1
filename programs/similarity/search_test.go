package similarity

import (
	"slices"
	"testing"

	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/internal/testing/testgraph"
	"github.com/pregel-go/pregel/internal/testing/testkit"
)

// A small budget gives a small window.
func TestTheWindowChangesNoMatch(t *testing.T) {
	testkit.Seeds(t, 80, func(t *testing.T, seed int) {
		g := testgraph.Random(seed, 150).Build(t)
		arena := g.Budget().NewArena()
		x, err := newIndex(t.Context(), arena, g, graph.Both)
		testkit.Check(t, err)
		o := Options{K: 4, Measure: Measure(seed % 4)}
		wide, narrow := newSearch(x, o, g.Vertices()), newSearch(x, o, 1+seed%7)
		for v := range g.All() {
			ordinal := uint32(g.Ordinal(v))
			if got, want := narrow.bestFor(v, ordinal), wide.bestFor(v, ordinal); !slices.Equal(got, want) {
				t.Fatalf("vertex %d has %v, want %v", ordinal, got, want)
			}
		}
		testkit.Check(t, arena.Close())
	})
}
