package build

import (
	"math"
	"slices"

	"github.com/cespare/xxhash/v2"

	"github.com/pregel-go/pregel/internal/base/bitset"
	"github.com/pregel-go/pregel/internal/base/mem"
	"github.com/pregel-go/pregel/internal/base/progress"
	"github.com/pregel-go/pregel/internal/storage/csr"
	"github.com/pregel-go/pregel/internal/storage/locality"
	"github.com/pregel-go/pregel/internal/storage/tile"
)

// A vertexOrder is the engine's order of the vertices. Both arrays are nil if every index equals its ordinal.
type vertexOrder struct {
	ordinalOf []uint32 // the ordinal of each index
	indexOf   []uint32 // the index of each ordinal
}

// order settles the engine's order of the vertices, and cuts that order into blocks. The order by locality is given if
// it has been asked for. The degrees may be overwritten.
//
// Where degrees are skewed, most arcs lead to few vertices, and putting those vertices first keeps their data in cache.
// Where degrees are even, as in road networks and meshes, the file's order usually has locality that sorting would
// destroy.
func (b *builder) order(degrees []uint32, given vertexOrder) vertexOrder {
	var sum, squares float64
	for _, d := range degrees {
		sum += float64(d)
		squares += float64(float64(d) * float64(d))
		b.summary.MaxDegree = max(b.summary.MaxDegree, int64(d))
		if d == 0 {
			b.summary.Isolated++
		}
	}
	n, sides := len(degrees), uint32(b.summary.Sides())
	// The degrees count as skewed if the far end of a random arc has over twice the mean degree.
	b.summary.Reordered = given.indexOf != nil || squares*float64(n-b.summary.Isolated) > 2*sum*sum
	if !b.summary.Reordered {
		b.layout = tile.NewLayout(n, func(v uint32) int64 { return int64(degrees[v] / sides) })
		return vertexOrder{}
	}

	// Blocks begin at multiples of 64, so the layout needs only the arcs of each 64 indices. Reading the degrees by
	// index instead would read them at random.
	var arena mem.Arena
	defer arena.Free()
	loads := mem.Make[uint32](&arena, bitset.Words(n))
	place := func(index, degree uint32) {
		loads[index/64] = uint32(min(uint64(loads[index/64])+uint64(degree/sides), math.MaxUint32))
	}
	order := given
	if given.indexOf == nil {
		order = vertexOrder{ordinalOf: b.vertexArray(), indexOf: degrees}
		sortByDegree(order, place)
	}
	for ordinal, index := range given.indexOf {
		place(index, degrees[ordinal])
	}
	b.layout = tile.NewLayout(n, func(v uint32) int64 {
		if v%64 != 0 {
			return 0
		}
		return int64(loads[v/64])
	})
	return order
}

// sortByDegree orders the vertices by falling degree, and by ordinal among equals. On entry, order.indexOf holds the
// degrees. The function place is told the index and the degree of each vertex. Apart from the hubs, each array is
// written as a few thousand ascending streams at most, and so may be a file.
func sortByDegree(order vertexOrder, place func(index, degree uint32)) {
	const hub = 1 << 12 // the few vertices of at least this degree are compared; the others are counted
	degrees := order.indexOf
	var starts [hub + 2]int
	for _, d := range degrees {
		starts[hub-min(d, hub)+1]++
	}
	hubs := make([]uint64, 0, starts[1]) // the complement of each hub's degree, above its ordinal
	for i := range hub + 1 {
		starts[i+1] += starts[i]
	}
	put := func(index, ordinal, degree uint32) {
		order.ordinalOf[index], order.indexOf[ordinal] = ordinal, index
		place(index, degree)
	}
	for ordinal, d := range degrees {
		if d >= hub {
			hubs = append(hubs, uint64(^d)<<32|uint64(ordinal))
			continue
		}
		put(uint32(starts[hub-d]), uint32(ordinal), d)
		starts[hub-d]++
	}
	slices.Sort(hubs)
	for index, key := range hubs {
		put(uint32(index), uint32(key), ^uint32(key>>32))
	}
}

// orderByLocality returns an order that keeps the ends of the edges near each other, within the given bytes of memory.
func (b *builder) orderByLocality(edges locality.Source, memory int64) vertexOrder {
	b.progress.Begin(progress.Ordering, 0)
	order := vertexOrder{b.vertexArray(), b.vertexArray()}
	c := locality.Config{
		Budget: b.budget, Scratch: b.in.scratch, Workers: b.workers, Memory: memory, Edges: b.summary.Edges,
	}
	locality.Order(b.ctx, c, edges, order.ordinalOf, order.indexOf)
	return order
}

// writeNames hands the names to the assembler, and adds the names and the direction to the graph's fingerprint.
func (b *builder) writeNames(to *csr.Assembler, order vertexOrder) {
	s, hash := &b.summary, xxhash.New()
	_, _ = hash.Write(mem.Bytes([]uint64{uint64(s.Vertices), s.Naming.First, uint64(s.Sides())}))
	if b.localize {
		_, _ = hash.Write(mem.Bytes(order.ordinalOf)) // a checkpoint is valid for only one order
	}
	b.numbers.Drain(func(serial int, page []uint64) {
		_, _ = hash.Write(mem.Bytes(page))
		to.AddNumbers(serial, page)
	})
	b.text.Drain(func(serial int, page []byte) {
		b.checkContext()
		_, _ = hash.Write(page)
		to.AddText(serial, page)
	})
	to.SetOrder(order.ordinalOf, order.indexOf)
	to.AddToFingerprint(hash.Sum64())
}
