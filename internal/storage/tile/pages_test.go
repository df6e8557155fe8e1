package tile

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/pregel-go/pregel/internal/base/mem"
	"github.com/pregel-go/pregel/internal/storage/gaps"
)

// Whatever a page holds, it is refused or is a tile whose rows can all be read.
func FuzzDecodeTile(f *testing.F) {
	const first, end, vertices = 64, 67, 100
	page := mem.Bytes(Encode(nil, &Tile{First: first, Offsets: []uint32{0, 2, 2, 3}, Targets: []uint32{7, 99, 0}}))
	if _, ok := Decode(page, first, end); !ok {
		f.Fatal("a sound page is refused")
	}
	for i := range page {
		flipped := slices.Clone(page)
		flipped[i] ^= 0x81
		f.Add(flipped)
		f.Add(page[:i])
	}
	f.Fuzz(func(t *testing.T, page []byte) {
		tile, ok := Decode(page, first, end)
		if !ok {
			return
		}
		arcs := 0
		for v := range uint32(vertices) {
			lo, hi := tile.Span(v)
			arcs += len(tile.Targets[lo:hi])
			if hi > lo && (v < first || v >= end) {
				t.Errorf("vertex %d is outside the block", v)
			}
		}
		if arcs != len(tile.Targets) {
			t.Errorf("the rows hold %d of %d arcs", arcs, len(tile.Targets))
		}
	})
}

// Rows near their own vertex, near a hub and anywhere all unpack to what was packed.
func TestPackedTilesUnpack(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for round := range 300 {
		tile := Tile{First: r.Uint32N(1 << 31), Offsets: []uint32{0}}
		for row := range uint32(r.IntN(40)) {
			start := len(tile.Targets)
			for range r.IntN(20) {
				choices := []uint32{tile.First + row + r.Uint32N(50) - 25, r.Uint32N(100), r.Uint32()}
				tile.Targets = append(tile.Targets, choices[round%3])
			}
			slices.Sort(tile.Targets[start:])
			tile.Offsets = append(tile.Offsets, uint32(len(tile.Targets)))
		}
		var p Packer
		p.Pack(&tile)
		outline, rest, ok := decodeOutline(mem.Bytes(p.Outline), tile.First, tile.End())
		got := make([]uint32, len(tile.Targets)+gaps.Group)
		unpack(got, outline.Offsets, p.Packed, rest[len(rest)-2], rest[len(rest)-1])
		if !ok || !slices.Equal(got[:len(tile.Targets)], tile.Targets) {
			t.Fatalf("%v became %v", tile.Targets, got)
		}
		if round%3 == 0 && len(p.Packed) > len(tile.Targets)+7*len(tile.Offsets)+gaps.Padding {
			t.Errorf("%d arcs to near vertices take %d bytes", len(tile.Targets), len(p.Packed))
		}
	}
}
