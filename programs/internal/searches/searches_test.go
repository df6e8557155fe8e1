package searches_test

import (
	"slices"
	"testing"

	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/internal/testing/testgraph"
	"github.com/pregel-go/pregel/internal/testing/testkit"
	"github.com/pregel-go/pregel/programs/internal/searches"
	"github.com/pregel-go/pregel/programs/internal/serial"
	"github.com/pregel-go/pregel/vertex"
)

func TestEachSearchOfABatchMatchesASerialSearch(t *testing.T) {
	testkit.Seeds(t, 24, func(t *testing.T, seed int) {
		g := testgraph.Random(seed, 80).Build(t)
		sources := []vertex.ID{0, vertex.ID(g.Vertices() / 2), 0}
		batch := searches.Batch{Along: graph.Out, Delta: float64(1 + seed), Exhaustive: true}
		for _, source := range sources {
			batch.Add(source, nil)
		}
		testkit.Check(t, batch.Run(t.Context(), g, nil))
		for i, source := range sources {
			if want := serial.Distances(g, source, graph.Out); !slices.Equal(batch.Distances[i], want) {
				t.Errorf("search %d found %v, not %v", i, batch.Distances[i], want)
			}
		}
	})
}

func TestASearchTracesItsPathAndHaltsAtItsTarget(t *testing.T) {
	g := testgraph.Path(200).Build(t)
	at := g.AtOrdinal
	batch := searches.Batch{Along: graph.Both, Delta: 1, Trace: true}
	batch.Add(at(10), []vertex.ID{at(13)})
	batch.Add(at(50), []vertex.ID{at(49)})
	testkit.Check(t, batch.Run(t.Context(), g, nil))
	want := [][]vertex.ID{{at(13), at(12), at(11), at(10)}, {at(49), at(50)}}
	if !slices.EqualFunc(batch.Paths, want, slices.Equal) || batch.Distances[0][0] != 3 || batch.Relaxed > 40 {
		t.Errorf("the paths are %v and the distances %v, after %d edges", batch.Paths, batch.Distances, batch.Relaxed)
	}
}
