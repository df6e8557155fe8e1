package tile_test

import (
	"slices"
	"testing"

	"github.com/pregel-go/pregel/internal/base/bitset"
	"github.com/pregel-go/pregel/internal/storage/shuffle"
	"github.com/pregel-go/pregel/internal/storage/tile"
)

func TestBlocksAreWholeWordsAndSpreadTheHubs(t *testing.T) {
	for _, n := range []int{0, 1, 64, 65, 5000, 300_001} {
		const hubs = 128
		l := tile.NewLayout(n, func(v uint32) int64 {
			if v < hubs {
				return 2000
			}
			return 1
		})
		if int(l.Starts[l.Blocks()]) != n || l.Largest() > tile.MaxBlock {
			t.Fatalf("%d vertices are cut at %v", n, l.Starts)
		}
		for b := range l.Blocks() {
			first, last := l.Starts[b], l.Starts[b+1]-1
			if first%64 != 0 || l.Block(first) != b || l.Block(last) != b || first < hubs && l.Size(b) > 64 {
				t.Fatalf("block %d of %d vertices goes from %d to %d", b, n, first, last)
			}
		}
	}
}

func TestWeightsFitTheirKindExactly(t *testing.T) {
	kinds := map[float64]tile.WeightKind{
		1: tile.Unit, 0: tile.Uint8, 255: tile.Uint8, 256: tile.Uint16, 65535: tile.Uint16,
		65536: tile.Float32, -1: tile.Float32, 0.5: tile.Float32, 0.1: tile.Float64, 1<<24 + 1: tile.Float64,
	}
	for weight, narrowest := range kinds {
		if got := tile.KindOf(weight); got != narrowest {
			t.Errorf("KindOf(%v) = %d, want %d", weight, got, narrowest)
		}
		for kind := narrowest; kind <= tile.Float64; kind++ {
			w := tile.Weights{Kind: kind, Raw: make([]byte, 3*kind.Size())}
			w.Encode(1, []float64{weight, 1})
			var got [2]float64
			w.Decode(got[:], 1)
			if got != [2]float64{weight, 1} || w.At(1) != weight {
				t.Errorf("%v came back from kind %d as %v and %v", weight, kind, got[0], w.At(1))
			}
		}
	}
}

func TestALongRowContinuesInTheNextTile(t *testing.T) {
	layout := tile.LayoutOf([]uint32{0, 64, 100})
	var want, got []shuffle.Record[float64]
	for _, v := range []uint32{65, 70, 99} {
		for u := range v {
			want = append(want, shuffle.Record[float64]{To: v, From: u, Value: float64(u + v)})
		}
	}
	const pageSize, arcsInATile = 128, 48
	end := uint32(0)
	tiler := tile.NewPageTiler(&layout, pageSize, tile.Uint8, func(block int, part *tile.Tile) {
		if block != 1 || part.ArcCount() > arcsInATile {
			t.Errorf("a tile of block %d has %d arcs", block, part.ArcCount())
		}
		end = part.End()
		for v := part.First; v < end; v++ {
			for at, hi := part.Span(v); at < hi; at++ {
				got = append(got, shuffle.Record[float64]{To: v, From: part.Targets[at], Value: part.Weights.At(at)})
			}
		}
	})
	tiler.Begin(1)
	tile.AddArcs(tiler, want)
	tiler.End()
	if !slices.Equal(got, want) || end != 100 {
		t.Errorf("the tiles end at vertex %d and hold %v", end, got)
	}
}

func TestASelectionOfAllButSome(t *testing.T) {
	layout := tile.LayoutOf([]uint32{0, 64, 134})
	except := bitset.New(134)
	except.AddRange(65, 133)
	var s tile.Selection
	if !s.AllBut(&layout, 1, except) || !slices.Equal(slices.Collect(s.Rows()), []uint32{0, 69}) || s.Count() != 2 {
		t.Errorf("got the rows %v, want the first and the last", slices.Collect(s.Rows()))
	}
	except.AddRange(64, 134)
	if s.AllBut(&layout, 1, except) {
		t.Error("a block whose vertices are all excepted has some")
	}
}
