package csr_test

import (
	"slices"
	"testing"

	"github.com/pregel-go/pregel/internal/base/opaque"
	"github.com/pregel-go/pregel/internal/storage/csr"
	"github.com/pregel-go/pregel/internal/storage/naming"
	"github.com/pregel-go/pregel/internal/storage/shuffle"
	"github.com/pregel-go/pregel/internal/storage/tile"
	"github.com/pregel-go/pregel/internal/testing/testkit"
	"github.com/pregel-go/pregel/spill"
)

const vertices = 200

// The directions, as a Cursor takes them.
const outward, inward, bothWays = 1, 2, 3

// An arc leads from the vertex To to its neighbour From.
type arc = shuffle.Record[float64]

// A model is the rows of a directed graph, by side and by vertex.
type model [2][vertices][]arc

// randomModel returns a graph in which vertex 0 is a hub, whose row is long under the budget of tests.
func randomModel(seed int) *model {
	r, m := testkit.Rand(seed), new(model)
	for v := range uint32(vertices) {
		for u := range uint32(vertices) {
			copies := r.IntN(40) / 39
			if v == 0 {
				copies = 3
			}
			for i := range copies {
				weight := float64((u+v)%200 + uint32(i))
				m[csr.Out][v] = append(m[csr.Out][v], arc{To: v, From: u, Value: weight})
				m[csr.In][u] = append(m[csr.In][u], arc{To: u, From: v, Value: weight})
			}
		}
	}
	return m
}

func (m *model) neighbors(side csr.Side, v uint32) (row []uint32) {
	for _, a := range m[side][v] {
		row = append(row, a.From)
	}
	return row
}

// assemble makes the model's graph, in memory or in a store of tiny pages.
func (m *model) assemble(t *testing.T, stored bool) *csr.Graph {
	t.Helper()
	budget := spill.Always(t.TempDir())
	var store *spill.Writer
	if stored {
		store = testkit.Closing[*spill.Writer](t)(budget.CreateTemporary(csr.Format))
	}
	layout := tile.NewLayout(vertices, func(v uint32) int64 { return int64(len(m[csr.Out][v])) })
	a := csr.NewAssembler(csr.Summary{
		Vertices: vertices, Arcs: int64(len(slices.Concat(m[csr.Out][:]...))), Blocks: layout.Blocks(),
		Directed: true, MaxDegree: int64(len(m[csr.Out][0]) + len(m[csr.In][0])),
		Naming: naming.Scheme{Kind: naming.Consecutive}, Weights: csr.WeightStats{Kind: csr.Uint8},
	}, layout, budget, store)
	for side := range csr.Side(a.Sides()) {
		blocks, counts := make([][]arc, layout.Blocks()), make([]uint64, layout.Blocks())
		for b := range blocks {
			blocks[b] = slices.Concat(m[side][layout.Starts[b]:layout.Starts[b+1]]...)
			counts[b] = uint64(len(blocks[b]))
		}
		tiler := a.AddSide(side, counts)()
		for b, arcs := range blocks {
			tiler.Begin(b)
			csr.AddArcs(tiler, arcs)
			tiler.End()
		}
	}
	return testkit.Closing[*csr.Graph](t)(opaque.Open(a.Finish()), nil)
}

func inMemoryAndStored(t *testing.T, test func(t *testing.T, m *model, g *csr.Graph)) {
	for seed, name := range []string{"in memory", "stored"} {
		t.Run(name, func(t *testing.T) {
			m := randomModel(seed)
			test(t, m, m.assemble(t, name == "stored"))
		})
	}
}

// rowIn returns the arcs that v has in some readable tiles.
func rowIn(v uint32, tiles []csr.Tile) (row []arc) {
	for u, weight := range csr.Arcs[uint32](func() (uint32, []csr.Tile, []csr.Tile) { return v, tiles, nil }) {
		row = append(row, arc{To: v, From: u, Value: weight})
	}
	return row
}

func TestACursorReadsRowsInAnyOrder(t *testing.T) {
	inMemoryAndStored(t, func(t *testing.T, m *model, g *csr.Graph) {
		shuffled := testkit.Rand(1).Perm(vertices)
		c := csr.NewCursor(g)
		for _, i := range slices.Concat(slices.Sorted(slices.Values(shuffled)), shuffled) {
			v := uint32(i)
			out, in := m.neighbors(csr.Out, v), m.neighbors(csr.In, v)
			for direction, want := range [][]uint32{outward: out, inward: in, bothWays: slices.Concat(out, in)} {
				if direction == 0 {
					continue
				}
				got := c.Neighbors(v, uint8(direction))
				if !slices.Equal(got, want) || c.Degree(v, uint8(direction)) != len(want) {
					t.Fatalf("vertex %d has %v in direction %d, want %v", v, got, direction, want)
				}
			}
			if got := rowIn(v, c.Tiles(csr.In, v, true)); !slices.Equal(got, m[csr.In][v]) {
				t.Fatalf("vertex %d has the in-arcs %v, want %v", v, got, m[csr.In][v])
			}
		}
	})
}

func TestSingleRowsAndTheirPlaces(t *testing.T) {
	inMemoryAndStored(t, func(t *testing.T, m *model, g *csr.Graph) {
		testkit.Check(t, g.Check(t.Context()))
		for side := range g.SidesOf(bothWays) {
			place := uint64(0)
			for v := range uint32(vertices) {
				if got := rowIn(v, g.Rows(side).Row(&g.Layout, v, true)); !slices.Equal(got, m[side][v]) {
					t.Fatalf("vertex %d has %v on side %d, want %v", v, got, side, m[side][v])
				}
				if got := g.FirstArc(side, v); got != place {
					t.Fatalf("the arcs of vertex %d start at %d on side %d, want %d", v, got, side, place)
				}
				place += uint64(len(m[side][v]))
			}
		}
		if long := g.LongNeighbors(0, outward) != nil; long != g.Stored() || g.LongNeighbors(9, outward) != nil {
			t.Error("only the row of the hub in a store must be long")
		}
	})
}

func TestADraftLeavesTheOriginalAlone(t *testing.T) {
	inMemoryAndStored(t, func(t *testing.T, m *model, g *csr.Graph) {
		scratch := testkit.Closing[*spill.Scratch](t)(g.Budget.NewScratch(), nil)
		for _, allowance := range []int64{0, 1 << 20} {
			d := csr.NewDraft(g, 100, g.Budget, scratch)
			d.Allowance = allowance
			edited := []arc{{To: 70, From: vertices + 99, Value: 0.1}}
			d.NewRewriter().Rewrite(csr.Out, 1, csr.Float64, func(tiler *csr.Tiler) { csr.AddArcs(tiler, edited) })
			d.Recount()
			if want := g.Arcs - int64(g.Rows(csr.Out).Arcs[1]) + 1; d.Arcs != want {
				t.Errorf("the draft has %d arcs, want %d", d.Arcs, want)
			}
			draft, original := csr.NewCursor(&d.Graph), csr.NewCursor(g)
			for v, want := range map[uint32][]arc{5: m[csr.Out][5], 70: edited, 71: nil, vertices + 99: nil} {
				if got := rowIn(v, draft.Tiles(csr.Out, v, true)); !slices.Equal(got, want) {
					t.Errorf("vertex %d of the draft has %v, want %v", v, got, want)
				}
			}
			if got := original.Neighbors(70, outward); !slices.Equal(got, m.neighbors(csr.Out, 70)) {
				t.Errorf("the original's row has become %v", got)
			}
		}
	})
}

func TestLightHoldsTheWantedArcsBelowItsLimit(t *testing.T) {
	const limit = 60
	inMemoryAndStored(t, func(t *testing.T, m *model, g *csr.Graph) {
		light := csr.NewLight(g, limit, testkit.Closing[*spill.Scratch](t)(g.Budget.NewScratch(), nil), 1)
		reader := csr.NewStreamReader()
		reader.Each(g.Rows(csr.Out).Tiles(0), nil, true, func(part *csr.Tile) { light.Add(0, 0, part) })
		light.Finish()
		for v := range g.Layout.Starts[1] {
			var wanted csr.Selection
			wanted.Add(v)
			var got []arc
			light.Each(0, 0, &wanted, func(part *csr.Tile) { got = append(got, rowIn(v, []csr.Tile{*part})...) })
			want := slices.DeleteFunc(slices.Clone(m[csr.Out][v]), func(a arc) bool { return a.Value >= limit })
			if !slices.Equal(got, want) {
				t.Fatalf("vertex %d has the light arcs %v, want %v", v, got, want)
			}
		}
	})
}

func TestAClosedStoreStaysReadableWhileItIsInUse(t *testing.T) {
	m := randomModel(1)
	g := m.assemble(t, true)
	release, err := g.Use()
	testkit.Check(t, err)
	testkit.Check(t, g.Close())
	if got := rowIn(3, g.Rows(csr.In).Row(&g.Layout, 3, true)); !slices.Equal(got, m[csr.In][3]) {
		t.Errorf("got the row %v, want %v", got, m[csr.In][3])
	}
	release()
	_, err = g.Use()
	testkit.Fails(t, err, "used after being closed")
}
