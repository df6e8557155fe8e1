package csr

import (
	"github.com/pregel-go/pregel/internal/base/fault"
	"github.com/pregel-go/pregel/internal/base/mem"
	"github.com/pregel-go/pregel/internal/base/paging"
	"github.com/pregel-go/pregel/spill"
)

// ColumnPage is the number of entries in a page of a column.
const ColumnPage = 1 << 16

// A Column is an array in pages, which may be parts of one slice or lie
// anywhere in a store.
type Column[T any] [][]T

// ColumnOf views a slice as a column.
func ColumnOf[T any](entries []T) (c Column[T]) {
	for lo := 0; lo < len(entries); lo += ColumnPage {
		c = append(c, entries[lo:min(len(entries), lo+ColumnPage)])
	}
	return c
}

// At returns entry i.
func (c Column[T]) At(i uint64) T { return c[i/ColumnPage][i%ColumnPage] }

// flatten copies a column to the heap. It is no method, as each package that sees a graph
// would compile it again.
func flatten[T any](c Column[T]) []T {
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

func saveColumn[T any](w *spill.Writer, series pageSeries, entries []T) {
	for i, page := range ColumnOf(entries) {
		fault.Check(w.Put(columnPageNumber(series, i), mem.Bytes(page)))
	}
}

func loadColumn[T any](s *paging.Store, series pageSeries, entries int64) (c Column[T]) {
	for i := range int((entries + ColumnPage - 1) / ColumnPage) {
		c = append(c, mem.View[T](s.Next(columnPageNumber(series, i)).Hold()))
	}
	return c
}
