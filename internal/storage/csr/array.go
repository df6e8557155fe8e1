package csr

import (
	"github.com/pregel-go/pregel/internal/base/fault"
	"github.com/pregel-go/pregel/internal/base/mem"
	"github.com/pregel-go/pregel/internal/base/paging"
	"github.com/pregel-go/pregel/spill"
)

// ArrayPage is the number of entries in a page of an array.
const ArrayPage = 1 << 16

// An Array is one in pages, which may be parts of one slice or lie
// anywhere in a store.
type Array[T any] [][]T

// ArrayOf views a slice as an array.
func ArrayOf[T any](entries []T) (c Array[T]) {
	for lo := 0; lo < len(entries); lo += ArrayPage {
		c = append(c, entries[lo:min(len(entries), lo+ArrayPage)])
	}
	return c
}

// At returns entry i.
func (c Array[T]) At(i uint64) T { return c[i/ArrayPage][i%ArrayPage] }

// flatten copies an array to the heap. It is no method, as each package that sees a graph
// would compile it again.
func flatten[T any](c Array[T]) []T {
	n := 0
	for _, page := range c {
		n += len(page)
	}
	entries := mem.Long[T](n)[:0]
	for _, page := range c {
		entries = append(entries, page...)
	}
	return entries
}

func saveArray[T any](w *spill.Writer, series pageSeries, entries []T) {
	for i, page := range ArrayOf(entries) {
		fault.Check(w.Put(arrayPageNumber(series, i), mem.Bytes(page)))
	}
}

func loadArray[T any](s *paging.Store, series pageSeries, entries int64) (c Array[T]) {
	for i := range int((entries + ArrayPage - 1) / ArrayPage) {
		c = append(c, mem.View[T](s.Next(arrayPageNumber(series, i)).Hold()))
	}
	return c
}
