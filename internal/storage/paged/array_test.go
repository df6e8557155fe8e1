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

func TestAscendingNumbersComeBackFromFewBytes(t *testing.T) {
	r := testkit.Rand(1)
	for _, c := range []struct {
		entries   int
		gap       uint64 // the greatest step between two entries
		mostBytes float64
	}{{1, 1, 40}, {paged.ArrayPage + 5, 1, 0.01}, {2 * paged.ArrayPage, 2, 2.1}, {100, 1 << 57, 8.4}} {
		want := []uint64{r.Uint64N(1000)}
		for len(want) < c.entries {
			want = append(want, want[len(want)-1]+1+r.Uint64N(c.gap))
		}
		w := testkit.Closing[*spill.Writer](t)(spill.Create(t.TempDir(), spill.Format{Name: "arrays", Version: 1}))
		resident, bytes := paged.NewAscending(c.entries), 0
		for serial, entries := range paged.ArrayOf(want) {
			resident.Fill(serial, entries)
			page := paged.PackAscending(entries)
			testkit.Check(t, w.Put(paged.ArrayPageNumber(paged.NumberPages, serial), page))
			bytes += len(page)
		}
		testkit.Check(t, w.Commit([]byte("{}")))
		store := opaque.Open((*opaque.Of[paging.Store])(testkit.Closing[*spill.Store](t)(w.Open())))
		stored := paged.LoadAscending(store, paged.NumberPages, int64(c.entries), true)
		for i, entry := range want {
			if stored.At(uint64(i)) != entry || resident.At(uint64(i)) != entry {
				t.Fatalf("%+v: entry %d came back changed", c, i)
			}
		}
		if each := float64(bytes) / float64(c.entries); each > c.mostBytes {
			t.Errorf("%+v: an entry takes %.2f bytes", c, each)
		}
	}
}
