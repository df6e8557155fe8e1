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

// Append appends entries lo up to hi to out.
func (c Column[T]) Append(out []T, lo, hi uint64) []T {
	for lo < hi {
		page := c[lo/ColumnPage][lo%ColumnPage:]
		part := page[:min(uint64(len(page)), hi-lo)]
		out, lo = append(out, part...), lo+uint64(len(part))
	}
	return out
}

func (c Column[T]) len() uint64 {
	if len(c) == 0 {
		return 0
	}
	return uint64(len(c)-1)*ColumnPage + uint64(len(c[len(c)-1]))
}

// flatten copies the column to the heap.
func (c Column[T]) flatten() []T { return c.Append(mem.Long[T](int(c.len()))[:0], 0, c.len()) }

func (c Column[T]) save(w *spill.Writer, series pageSeries) {
	for i, page := range c {
		fault.Check(w.Put(columnPageNumber(series, i), mem.Bytes(page)))
	}
}

func loadColumn[T any](s *paging.Store, series pageSeries, entries int64) (c Column[T]) {
	for i := range int((entries + ColumnPage - 1) / ColumnPage) {
		c = append(c, mem.View[T](s.Next(columnPageNumber(series, i)).Hold()))
	}
	return c
}
