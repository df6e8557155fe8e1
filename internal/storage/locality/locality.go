// Package locality orders the vertices of a graph so that neighbours are near each other, in bounded memory.
//
// It contracts the graph level by level, as Borůvka's method does. Each node of a level picks the edge that is heaviest
// for the sizes of its ends, and each tree of picked edges becomes one node of the next level. The levels are then
// expanded from the top. The members of a node stay consecutive, and each member moves towards the side on which its
// neighbours lie. So a range of any length is made of a few compact regions, and few edges leave it.
//
// No step reads an array at random. Whatever concerns a node is dealt into the bin of a range of nodes, and the bins
// are read in order, so the arrays may be files.
package locality

import (
	"context"

	"github.com/pregel-go/pregel/internal/base/fault"
	"github.com/pregel-go/pregel/internal/base/mem"
	"github.com/pregel-go/pregel/internal/base/parallel"
	"github.com/pregel-go/pregel/internal/storage/arcsort"
	"github.com/pregel-go/pregel/internal/storage/shuffle"
	"github.com/pregel-go/pregel/spill"
)

// Config gives [Order] its resources. None of them changes the order.
type Config struct {
	Budget  *spill.Budget
	Scratch *spill.Scratch
	Workers int
	Memory  int64 // the bytes of the budget that Order may take
	Edges   int64 // about how many edges the graph has
}

// A Source passes each edge of a graph to add, in any order. Different workers may call add concurrently.
type Source func(add func(worker int, a, b uint32))

// An orderer is the state of one call of [Order].
type orderer struct {
	Config
	ctx     context.Context //nolint:containedctx // lives for one call
	arena   *spill.Arena
	passing *shuffle.Pool // serves the bins that the next step empties
	lasting *shuffle.Pool // serves the bins that hold the edges of the levels
	sorters []arcsort.Sorter[float64]
	picks   [][]pick  // each worker's picks for the nodes of one bin
	pulls   [][]int64 // each worker's pulls on the nodes of one bin
	parents []uint32  // for each node of the level that is being contracted, a node nearer to the root of its tree
}

// Order fills vertexAt with the vertices in their new order, and placeOf with the place of each vertex in that order.
// Both must have an element for each vertex. The order depends only on the edges, without their directions. Components
// are consecutive, and isolated vertices come last. A failure, or the end of ctx, is thrown as a fault.
func Order(ctx context.Context, c Config, edges Source, vertexAt, placeOf []uint32) {
	n := len(placeOf)
	o := &orderer{Config: c, ctx: ctx, parents: vertexAt, arena: c.Budget.NewArenaWithin(c.Memory / 8)}
	defer o.arena.Close() //nolint:errcheck // scratch space that stays is swept later
	account := c.Budget.NewAccount()
	defer account.Close()
	var buffers mem.Arena
	defer buffers.Free()

	const boxes = 6 // the most boxes of full size that are in use at once
	width := min(n, 1<<binShift(n))
	fixed := boxes*shuffle.IndexCost(binCount(n), c.Workers) +
		int64(c.Workers)*(parallel.WorkerMemory+mem.Cost[pick](width)+mem.Cost[int64](width))
	free := max(c.Memory*7/8-fixed, 0)
	sorted := max(free/8/int64(2*c.Workers*mem.SizeOf[record]()), int64(c.Budget.PageSize()/16))
	sorted = min(sorted, 4<<20, c.Edges+int64(n)+1)
	account.Charge(fixed + int64(c.Workers)*mem.Cost[record](2*int(sorted)))
	o.passing, o.lasting = o.newPool(n, free*5/8), o.newPool(n, free/8)
	defer o.passing.Close()
	defer o.lasting.Close()
	checkContext := func() { fault.Check(context.Cause(ctx)) }
	for worker := range c.Workers {
		buffer := mem.Make[record](&buffers, 2*int(sorted))
		o.sorters = append(o.sorters, arcsort.New(o.passing, worker, buffer, checkContext))
		o.picks = append(o.picks, mem.Make[pick](&buffers, width))
		o.pulls = append(o.pulls, mem.Make[int64](&buffers, width))
	}

	first := o.newBins(o.passing, n)
	edges(func(worker int, a, b uint32) { first.addEdge(worker, a, b, 1) })
	first.settle()
	o.order(&level{labels: placeOf, places: vertexAt}, first)
}

func (o *orderer) newPool(nodes int, memory int64) *shuffle.Pool {
	return shuffle.NewPool(shuffle.KindOf[float64](), shuffle.Config{
		Budget: o.Budget, Scratch: o.Scratch, Workers: o.Workers, Bins: binCount(nodes),
		Memory: memory, MaxChunk: int(min(16<<10, o.Edges/64+256)),
	})
}

// A level is the graph after some contractions. Its nodes are sets of vertices, and the weight of an edge is the number
// of the graph's edges between two sets.
type level struct {
	depth int      // the number of contractions
	sizes []uint32 // the number of vertices in each node; nil at depth 0
	edges *bins    // each edge once, in the bin of its lesser end

	// labels holds three things in turn for each node: its cluster, which is a node of the next level, plus one; the
	// place of that cluster, plus one; and the node's own place. The first two are 0 for a node that has no edge.
	labels []uint32
	places []uint32 // receives the node at each place; nil except at depth 0
}

// firstPulled is the least depth whose nodes are moved towards their neighbours. The clusters of shallower levels are a
// few cache lines long, so the order of their members is not worth passes over most of the edges.
const firstPulled = 2

// order leaves the place of each node of a level in its labels. It is given the level's edges with their repeats.
func (o *orderer) order(l *level, edges *bins) {
	o.mergeEdges(l, edges)
	o.pickEdges(l)
	clusters := o.labelTrees(l)
	if clusters > 0 {
		next := &level{depth: l.depth + 1, sizes: o.clusterSizes(l, clusters)}
		next.labels = spill.Make[uint32](o.arena, clusters)
		o.order(next, o.contractEdges(l, clusters))
		o.inheritPlaces(l, next)
	}
	o.placeNodes(l, clusters)
}
