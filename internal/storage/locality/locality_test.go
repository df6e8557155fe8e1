package locality_test

import (
	"context"
	"errors"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/pregel-go/pregel/internal/base/fault"
	"github.com/pregel-go/pregel/internal/storage/locality"
	"github.com/pregel-go/pregel/internal/testing/testkit"
	"github.com/pregel-go/pregel/spill"
)

type edge [2]uint32

// placesOf returns the place of each of n vertices, and checks that the two results of Order are inverses.
func placesOf(t *testing.T, budget *spill.Budget, workers, n int, edges []edge) []uint32 {
	t.Helper()
	free, scratch := budget.Available(), testkit.Closing[*spill.Scratch](t)(budget.NewScratch(), nil)
	c := locality.Config{Budget: budget, Scratch: scratch, Workers: workers, Memory: free, Edges: int64(len(edges))}
	vertexAt, placeOf := make([]uint32, n), make([]uint32, n)
	locality.Order(t.Context(), c, func(add func(worker int, a, b uint32)) {
		for i, e := range edges {
			add(i%workers, e[0], e[1])
		}
	}, vertexAt, placeOf)
	for v, place := range placeOf {
		if vertexAt[place] != uint32(v) {
			t.Fatalf("the vertex %d has the place %d, which holds %d", v, place, vertexAt[place])
		}
	}
	if budget.Available() != free {
		t.Errorf("%d bytes were not given back", free-budget.Available())
	}
	return placeOf
}

func roomy(t *testing.T) *spill.Budget { return spill.NewBudget(1<<30, t.TempDir()) }

// shuffledGrid returns the edges of a square grid, without a share of them, between vertices that are named at random.
func shuffledGrid(r *rand.Rand, side int, removed float64) (edges []edge) {
	names := r.Perm(side * side)
	for v, name := range names {
		if (v+1)%side != 0 && r.Float64() >= removed {
			edges = append(edges, edge{uint32(name), uint32(names[v+1])})
		}
		if v+side < len(names) && r.Float64() >= removed {
			edges = append(edges, edge{uint32(name), uint32(names[v+side])})
		}
	}
	return edges
}

// cut returns the share of the edges that leave their range of places, for ranges of the given length.
func cut(edges []edge, placeOf []uint32, length uint32) float64 {
	leaving := 0
	for _, e := range edges {
		if placeOf[e[0]]/length != placeOf[e[1]]/length {
			leaving++
		}
	}
	return float64(leaving) / float64(len(edges))
}

func TestRangesOfAGridAreCompactAtEveryScale(t *testing.T) {
	const side = 512
	edges := shuffledGrid(testkit.Rand(1), side, 0.2)
	placeOf := placesOf(t, roomy(t), 2, side*side, edges)
	for length, most := range map[uint32]float64{64: 0.22, 512: 0.08, 4096: 0.03, side * side / 8: 0.01} {
		if got := cut(edges, placeOf, length); got > most {
			t.Errorf("%.4f of the edges leave their range of %d, want at most %v", got, length, most)
		}
	}
}

func TestEachComponentBecomesConsecutive(t *testing.T) {
	const cliques, size, isolated = 300, 10, 50
	names := testkit.Rand(1).Perm(cliques*size + isolated)
	var edges []edge
	for i, v := range names[:cliques*size] {
		for _, u := range names[i/size*size : i] {
			edges = append(edges, edge{uint32(v), uint32(u)})
		}
	}
	placeOf := placesOf(t, roomy(t), 2, len(names), edges)
	if got := cut(edges, placeOf, size); got != 0 {
		t.Errorf("%v of the edges leave the range of their clique", got)
	}
}

func TestTheOrderDependsOnTheEdgesAlone(t *testing.T) {
	const n = 70 * 70
	r := testkit.Rand(2)
	list := func(count int, end func(i int) int) (edges []edge) {
		for i := range count {
			edges = append(edges, edge{uint32(i % n), uint32(end(i))})
		}
		return edges
	}
	for name, edges := range map[string][]edge{
		"no edges": nil,
		"loops":    list(n, func(i int) int { return i }),
		"grid":     shuffledGrid(r, 70, 0.4),
		"star":     list(n, func(int) int { return 77 }),
		"path":     list(n-1, func(i int) int { return i + 1 }),
		"random":   list(3*n, func(int) int { return r.IntN(n) }),
		"hubs":     list(3*n, func(int) int { return r.IntN(1 + r.IntN(1+r.IntN(40))) }),
	} {
		want := placesOf(t, roomy(t), 1, n, edges)
		r.Shuffle(len(edges), func(i, j int) { edges[i], edges[j] = edges[j], edge{edges[i][1], edges[i][0]} })
		if !slices.Equal(placesOf(t, spill.Always(t.TempDir()), 3, n, edges), want) {
			t.Errorf("%s: the order depends on the budget, the workers, or how the edges are listed", name)
		}
	}
	placesOf(t, roomy(t), 2, 0, nil)
}

func TestCancellingIsThrown(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	budget := roomy(t)
	c := locality.Config{Budget: budget, Scratch: budget.NewScratch(), Workers: 1}
	var err error
	func() {
		defer fault.Catch(&err)
		locality.Order(ctx, c, func(func(int, uint32, uint32)) {}, make([]uint32, 5), make([]uint32, 5))
	}()
	if !errors.Is(err, context.Canceled) {
		t.Errorf("got %v, want the cancellation", err)
	}
}
