package bitpack

import (
	"math/rand/v2"
	"testing"
)

func TestEveryWidthReadsBack(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for length := range 65 {
		greatest := uint64(1)<<length - 1
		width := Width(greatest)
		numbers := make([]uint64, 100+r.IntN(100))
		for i := range numbers {
			numbers[i] = r.Uint64() & greatest
		}
		packed := Append([]byte{0xff}, numbers, width)[1:]
		if len(packed) != Size(len(numbers), width) || !Valid(uint64(width)) {
			t.Fatalf("%d numbers of %d bits take %d bytes", len(numbers), width, len(packed))
		}
		for i, want := range numbers {
			if got := At(packed, uint64(i), width); got != want {
				t.Fatalf("number %d of %d bits is %#x, not %#x", i, width, got, want)
			}
		}
		if width > 32 {
			continue
		}
		first := r.IntN(len(numbers) + 1)
		out := make([]uint32, len(numbers)-first)
		Unpack(out, packed, first, width)
		for i, got := range out {
			if uint64(got) != numbers[first+i] {
				t.Fatalf("number %d of %d bits unpacks as %#x, not %#x", first+i, width, got, numbers[first+i])
			}
		}
	}
}
