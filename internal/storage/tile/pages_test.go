package tile

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/pregel-go/pregel/internal/base/mem"
	"github.com/pregel-go/pregel/internal/base/paging"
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

// Rows near their own vertex, near a hub and anywhere all read back, whichever form they were packed in.
func TestPackedTilesReadBack(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	forms := map[bool]int{}
	for round := range 300 {
		want := Tile{First: r.Uint32N(1<<31) &^ 63, Offsets: []uint32{0}}
		longest := []int{5, 60}[round%2]
		for row := range uint32(r.IntN(300)) {
			start := len(want.Targets)
			for range r.IntN(longest) {
				choices := []uint32{want.First + row + r.Uint32N(50) - 25, r.Uint32N(100), r.Uint32()}
				want.Targets = append(want.Targets, choices[round%3])
			}
			slices.Sort(want.Targets[start:])
			want.Offsets = append(want.Offsets, uint32(len(want.Targets)))
		}
		var p Packer
		p.Pack(&want)
		pages := Pages{
			Outline: paging.NewPage(mem.Bytes(p.Outline)),
			Packed:  func() *paging.Page { return paging.NewPage(p.Packed) },
		}
		stored, ok := Load(pages, Unit, want.First, want.End())
		if !ok {
			t.Fatalf("round %d: the tile is refused", round)
		}
		forms[stored.short() != nil]++
		checkReadsBack(t, &want, stored)
		if round%6 == 0 && p.size() > 2*len(want.Targets)+2*len(want.Offsets)+64 {
			t.Errorf("%d short rows of %d arcs take %d bytes", want.Rows(), len(want.Targets), p.size())
		}
	}
	if forms[true] < 100 || forms[false] < 100 {
		t.Errorf("%d tiles had the short form, and %d the other", forms[true], forms[false])
	}
}

// checkReadsBack reads a stored tile in every way that a caller can.
func checkReadsBack(t *testing.T, want *Tile, stored Tile) {
	t.Helper()
	same := func(way string, got *Tile, v uint32) {
		t.Helper()
		lo, hi := got.Span(v)
		if wantLo, wantHi := want.Span(v); !slices.Equal(got.Targets[lo:hi], want.Targets[wantLo:wantHi]) {
			t.Fatalf("%s gives vertex %d the row %v", way, v, got.Targets[lo:hi])
		}
	}
	var reader, each Reader
	var buffer []uint32
	unpacked := stored.UnpackInto(make([]uint32, stored.UnpackedSize()), false)
	for v := want.First; v < want.End(); v++ {
		same("UnpackInto", unpacked, v)
		same("Range", &reader.Range([]Tile{stored}, v, v+3, false)[0], v)
		wanted := Selection{First: want.First}
		wanted.Add(v)
		each.Each([]Tile{stored}, &wanted, false, func(got *Tile) { same("Each", got, v) })
		var row []uint32
		stored.Pieces(v, func(piece []uint32) bool {
			row = append(row, piece...)
			return true
		})
		same("Pieces", &Tile{First: v, Offsets: []uint32{0, uint32(len(row))}, Targets: row}, v)
		first, offsets := stored.OffsetsAround(v, &buffer)
		same("OffsetsAround", &Tile{First: first, Offsets: offsets, Targets: want.Targets}, v)
		if got := Degree([]Tile{stored}, v); got != len(row) {
			t.Fatalf("vertex %d has degree %d and %d neighbours", v, got, len(row))
		}
	}
}
