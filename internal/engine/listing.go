package engine

import (
	"sync"

	"github.com/pregel-go/pregel/internal/base/paging"
	"github.com/pregel-go/pregel/internal/engine/values"
	"github.com/pregel-go/pregel/internal/storage/csr"
)

// ListingStep is how many ordinals a listing of a result may go through between two calls of [Result.ReadAhead].
const ListingStep = 1 << 16

// A listing reads ahead for those who go through a result in the order of the names. That is not the order of the
// values, but a stretch of ordinals usually lies in few blocks.
type listing struct {
	graph  *csr.Graph
	values *values.Store

	mu sync.Mutex
	// The steps up to these have had their names requested, and their values.
	names, blocks int
	// requestedIn has, for each block, 1 more than the last step that wanted the block.
	requestedIn []int32
}

// These are how many steps ahead the names and the values are requested. The names come first, as they say which
// values are wanted.
const namesAhead, valuesAhead = 24, 8

// ReadAhead is told that a listing has come to an ordinal. It starts to read what the listing will need soon.
func (r *Result) ReadAhead(ordinal int) {
	if paging.Short() {
		r.Values.Scan(!r.listing.graph.Reordered)
		r.listing.advance(ordinal / ListingStep)
	}
}

func (l *listing) advance(step int) {
	l.mu.Lock()
	defer l.mu.Unlock()
	// Several workers list neighbouring steps. A step far from the last belongs to another listing.
	if step < l.blocks-2*valuesAhead || step > l.blocks {
		l.names, l.blocks = step, step
		clear(l.requestedIn)
	}
	for ; l.names <= step+namesAhead; l.names++ {
		l.graph.RequestNames(l.names*ListingStep, (l.names+1)*ListingStep)
	}
	for ; l.blocks <= step+valuesAhead; l.blocks++ {
		l.requestBlocks(l.blocks)
	}
}

// requestBlocks requests the values and the ordinals of the blocks in which the vertices of a step lie. It leaves out
// the blocks that a recent step has wanted too.
func (l *listing) requestBlocks(step int) {
	const recent = 64
	g := l.graph
	if l.requestedIn == nil {
		l.requestedIn = make([]int32, g.Blocks)
	}
	for ordinal := step * ListingStep; ordinal < min((step+1)*ListingStep, g.Vertices); ordinal++ {
		block := g.Layout.Block(g.Names.Index(uint32(ordinal)))
		if last := l.requestedIn[block]; last == 0 || int(last) < step-recent {
			l.values.Request(block)
			g.RequestOrdinals(block)
		}
		l.requestedIn[block] = int32(step + 1)
	}
}
