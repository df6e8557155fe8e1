package build

import (
	"math/bits"

	"github.com/pregel-go/pregel/internal/base/bitset"
	"github.com/pregel-go/pregel/internal/storage/csr"
)

// An origin is the graph whose vertices an input has some of.
type origin struct {
	graph *csr.Graph
	kept  bitset.Set
	order []uint32
}

// Inherit makes the vertices those of another graph that have some ranks, with the names that they have
// there. The ids that are added must be such ranks, so no label is sorted again. Order, unless it is nil, is the new rank of each index.
func (in *Input) Inherit(g *csr.Graph, kept bitset.Set, order []uint32) {
	in.origin = &origin{g, kept, order}
}

// inheritRepeats counts the repeats that the origin has merged, as its edges no longer show them. Whoever needs
// each of the original edges can then refuse the new graph, just as the origin.
func (b *builder) inheritRepeats() {
	if b.in.origin == nil {
		return
	}
	s, old := &b.summary, b.in.origin.graph
	if old.Duplicates == KeepAll || old.Repeats == 0 {
		return
	}
	if s.Repeats == 0 {
		s.Duplicates = old.Duplicates
	}
	if s.Duplicates == old.Duplicates {
		s.Repeats += old.Repeats
		s.Unequal += old.Unequal
	}
}

func (b *builder) rankAsOrigin() ranker {
	names, kept := &b.in.origin.graph.Names, b.in.origin.kept
	before, n := reserve[uint32](b, &b.ranking, len(kept)), 0
	for i, word := range kept {
		before[i], n = uint32(n), n+bits.OnesCount64(word)
	}
	b.setVertices(uint64(n))
	if names.Kind == csr.Labels {
		b.inheritLabels(names, kept)
	} else {
		b.inheritNumbers(names, kept)
	}
	return func(_ int, ids []uint64) {
		for i, id := range ids {
			ids[i] = uint64(before[id/64]) + uint64(bits.OnesCount64(kept[id/64]&bitset.Below(int(id%64))))
		}
	}
}

func (b *builder) inheritLabels(names *csr.Names, kept bitset.Set) {
	var label []byte
	b.summary.Naming.Kind = csr.Labels
	for rank := range kept.All() {
		label = names.Append(label[:0], rank)
		b.summary.Naming.TextBytes += int64(len(label))
		b.numbers.add(uint64(b.summary.Naming.TextBytes))
		b.text.add(label...)
	}
}

func (b *builder) inheritNumbers(names *csr.Names, kept bitset.Set) {
	var span []uint64 // the first and the last
	for rank := range kept.All() {
		span = append(span[:min(len(span), 1)], names.Number(rank))
	}
	switch {
	case span == nil:
		b.summary.Naming = csr.Naming{Kind: csr.Consecutive}
	case span[len(span)-1]-span[0] == uint64(b.summary.Vertices-1):
		b.summary.Naming = csr.Naming{Kind: csr.Consecutive, First: span[0]}
	default:
		b.summary.Naming.Kind = csr.Numbers
		for rank := range kept.All() {
			b.numbers.add(names.Number(rank))
		}
	}
}
