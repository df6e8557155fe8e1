package communities

import (
	"math/bits"

	"github.com/pregel-go/pregel/vertex"
)

// mostNear is the number of communities that a vertex chooses among. A hub that borders on more ignores those that come
// last in its row, so that a worker's memory does not grow with the graph.
const mostNear = 1 << 16

// A neighborhood is a hash table of the weight from one vertex to each community that it borders on.
type neighborhood struct {
	batch [256]link // edges that are about to be added
	slots []link
	used  []uint32 // the slots that are taken, in the order of their first edges
	shift uint8    // what leaves of a hash the bits of a slot
	mask  uint32
}

// A link is the weight from a vertex to a community.
type link struct {
	weight    float64
	community vertex.ID
	taken     bool
}

// slotBits returns the logarithm of the slots for a vertex of some degree. At most half of them are ever taken.
func slotBits(degree int64) int { return bits.Len64(uint64(min(4*degree+3, 2*mostNear-1))) }

// neighborhoodBytes returns the memory of a neighborhood that has served a vertex of some degree.
func neighborhoodBytes(degree int64) int64 { return 20 << slotBits(degree) }

// reset empties the table for a vertex of some degree. A short row uses few slots, which stay in the cache.
func (n *neighborhood) reset(degree int) {
	for _, slot := range n.used {
		n.slots[slot] = link{}
	}
	width := slotBits(int64(degree))
	if len(n.slots) < 1<<width {
		n.slots = make([]link, 1<<width)
		n.used = make([]uint32, 0, 1<<width/2)
	}
	n.used = n.used[:0]
	n.shift = uint8(32 - width)
	n.mask = 1<<width - 1
}

// add adds the weights of the first edges of the batch to the links with their communities.
func (n *neighborhood) add(edges int) {
	slots, used := n.slots, n.used
	for _, edge := range n.batch[:edges] {
		slot := uint32(edge.community) * 0x9e3779b1 >> (n.shift & 31)
		for slots[slot].taken && slots[slot].community != edge.community {
			slot = (slot + 1) & n.mask
		}
		if slots[slot].taken {
			slots[slot].weight += edge.weight
		} else if len(used) < mostNear {
			slots[slot] = link{edge.weight, edge.community, true}
			used = append(used, slot)
		}
	}
	n.used = used
}
