package build

import (
	"cmp"
	"slices"

	"github.com/cespare/xxhash/v2"

	"github.com/pregel-go/pregel/internal/base/mem"
	"github.com/pregel-go/pregel/internal/storage/csr"
	"github.com/pregel-go/pregel/internal/storage/tile"
)

// order chooses the engine's order of the vertices, and cuts that order into blocks. It returns the ordinal of each
// index and, in the memory of degrees, the index of each ordinal. Both are nil if every index equals its ordinal.
//
// Where degrees are skewed, most arcs lead to few vertices, and putting those vertices first keeps their data in cache.
// Where degrees are even, as in road networks and meshes, the file's order usually has locality that sorting would
// destroy.
func (b *builder) order(degrees []uint32) (ordinalOf, indexOf []uint32) {
	var sum, squares float64
	for _, d := range degrees {
		sum += float64(d)
		squares += float64(float64(d) * float64(d))
		b.summary.MaxDegree = max(b.summary.MaxDegree, int64(d))
		if d == 0 {
			b.summary.Isolated++
		}
	}
	sides := int64(b.summary.Sides())
	// The degrees count as skewed if the far end of a random arc has over twice the mean degree.
	given := b.givenOrder()
	b.summary.Reordered = given != nil || squares*float64(len(degrees)-b.summary.Isolated) > 2*sum*sum
	if !b.summary.Reordered {
		b.layout = tile.NewLayout(len(degrees), func(v uint32) int64 { return int64(degrees[v]) / sides })
		return nil, nil
	}
	ordinalOf = reserve[uint32](b, &b.lasting, len(degrees))
	copy(ordinalOf, given)
	if given == nil {
		sortByDegree(ordinalOf, degrees)
	}
	b.layout = tile.NewLayout(len(degrees), func(v uint32) int64 { return int64(degrees[ordinalOf[v]]) / sides })
	indexOf = degrees
	for index, ordinal := range ordinalOf {
		indexOf[ordinal] = uint32(index)
	}
	return ordinalOf, indexOf
}

func (b *builder) givenOrder() []uint32 {
	if b.in.origin == nil || len(b.in.origin.order) == 0 {
		return nil
	}
	return b.in.origin.order
}

// sortByDegree lists the ordinals by falling degree, and by ordinal among equals.
func sortByDegree(ordinals, degrees []uint32) {
	const hub = 1 << 12 // the few vertices of at least this degree are compared; the others are counted
	var starts [hub + 2]int
	for _, d := range degrees {
		starts[hub-min(d, hub)+1]++
	}
	hubs := starts[1]
	for i := range hub + 1 {
		starts[i+1] += starts[i]
	}
	for ordinal, d := range degrees {
		place := &starts[hub-min(d, hub)]
		ordinals[*place] = uint32(ordinal)
		*place++
	}
	slices.SortStableFunc(ordinals[:hubs], func(a, b uint32) int { return cmp.Compare(degrees[b], degrees[a]) })
}

// writeNames hands the names to the assembler, and adds the names and the direction to the graph's fingerprint.
func (b *builder) writeNames(to *csr.Assembler) {
	s, hash := &b.summary, xxhash.New()
	_, _ = hash.Write(mem.Bytes([]uint64{uint64(s.Vertices), s.Naming.First, uint64(s.Sides())}))
	_, _ = hash.Write(mem.Bytes(b.givenOrder())) // a checkpoint is valid for only one order
	b.numbers.Drain(func(serial int, page []uint64) {
		_, _ = hash.Write(mem.Bytes(page))
		to.AddNumbers(serial, page)
	})
	b.text.Drain(func(serial int, page []byte) {
		b.checkContext()
		_, _ = hash.Write(page)
		to.AddText(serial, page)
	})
	to.AddToFingerprint(hash.Sum64())
}
