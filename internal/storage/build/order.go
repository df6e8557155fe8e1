package build

import (
	"cmp"
	"slices"

	"github.com/cespare/xxhash/v2"

	"github.com/pregel-go/pregel/internal/base/mem"
	"github.com/pregel-go/pregel/internal/storage/csr"
)

// order chooses the engine's order of the vertices and cuts it into blocks. It
// returns each index's rank and, in the memory of degrees, each rank's index; or nil
// if they are equal.
//
// Where degrees are skewed, most arcs lead to few vertices, and putting those
// first keeps their data in cache. Where they are not, as in road networks and
// meshes, the file's order usually has locality that sorting would destroy.
func (b *builder) order(degrees []uint32) (rankOf, indexOf []uint32) {
	var sum, squares float64
	for _, d := range degrees {
		sum, squares = sum+float64(d), squares+float64(float64(d)*float64(d))
		b.summary.MaxDegree = max(b.summary.MaxDegree, int64(d))
		if d == 0 {
			b.summary.Isolated++
		}
	}
	sides := int64(b.summary.Sides())
	// Skewed: the far end of a random arc has over twice the mean degree.
	given := b.givenOrder()
	b.summary.Reordered = given != nil || squares*float64(len(degrees)-b.summary.Isolated) > 2*sum*sum
	if !b.summary.Reordered {
		b.layout = csr.NewLayout(len(degrees), func(v uint32) int64 { return int64(degrees[v]) / sides })
		return nil, nil
	}
	rankOf = reserve[uint32](b, &b.lasting, len(degrees))
	copy(rankOf, given)
	if given == nil {
		sortByDegree(rankOf, degrees)
	}
	b.layout = csr.NewLayout(len(degrees), func(v uint32) int64 { return int64(degrees[rankOf[v]]) / sides })
	indexOf = degrees
	for index, rank := range rankOf {
		indexOf[rank] = uint32(index)
	}
	return rankOf, indexOf
}

func (b *builder) givenOrder() []uint32 {
	if b.in.origin == nil || len(b.in.origin.order) == 0 {
		return nil
	}
	return b.in.origin.order
}

// sortByDegree lists the ranks by falling degree, and by rank among equals.
func sortByDegree(ranks, degrees []uint32) {
	const hub = 1 << 12 // the few with at least this degree are compared, the others counted
	var starts [hub + 2]int
	for _, d := range degrees {
		starts[hub-min(d, hub)+1]++
	}
	hubs := starts[1]
	for i := range hub + 1 {
		starts[i+1] += starts[i]
	}
	for rank, d := range degrees {
		place := &starts[hub-min(d, hub)]
		ranks[*place] = uint32(rank)
		*place++
	}
	slices.SortStableFunc(ranks[:hubs], func(a, b uint32) int { return cmp.Compare(degrees[b], degrees[a]) })
}

// writeNames hands over the names, and adds them and the direction to the hash of the edges.
func (b *builder) writeNames(to *csr.Assembler) {
	s, hash := &b.summary, xxhash.New()
	_, _ = hash.Write(mem.Bytes([]uint64{uint64(s.Vertices), s.Naming.First, uint64(s.Sides())}))
	_, _ = hash.Write(mem.Bytes(b.givenOrder())) // a checkpoint belongs to it
	b.numbers.drain(func(serial int, page []uint64) {
		_, _ = hash.Write(mem.Bytes(page))
		to.AddNumbers(serial, page)
	})
	b.text.drain(func(serial int, page []byte) {
		b.checkContext()
		_, _ = hash.Write(page)
		to.AddText(serial, page)
	})
	to.AddToFingerprint(hash.Sum64())
}
