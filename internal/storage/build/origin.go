package build

import (
	"math/bits"

	"github.com/pregel-go/pregel/internal/base/bitset"
	"github.com/pregel-go/pregel/internal/storage/csr"
	"github.com/pregel-go/pregel/internal/storage/naming"
)

// An origin is the graph from which an input takes its vertices.
type origin struct {
	graph *csr.Graph
	kept  bitset.Set
}

// Inherit makes the input's vertices a subset of the vertices of g, with the names that they have in g. The set kept
// holds their ordinals in g. The ids that are added must be such ordinals, so no label is sorted again.
func (in *Input) Inherit(g *csr.Graph, kept bitset.Set) {
	in.origin = &origin{g, kept}
}

// inheritRepeats counts the repeated edges that the origin has merged, as the origin's edges no longer show them. A job
// that needs each of the original edges can then refuse the new graph, just as it refuses the origin.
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

func (b *builder) numberAsOrigin() translator {
	names, kept := &b.in.origin.graph.Names, b.in.origin.kept
	before, n := reserve[uint32](b, &b.numbering, len(kept)), 0
	for i, word := range kept {
		before[i], n = uint32(n), n+bits.OnesCount64(word)
	}
	b.setVertices(uint64(n))
	if names.Kind == naming.Labels {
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
	b.summary.Naming.Kind = naming.Labels
	for ordinal := range kept.All() {
		label = names.Append(label[:0], ordinal)
		b.summary.Naming.TextBytes += int64(len(label))
		b.numbers.Add(uint64(b.summary.Naming.TextBytes))
		b.text.Add(label...)
	}
}

func (b *builder) inheritNumbers(names *csr.Names, kept bitset.Set) {
	var span []uint64 // the first and the last name
	for ordinal := range kept.All() {
		span = append(span[:min(len(span), 1)], names.Number(ordinal))
	}
	switch {
	case span == nil:
		b.summary.Naming = naming.Scheme{Kind: naming.Consecutive}
	case span[len(span)-1]-span[0] == uint64(b.summary.Vertices-1):
		b.summary.Naming = naming.Scheme{Kind: naming.Consecutive, First: span[0]}
	default:
		b.summary.Naming.Kind = naming.Numbers
		for ordinal := range kept.All() {
			b.numbers.Add(names.Number(ordinal))
		}
	}
}
