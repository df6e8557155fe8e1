package paged

import (
	"github.com/pregel-go/pregel/internal/base/fault"
	"github.com/pregel-go/pregel/internal/base/mem"
	"github.com/pregel-go/pregel/internal/base/paging"
	"github.com/pregel-go/pregel/spill"
)

// ArrayPage is the number of entries in each page of an [Array] but the last.
const ArrayPage = 1 << 16

// An Array is a read-only array that is cut into pages. The pages may be parts of one slice, or may lie anywhere in a
// store.
type Array[T any] [][]T

// ArrayOf returns an Array whose pages share the memory of a slice.
func ArrayOf[T any](entries []T) (c Array[T]) {
	for lo := 0; lo < len(entries); lo += ArrayPage {
		c = append(c, entries[lo:min(len(entries), lo+ArrayPage)])
	}
	return c
}

// At returns entry i.
func (c Array[T]) At(i uint64) T { return c[i/ArrayPage][i%ArrayPage] }

// Flatten copies an array into one slice on the heap. It is not a method, because each package that sees a graph
// would compile a method again.
func Flatten[T any](c Array[T]) []T {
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

// SaveArray writes entries to a store as the pages of a series. It throws a failure as a fault.
func SaveArray[T any](w *spill.Writer, series Series, entries []T) {
	for i, page := range ArrayOf(entries) {
		fault.Check(w.Put(ArrayPageNumber(series, i), mem.Bytes(page)))
	}
}

// LoadArray checks the pages of a series that hold the given number of entries, and returns them without copying. The
// array is valid until the store is closed.
func LoadArray[T any](s *paging.Store, series Series, entries int64) (c Array[T]) {
	for i := range int((entries + ArrayPage - 1) / ArrayPage) {
		c = append(c, mem.View[T](s.Next(ArrayPageNumber(series, i)).Hold()))
	}
	return c
}
