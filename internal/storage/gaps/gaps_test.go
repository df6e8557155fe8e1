package gaps

import (
	"math/rand/v2"
	"slices"
	"testing"
)

type rows struct {
	numbers, offsets []uint32
	packed           []byte
}

// randomRows has rows of every length up to a few groups, and gaps of every width.
func randomRows(r *rand.Rand, count int, base, step uint32, width func() int) rows {
	all := rows{offsets: []uint32{5}}
	for i := range uint32(count) {
		start, number, most := len(all.numbers), base+i*step, uint64(1)<<width()
		for range r.IntN(50) {
			number += uint32(r.Uint64N(most))
			all.numbers = append(all.numbers, number)
		}
		all.packed = Append(all.packed, all.numbers[start:], base+i*step)
		all.offsets = append(all.offsets, uint32(5+len(all.numbers)))
	}
	all.packed = append(all.packed, make([]byte, Padding)...)
	return all
}

func TestBothDecodersGiveBackWhatWasPacked(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for range 300 {
		base, step := r.Uint32(), r.Uint32N(2)
		want := randomRows(r, r.IntN(30), base, step, func() int { return r.IntN(33) })
		for _, decode := range []func([]uint32, []uint32, []byte, uint32, uint32) int{Unpack, unpackPortably} {
			got := make([]uint32, len(want.numbers)+Group)
			size := decode(got, want.offsets, want.packed, base, step)
			if size != len(want.packed)-Padding || !slices.Equal(got[:len(want.numbers)], want.numbers) {
				t.Fatalf("%d of %d bytes gave\n%v\nwant\n%v", size, len(want.packed)-Padding, got, want.numbers)
			}
		}
	}
}

// The bytes are part of the store format.
func TestTheLayoutOfARow(t *testing.T) {
	got := Append(nil, []uint32{11, 13, 16, 16, 17, 18, 19, 20, 300}, 10)
	if want := []byte{2, 0b00_11_10_01, 0b01_01_01_01, 9, 280 & 0xff, 1}; !slices.Equal(got, want) {
		t.Errorf("got %08b, want %08b", got, want)
	}
}

// Whatever the bytes, the decoders agree and stay inside their slices.
func FuzzUnpack(f *testing.F) {
	sound := randomRows(rand.New(rand.NewPCG(3, 4)), 3, 0, 1, func() int { return 20 })
	f.Add(sound.packed, uint8(sound.offsets[1]-5), uint8(sound.offsets[2]-5), uint8(200))
	f.Add(slices.Repeat([]byte{32}, 100), uint8(9), uint8(40), uint8(48))
	f.Add(slices.Repeat([]byte{27}, 100), uint8(9), uint8(3), uint8(12))
	f.Fuzz(func(t *testing.T, packed []byte, middle, end, room uint8) {
		offsets := []uint32{0, uint32(middle), uint32(end)}
		got, want := make([]uint32, int(room)+Group), make([]uint32, room)
		size, wantSize := Unpack(got[:room], offsets, packed, 7, 1), unpackPortably(want, offsets, packed, 7, 1)
		if size != wantSize || size >= 0 && !slices.Equal(got[:end], want[:end]) || slices.Max(got[room:]) > 0 {
			t.Errorf("%d bytes gave %v, and portably %d gave %v", size, got, wantSize, want)
		}
	})
}

func BenchmarkUnpack(b *testing.B) {
	all := randomRows(rand.New(rand.NewPCG(1, 2)), 2000, 0, 0, func() int { return 20 })
	out := make([]uint32, len(all.numbers)+Group)
	type decoder func(out, offsets []uint32, packed []byte, base, step uint32) int
	for name, decode := range map[string]decoder{"best": Unpack, "portable": unpackPortably} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				decode(out, all.offsets, all.packed, 0, 0)
			}
			b.ReportMetric(float64(b.Elapsed())/float64(b.N*len(all.numbers)), "ns/number")
		})
	}
}
