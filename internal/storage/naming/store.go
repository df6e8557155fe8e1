package naming

import (
	"github.com/pregel-go/pregel/internal/base/fault"
	"github.com/pregel-go/pregel/internal/base/mem"
	"github.com/pregel-go/pregel/internal/base/paging"
	"github.com/pregel-go/pregel/internal/storage/paged"
	"github.com/pregel-go/pregel/spill"
)

// packedVersion is the first version of the store format in which the numbers are packed.
const packedVersion = 3

// Load returns the names of a stored graph of count vertices. They are valid until the store is closed. Damage is
// thrown as a fault.
func Load(s *paging.Store, scheme Scheme, count int, reordered bool) Names {
	n := Names{Scheme: scheme, Count: count, text: loadText(s, scheme.TextBytes)}
	if scheme.Kind != Consecutive {
		n.Numbers = paged.LoadAscending(s, paged.NumberPages, int64(count), s.Version >= packedVersion)
	}
	if reordered {
		n.OrdinalOf = paged.LoadArray[uint32](s, paged.OrdinalPages, int64(count))
		n.IndexOf = paged.LoadArray[uint32](s, paged.IndexPages, int64(count))
	}
	return n
}

// TextPages returns the pages that hold the text of the labels, or nil if the names are not in a store.
func (n *Names) TextPages() []*paging.Page { return n.text.pages }

// A Writer takes the names of a graph that is being built, page by page. Failures are thrown as faults.
type Writer struct {
	names *Names
	store *spill.Writer
}

// NewWriter returns a Writer that writes to store, or that fills in names if store is nil. The Scheme and the Count
// of names must be set.
func NewWriter(names *Names, store *spill.Writer) Writer { return Writer{names, store} }

// AddNumbers copies the next page of [Names.Numbers].
func (w Writer) AddNumbers(serial int, page []uint64) {
	if w.store != nil {
		fault.Check(w.store.Put(paged.ArrayPageNumber(paged.NumberPages, serial), paged.PackAscending(page)))
		return
	}
	if serial == 0 {
		w.names.Numbers = paged.NewAscending(w.names.Count)
	}
	w.names.Numbers.Fill(serial, page)
}

// AddText copies the next page of the text of the labels.
func (w Writer) AddText(serial int, page []byte) {
	if w.store != nil {
		fault.Check(w.store.Put(paged.ArrayPageNumber(paged.TextPages, serial), page))
		return
	}
	if serial == 0 {
		w.names.text.resident = mem.Long[byte](int(w.names.TextBytes))
	}
	copy(w.names.text.resident[serial*paged.ArrayPage:], page)
}

// SetOrder copies [Names.OrdinalOf] and [Names.IndexOf]. Both are nil if each vertex's index is its ordinal.
func (w Writer) SetOrder(ordinalOf, indexOf []uint32) {
	if w.store != nil {
		paged.SaveArray(w.store, paged.OrdinalPages, ordinalOf)
		paged.SaveArray(w.store, paged.IndexPages, indexOf)
		return
	}
	w.names.OrdinalOf = paged.ArrayOf(paged.Flatten(paged.ArrayOf(ordinalOf)))
	w.names.IndexOf = paged.ArrayOf(paged.Flatten(paged.ArrayOf(indexOf)))
}
