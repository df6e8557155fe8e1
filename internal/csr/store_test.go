package csr

import (
	"slices"
	"testing"

	"github.com/pregel-go/pregel/internal/mem"
)

// Whatever a page holds, it is refused or is a tile whose rows can all be read.
func FuzzDecodeTile(f *testing.F) {
	const first, end, vertices = 64, 67, 100
	page := mem.Bytes(encodeTile(nil, &Tile{First: first, Offsets: []uint32{0, 2, 2, 3}, Targets: []uint32{7, 99, 0}}))
	if _, ok := decodeTile(page, first, end); !ok {
		f.Fatal("a sound page is refused")
	}
	for i := range page {
		flipped := slices.Clone(page)
		flipped[i] ^= 0x81
		f.Add(flipped)
		f.Add(page[:i])
	}
	f.Fuzz(func(t *testing.T, page []byte) {
		tile, ok := decodeTile(page, first, end)
		if !ok {
			return
		}
		arcs := 0
		for v := range uint32(vertices) {
			lo, hi := tile.Span(v)
			if arcs += len(tile.Targets[lo:hi]); hi > lo && (v < first || v >= end) {
				t.Errorf("vertex %d is outside the block", v)
			}
		}
		if arcs != len(tile.Targets) {
			t.Errorf("the rows hold %d of %d arcs", arcs, len(tile.Targets))
		}
	})
}
