package forest_test

import (
	"slices"
	"testing"

	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/internal/testing/testkit"
	"github.com/pregel-go/pregel/programs/internal/forest"
	"github.com/pregel-go/pregel/vertex"
)

func TestTheRootOfASetIsItsLeastMember(t *testing.T) {
	const n = 60
	random := testkit.Rand(1)
	sets, least := forest.New(n), []vertex.ID(forest.New(n))
	for range 80 {
		u, v := vertex.ID(random.IntN(n)), vertex.ID(random.IntN(n))
		a, b := least[u], least[v]
		if sets.Join(u, v) != (a != b) {
			t.Fatalf("joining %d and %d, of the sets %d and %d, is misreported", u, v, a, b)
		}
		for w := range least {
			if least[w] == max(a, b) {
				least[w] = min(a, b)
			}
			if root := sets.Find(vertex.ID(w)); root != least[w] {
				t.Fatalf("%d has the root %d, not %d", w, root, least[w])
			}
		}
	}
}

func TestKruskalBreaksTiesByTheEnds(t *testing.T) {
	candidates := []graph.Edge{
		{From: 2, To: 1, Weight: 5}, {From: 0, To: 2, Weight: 5}, {From: 3, To: 4, Weight: 9}, {To: 1, Weight: -1},
	}
	want := []graph.Edge{candidates[3], candidates[1], candidates[2]}
	if got := forest.Kruskal(5, candidates); !slices.Equal(got, want) {
		t.Errorf("the forest is %v, not %v", got, want)
	}
}
