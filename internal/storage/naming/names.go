// Package naming holds the names of a graph's vertices, and translates between names, ordinals and indices.
package naming

import (
	"bytes"
	"sort"
	"strconv"

	"github.com/pregel-go/pregel/internal/storage/paged"
)

// A Kind is how a graph's file named its vertices.
type Kind string

// The kinds of names. The strings are part of the store format.
const (
	Consecutive Kind = "consecutive" // numbers without a gap
	Numbers     Kind = "numbers"
	Labels      Kind = "labels"
)

// A Scheme describes the names of a graph. Its JSON form is part of the store format.
type Scheme struct {
	Kind      Kind   `json:"kind"`
	First     uint64 `json:"first,string"` // the least name, if the names are consecutive
	TextBytes int64  `json:"text_bytes"`   // the total length of the names, if they are labels
}

// Names translates between three ways to identify a vertex. Its name is what its file called it, its ordinal is its
// place among the sorted names, and its index is its place in the engine's order.
//
// The vertices that a run adds come after all others in each order. Their numbers continue from the greatest name, and
// their labels are +1, +2 and so on.
type Names struct {
	Scheme
	Count     int
	Numbers   paged.Ascending     // by ordinal: the numeric name, or the end of the label in the text
	OrdinalOf paged.Array[uint32] // the ordinal of each index; nil if the two are always equal
	IndexOf   paged.Array[uint32] // the index of each ordinal; nil if the two are always equal
	text      text
}

// Ordinal returns the ordinal of the vertex that has an index.
func (n *Names) Ordinal(index uint32) uint32 {
	if n.OrdinalOf == nil || int(index) >= n.Count {
		return index
	}
	return n.OrdinalOf.At(uint64(index))
}

// Index returns the index of the vertex that has an ordinal.
func (n *Names) Index(ordinal uint32) uint32 {
	if n.IndexOf == nil || int(ordinal) >= n.Count {
		return ordinal
	}
	return n.IndexOf.At(uint64(ordinal))
}

// Number returns the name of the vertex that has an ordinal. The names must not be labels.
func (n *Names) Number(ordinal uint32) uint64 {
	if n.Kind == Consecutive {
		return n.First + uint64(ordinal)
	}
	last := min(uint64(ordinal), uint64(n.Count-1))
	return n.Numbers.At(last) + uint64(ordinal) - last
}

// Append appends to b the name of the vertex that has an ordinal.
func (n *Names) Append(b []byte, ordinal uint32) []byte {
	if n.Kind != Labels {
		return strconv.AppendUint(b, n.Number(ordinal), 10)
	}
	if int(ordinal) >= n.Count {
		return strconv.AppendInt(append(b, '+'), int64(ordinal)-int64(n.Count)+1, 10)
	}
	start, end := n.span(ordinal)
	return n.text.append(b, start, end)
}

// span returns where a vertex's label lies in the text. A vertex that a run has added gets an empty span at the end.
func (n *Names) span(ordinal uint32) (start, end uint64) {
	if int(ordinal) >= n.Count {
		return uint64(n.TextBytes), uint64(n.TextBytes)
	}
	if ordinal > 0 {
		start = n.Numbers.At(uint64(ordinal - 1))
	}
	return start, n.Numbers.At(uint64(ordinal))
}

// Find returns the ordinal of the vertex that has a name.
func (n *Names) Find(name string) (ordinal uint32, found bool) {
	if n.Kind != Labels {
		number, err := strconv.ParseUint(name, 10, 64)
		ordinal, found = n.FindNumber(number)
		return ordinal, found && err == nil
	}
	var label []byte
	want := []byte(name)
	i, found := sort.Find(n.Count, func(i int) int {
		label = n.Append(label[:0], uint32(i))
		return bytes.Compare(want, label)
	})
	return uint32(i), found
}

// FindNumber returns the ordinal of the vertex that has a numeric name. The names must not be labels.
func (n *Names) FindNumber(number uint64) (ordinal uint32, found bool) {
	if n.Kind == Consecutive {
		return uint32(number - n.First), number-n.First < uint64(n.Count)
	}
	i := sort.Search(n.Count, func(i int) bool { return n.Numbers.At(uint64(i)) >= number })
	return uint32(i), i < n.Count && n.Numbers.At(uint64(i)) == number
}
