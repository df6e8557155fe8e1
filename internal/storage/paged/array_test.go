package paged_test

import (
	"slices"
	"testing"

	"github.com/pregel-go/pregel/internal/base/opaque"
	"github.com/pregel-go/pregel/internal/base/paging"
	"github.com/pregel-go/pregel/internal/storage/paged"
	"github.com/pregel-go/pregel/internal/testing/testkit"
	"github.com/pregel-go/pregel/spill"
)

func TestAnArrayComesBackFromAStore(t *testing.T) {
	for _, n := range []int{0, 1, paged.ArrayPage, 2*paged.ArrayPage + 3} {
		want := make([]uint32, n)
		for i := range want {
			want[i] = uint32(7 * i)
		}
		w := testkit.Closing[*spill.Writer](t)(spill.Create(t.TempDir(), spill.Format{Name: "arrays", Version: 1}))
		paged.SaveArray(w, paged.IndexPages, want)
		paged.SaveArray(w, paged.OrdinalPages, make([]uint32, n))
		testkit.Check(t, w.Commit([]byte("{}")))
		store := opaque.Open((*opaque.Of[paging.Store])(testkit.Closing[*spill.Store](t)(w.Open())))
		got := paged.LoadArray[uint32](store, paged.IndexPages, int64(n))
		if !slices.Equal(paged.Flatten(got), want) || n > 0 && got.At(uint64(n-1)) != want[n-1] {
			t.Errorf("an array of %d entries came back changed", n)
		}
	}
}
