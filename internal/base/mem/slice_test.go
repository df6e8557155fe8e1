package mem_test

import (
	"math/rand/v2"
	"runtime"
	"slices"
	"strconv"
	"testing"

	"github.com/pregel-go/pregel/internal/base/mem"
)

func TestASliceDoesWhatATypedOneDoes(t *testing.T) {
	mirror(t, func(i int) [3]byte { return [3]byte{byte(i), 1, byte(i >> 8)} })
	mirror(t, func(int) struct{} { return struct{}{} })
	mirror(t, strconv.Itoa)
}

func mirror[T comparable](t *testing.T, value func(int) T) {
	t.Helper()
	r, want, got := rand.New(rand.NewPCG(1, 2)), []T(nil), mem.TypeFor[T]().Empty()
	for step := range 1000 {
		lo := r.IntN(len(want) + 1)
		hi := lo + r.IntN(len(want)-lo+1)
		switch r.IntN(8) {
		case 0:
			want, got = want[lo:hi:hi], got.Range(lo, hi)
		case 1:
			clear(want[lo:hi])
			got.Range(lo, hi).Clear()
		case 2:
			copy(want[lo:], want[:hi])
			got.From(lo).Copy(got.Head(hi))
		case 3:
			copy(want[lo:hi], slices.Repeat([]T{value(step)}, hi-lo))
			got.Range(lo, hi).Fill(mem.SliceOf([]T{value(step)}))
		default:
			want, got = append(want, value(step), value(-step)), got.Append(mem.SliceOf([]T{value(step), value(-step)}))
		}
		if step%100 == 0 {
			runtime.GC() // which must find what only the Slice points to
		}
		if !slices.Equal(mem.Typed[T](got), want) ||
			len(want) > 0 && got.Index(len(want)-1).Interface() != any(want[len(want)-1]) {
			t.Fatalf("step %d: got %v, want %v", step, mem.Typed[T](got), want)
		}
	}
}

func TestASliceChecksItsBounds(t *testing.T) {
	s := mem.SliceOf(make([]uint64, 2, 3))
	for i, misuse := range []func(){
		func() { s.Head(4) }, func() { s.From(3) }, func() { s.Range(2, 1) },
		func() { s.Index(2) }, func() { s.FieldFromEnd(4).At(2) },
	} {
		func() {
			defer func() {
				if recover() == nil {
					t.Errorf("misuse %d did not panic", i)
				}
			}()
			misuse()
		}()
	}
}
