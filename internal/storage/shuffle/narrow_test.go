package shuffle

import (
	"math/rand/v2"
	"slices"
	"testing"
)

func TestNarrowedColumnsWidenToWhatTheyWere(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for range 2000 {
		stride, records, size := 1+r.IntN(8), 1+r.IntN(50), 4
		words := make([]uint32, stride*records)
		for column := range stride {
			bits := r.IntN(33)
			constant, varying := r.Uint32(), uint32((uint64(1)<<bits-1)<<r.IntN(33-bits))
			for i := column; i < len(words); i += stride {
				words[i] = constant ^ r.Uint32()&varying
			}
			size += columnHeader + (bits+7)/8*records
		}
		narrowed, got := narrow([]byte("head"), words, stride)[4:], make([]uint32, len(words))
		widen(got, stride, narrowed)
		if !slices.Equal(got, words) || len(narrowed) > size {
			t.Fatalf("%x became %x, through %d bytes where %d suffice", words, got, len(narrowed), size)
		}
	}
}
