package csr

import (
	"bytes"
	"sort"
	"strconv"
)

// A NameKind is how a graph's file named its vertices.
type NameKind string

// The kinds of names. The strings are part of the store format.
const (
	Consecutive NameKind = "consecutive" // numbers without a gap
	Numbers     NameKind = "numbers"
	Labels      NameKind = "labels"
)

// Naming describes a graph's names.
type Naming struct {
	Kind      NameKind `json:"kind"`
	First     uint64   `json:"first,string"` // of consecutive names
	TextBytes int64    `json:"text_bytes"`   // of labels
}

// Names translates between three ways of telling a vertex: its name in the
// file; its rank, which is its place among the sorted names; and its index,
// which is its place in the engine's order. The vertices that a run adds come
// after all others in each: their numbers count on, and their labels are +1, +2...
type Names struct {
	Naming
	Count   int
	Numbers Array[uint64] // by rank: the name, or where its label ends in text
	OrdinalOf  Array[uint32] // by index; empty if index equals rank
	IndexOf Array[uint32] // by rank; likewise
	text    text
}

// Ordinal returns the rank of a vertex.
func (n *Names) Ordinal(index uint32) uint32 {
	if n.OrdinalOf == nil || int(index) >= n.Count {
		return index
	}
	return n.OrdinalOf.At(uint64(index))
}

// Index returns the vertex of a rank.
func (n *Names) Index(rank uint32) uint32 {
	if n.IndexOf == nil || int(rank) >= n.Count {
		return rank
	}
	return n.IndexOf.At(uint64(rank))
}

// Number returns the name of a rank, in a graph without labels.
func (n *Names) Number(rank uint32) uint64 {
	if n.Kind == Consecutive {
		return n.First + uint64(rank)
	}
	last := min(uint64(rank), uint64(n.Count-1))
	return n.Numbers.At(last) + uint64(rank) - last
}

// Append appends the name of a rank to b.
func (n *Names) Append(b []byte, rank uint32) []byte {
	if n.Kind != Labels {
		return strconv.AppendUint(b, n.Number(rank), 10)
	}
	if int(rank) >= n.Count {
		return strconv.AppendInt(append(b, '+'), int64(rank)-int64(n.Count)+1, 10)
	}
	start, end := n.span(rank)
	return n.text.append(b, start, end)
}

// span returns where the label of a rank lies in the text. One that a run has added is at the end.
func (n *Names) span(rank uint32) (start, end uint64) {
	if int(rank) >= n.Count {
		return uint64(n.TextBytes), uint64(n.TextBytes)
	}
	if rank > 0 {
		start = n.Numbers.At(uint64(rank - 1))
	}
	return start, n.Numbers.At(uint64(rank))
}

// Find returns the rank of a name.
func (n *Names) Find(name string) (rank uint32, found bool) {
	if n.Kind != Labels {
		number, err := strconv.ParseUint(name, 10, 64)
		rank, found = n.FindNumber(number)
		return rank, found && err == nil
	}
	var label []byte
	want := []byte(name)
	i, found := sort.Find(n.Count, func(i int) int {
		label = n.Append(label[:0], uint32(i))
		return bytes.Compare(want, label)
	})
	return uint32(i), found
}

// FindNumber is Find for a graph without labels.
func (n *Names) FindNumber(number uint64) (rank uint32, found bool) {
	if n.Kind == Consecutive {
		return uint32(number - n.First), number-n.First < uint64(n.Count)
	}
	i := sort.Search(n.Count, func(i int) bool { return n.Numbers.At(uint64(i)) >= number })
	return uint32(i), i < n.Count && n.Numbers.At(uint64(i)) == number
}
