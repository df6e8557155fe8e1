package merging

import (
	"math"

	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/programs/internal/edges"
	"github.com/pregel-go/pregel/vertex"
)

// A word is a message: two IDs of 31 bits and two flags, or else the bits of a weight. Most messages cross the disk,
// so the type is as small as the commonest message, and an offer of a weighted edge takes two words.
type word uint64

const (
	idBits = 31
	idMask = 1<<idBits - 1

	viaProxy word = 1 << 63 // marks an offer that its receiver passes on to a sampled root
	answer   word = 1 << 63 // marks a pointer toward the receiver's root; a word without the mark asks for a pointer
	final    word = 1 << 62 // marks an answer that is the root itself
)

func pair(first, second vertex.ID) word { return word(first)<<idBits | word(second) }

func (w word) first() vertex.ID { return vertex.ID(w >> idBits & idMask) }

func (w word) second() vertex.ID { return vertex.ID(w & idMask) }

// A weight is the weight of an edge. It is empty, and takes no room, if every edge counts as weighing 1.
type weight interface{ [0]float64 | [1]float64 }

// An offer is an edge out of a component.
type offer[W weight] struct {
	weight   W
	from, to vertex.ID
}

func (o offer[W]) edge() graph.Edge {
	e := graph.Edge{From: o.from, To: o.to, Weight: 1}
	for i := range len(o.weight) {
		e.Weight = o.weight[i]
	}
	return e
}

// send sends the offer as consecutive words, the first of which has the given flags.
func (o offer[W]) send(v *vertex.Vertex[node[W], word], to vertex.ID, flags word) {
	v.Send(to, pair(o.from, o.to)|flags)
	for i := range len(o.weight) {
		v.Send(to, word(math.Float64bits(o.weight[i])))
	}
}

// leastOffer returns the least of the offers that have the given flags. Offers are compared as edges, or by their first
// IDs alone if byFrom is set.
func leastOffer[W weight](words []word, flags word, byFrom bool) (least offer[W], found bool) {
	for ; len(words) > 0; words = words[1+len(least.weight):] {
		if words[0]&viaProxy != flags {
			continue
		}
		o := offer[W]{from: words[0].first(), to: words[0].second()}
		for i := range len(o.weight) {
			o.weight[i] = math.Float64frombits(uint64(words[1+i]))
		}
		if !found || byFrom && o.from < least.from || !byFrom && edges.Compare(o.edge(), least.edge()) < 0 {
			least, found = o, true
		}
	}
	return least, found
}
