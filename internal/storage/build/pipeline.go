package build

import (
	"math"
	"math/bits"
	"slices"
	"sort"

	"github.com/pregel-go/pregel/internal/base/bitset"
	"github.com/pregel-go/pregel/internal/base/mem"
	"github.com/pregel-go/pregel/internal/base/parallel"
	"github.com/pregel-go/pregel/internal/base/progress"
	"github.com/pregel-go/pregel/internal/storage/arcsort"
	"github.com/pregel-go/pregel/internal/storage/csr"
	"github.com/pregel-go/pregel/internal/storage/locality"
	"github.com/pregel-go/pregel/internal/storage/shuffle"
	"github.com/pregel-go/pregel/internal/storage/stash"
	"github.com/pregel-go/pregel/internal/storage/tile"
)

// A pipeline moves edges whose weights fit a W through the two sorts.
type pipeline[W mem.Slot] struct {
	b       *builder // not embedded, or its methods would be compiled again for each W
	pool    *shuffle.Pool
	buffers holding // the buffers of the sorters
	buffer  int64   // how many arcs each sorter sorts in memory
	sorters []arcsort.Sorter[W]
	staged  [][]arcsort.Arc[W] // each worker's buffer of arcs
	bins    int                // the number of bins, each a range of ordinals
	binOf   []uint32

	memory       int64    // the bytes that the pools may take
	setAside     int64    // the bytes that are left for ordering by locality
	rowBins      int      // about how many bins of blocks there is memory for
	blocksPerBin int      // how many consecutive blocks share a bin
	rowBinOf     []uint32 // the bin of the block of each 64 indices
}

func newPipeline[W mem.Slot](b *builder) *pipeline[W] {
	p := &pipeline[W]{
		b: b, buffers: holding{account: b.budget.NewAccount()},
		sorters: make([]arcsort.Sorter[W], b.workers), staged: make([][]arcsort.Arc[W], b.workers),
	}
	words := bitset.Words(b.summary.Vertices)
	shift := max(0, bits.Len(uint(words))-11)
	p.bins, p.binOf = words>>shift+1, make([]uint32, words)
	for word := range p.binOf {
		p.binOf[word] = uint32(word >> shift)
	}

	p.rowBins = b.summary.Vertices/csr.MaxBlock + int(b.in.edges>>15) + 32 // nearly an upper bound on the blocks
	if b.files != nil {
		// A bin for each block would take too much memory, and would be spilled in tiny pieces.
		affordable := b.budget.Available() / 16 / shuffle.IndexCost(3, b.workers)
		p.rowBins = min(p.rowBins, max(p.bins, int(min(b.in.edges>>15, affordable))))
	}
	indexes := 3*shuffle.IndexCost(max(p.bins, p.rowBins), b.workers) + mem.HeapCost(4*int64(words))
	b.lasting.account.Charge(int64(b.workers)*parallel.WorkerMemory + indexes)
	free := max(0, b.budget.Available()-b.orderBytes())
	if b.localize {
		p.setAside = free / 2
		free -= p.setAside
	}
	p.memory = free * 7 / 8
	least := int64(b.budget.PageSize() / 16)
	p.buffer = min(max(free/8/int64(2*b.workers*mem.SizeOf[arcsort.Arc[W]]()), least), 4<<20, 2*b.in.edges+1)

	p.pool = shuffle.NewPool(shuffle.KindOf[W](), shuffle.Config{
		Budget: b.budget, Scratch: b.in.scratch, Workers: b.workers, Bins: max(p.bins, p.rowBins),
		Memory: max(p.memory-b.openClaims(p.memory), 0), MaxChunk: int(min(16<<10, b.in.edges/64+256)),
		Keep: stash.Reusable(b.budget),
	})
	return p
}

// makeSorters reserves the buffers of the sorters. It is separate from newPipeline, so that the pipeline is ready to be
// freed if reserving fails.
func (p *pipeline[W]) makeSorters() {
	b, buffer := p.b, p.buffer
	for i := range p.sorters {
		buffers := reserve[arcsort.Arc[W]](b, &p.buffers, 2*int(buffer))
		p.sorters[i] = arcsort.New(p.pool, i, buffers, b.checkContext)
		p.staged[i] = make([]arcsort.Arc[W], min(BatchSize, b.in.edges))
	}
}

// deal replaces the ends of the logged edges by ordinals, and bins the edges by tail, or by the lesser end if they have
// no direction.
func (p *pipeline[W]) deal(toOrdinals translator) *shuffle.Box {
	box := p.pool.NewBox(p.bins, false)
	p.b.progress.Begin(progress.Dealing, p.b.in.edges)
	p.b.eachLogged(p.b.in.log, mem.SizeOf[W]() > 0, func(worker int, e *logEntry, _ []uint64) {
		batch := &p.b.batches[worker]
		p.b.in.logged.Free(e.Item)
		p.b.progress.Add(int64(e.edges))
		toOrdinals(worker, batch.Ends)
		edges := p.staged[worker][:len(batch.Weights)]
		for j := range edges {
			tail, head := uint32(batch.Ends[2*j]), uint32(batch.Ends[2*j+1])
			if !p.b.summary.Directed {
				tail, head = min(tail, head), max(tail, head)
			}
			edges[j].To, edges[j].From = tail, head
			mem.Store(&edges[j].Value, batch.Weights[j])
			if row := mem.TagOf(&edges[j].Value); row != nil {
				*row = e.run.firstEdge + uint64(j)
			}
		}
		if e.run.vertices > 0 {
			toOrdinals(worker, batch.Vertices)
			for j, ordinal := range batch.Vertices {
				p.b.vertexClaims.add(worker, e.run.firstVertex+uint64(j), ordinal)
			}
		}
		box.Lane(worker).Post(arcsort.Records(p.pool, edges), p.binOf)
	})
	box.Settle()
	return box
}

// merge returns the edges without their repeats, and counts degrees.
func (p *pipeline[W]) merge(edges *shuffle.Box, degrees []uint32) *shuffle.Box {
	merged := p.pool.NewBox(p.bins, false)
	tallies, count := make([]tally, p.bins), &degreeCount{of: degrees, binOf: p.binOf}
	if p.b.files != nil {
		count.far = p.pool.NewBox(p.bins, false)
	}
	p.b.progress.Begin(progress.Merging, p.b.in.edges)
	p.b.stream(p.bins, edges.Request, func(worker, bin int) {
		p.b.progress.Add(edges.Len(bin))
		m := merger[W]{
			policy: p.b.summary.Duplicates, degrees: count, pool: p.pool, lane: merged.Lane(worker),
			worker: worker, bin: bin, tally: tally{least: math.Inf(1), most: math.Inf(-1)},
		}
		p.sorters[worker].Drain(edges, bin, m.add)
		tallies[bin] = m.finish()
	})
	merged.Settle()
	if count.far != nil {
		count.far.Settle()
		p.b.stream(p.bins, count.far.Request, func(worker, bin int) {
			arcsort.EachPart(count.far, worker, bin, func(heads []arcsort.Arc[W]) {
				for i := range heads {
					degrees[heads[i].To]++
				}
			})
			count.far.Recycle(worker, bin)
		})
	}
	p.b.summarize(tallies)
	return merged
}

// ends returns the edges in a box as a source for ordering by locality.
func (p *pipeline[W]) ends(edges *shuffle.Box) locality.Source {
	return func(add func(worker int, a, b uint32)) {
		p.b.stream(p.bins, edges.Request, func(worker, bin int) {
			arcsort.EachPart(edges, worker, bin, func(part []arcsort.Arc[W]) {
				for i := range part {
					add(worker, part[i].To, part[i].From)
				}
			})
		})
	}
}

// memoryLeft returns the bytes that ordering by locality may take beside the pipeline and the order itself.
func (p *pipeline[W]) memoryLeft() int64 {
	return max(p.setAside, p.b.budget.Available()-p.memory-p.b.orderBytes())
}

// eachStaged passes the arcs of a bin to visit, as copies that visit may change.
func (p *pipeline[W]) eachStaged(box *shuffle.Box, worker, bin int, visit func([]arcsort.Arc[W])) {
	staged := p.staged[worker]
	arcsort.EachPart(box, worker, bin, func(part []arcsort.Arc[W]) {
		for len(part) > 0 {
			arcs := staged[:copy(staged, part)]
			part = part[len(arcs):]
			visit(arcs)
		}
	})
}

// indexTails serves an order that is in a file. It replaces the tails of the edges by their indices, and returns the
// edges turned round and binned by head, so that the heads too can be replaced bin by bin.
func (p *pipeline[W]) indexTails(edges *shuffle.Box, indexOf []uint32) *shuffle.Box {
	turned := p.pool.NewBox(p.bins, false)
	p.b.stream(p.bins, edges.Request, func(worker, bin int) {
		p.eachStaged(edges, worker, bin, func(arcs []arcsort.Arc[W]) {
			for i := range arcs {
				arcs[i].To, arcs[i].From = arcs[i].From, indexOf[arcs[i].To]
			}
			turned.Lane(worker).Post(arcsort.Records(p.pool, arcs), p.binOf)
		})
		edges.Recycle(worker, bin)
	})
	turned.Settle()
	return turned
}

// groupBlocks decides which blocks share a bin. Each block has its own, unless memory is short.
func (p *pipeline[W]) groupBlocks() {
	layout := &p.b.layout
	p.b.lasting.account.Charge(2 * mem.HeapCost(4*int64(len(layout.BlockOf))))
	p.blocksPerBin, p.rowBinOf = 1, layout.BlockOf
	if p.b.files != nil && layout.Blocks() > p.rowBins {
		p.blocksPerBin = (layout.Blocks() + p.rowBins - 1) / p.rowBins
		p.rowBinOf = make([]uint32, len(layout.BlockOf))
		for word, block := range layout.BlockOf {
			p.rowBinOf[word] = block / uint32(p.blocksPerBin)
		}
	}
	p.rowBins = (layout.Blocks() + p.blocksPerBin - 1) / p.blocksPerBin
}

// dealArcs bins one side's arcs by block, in the engine's order. It frees the edges if this is the last side. If
// the order is in a file, the edges must come from indexTails.
func (p *pipeline[W]) dealArcs(edges *shuffle.Box, indexOf []uint32, side csr.Side, sides int) *shuffle.Box {
	box := p.pool.NewBox(p.rowBins, false)
	p.b.progress.Begin(progress.Turning.Part(sides), p.b.summary.Edges)
	p.b.stream(p.bins, edges.Request, func(worker, bin int) {
		p.b.progress.Add(edges.Len(bin))
		lane := box.Lane(worker)
		p.eachStaged(edges, worker, bin, func(arcs []arcsort.Arc[W]) {
			switch {
			case indexOf == nil:
			case p.b.files != nil:
				for i := range arcs {
					arcs[i].To, arcs[i].From = arcs[i].From, indexOf[arcs[i].To]
				}
			default:
				for i := range arcs {
					arcs[i].To = indexOf[arcs[i].To]
					arcs[i].From = indexOf[arcs[i].From]
				}
			}
			if side == csr.Out {
				lane.Post(arcsort.Records(p.pool, arcs), p.rowBinOf)
			}
			if side == csr.In || !p.b.summary.Directed {
				lane.Post(arcsort.Records(p.pool, reverse(arcs, p.b.summary.Directed)), p.rowBinOf)
			}
		})
		if int(side) == sides-1 {
			edges.Recycle(worker, bin)
		}
	})
	box.Settle()
	return box
}

// reverse turns arcs round, in place.
func reverse[W mem.Slot](arcs []arcsort.Arc[W], keepLoops bool) []arcsort.Arc[W] {
	reversed := arcs[:0]
	for _, a := range arcs {
		if a.To != a.From || keepLoops {
			a.To, a.From = a.From, a.To
			reversed = append(reversed, a)
		}
	}
	return reversed
}

// writeRows sorts the arcs of each block on one side, and hands them to the assembler as tiles.
func (p *pipeline[W]) writeRows(assembler *csr.Assembler, side csr.Side, arcs *shuffle.Box) {
	layout, counts := &p.b.layout, make([]uint64, p.rowBins)
	for bin := range counts {
		counts[bin] = uint64(arcs.Len(bin))
	}
	blockArcs := slices.Clone(counts)
	if p.blocksPerBin > 1 {
		blockArcs = make([]uint64, layout.Blocks()) // a store needs these counts only when it is finished
	}
	newTiler, firsts := assembler.AddSide(side, blockArcs), csr.FirstArcs(counts)
	tilers := make([]*csr.Tiler, p.b.workers)
	for i := range tilers {
		tilers[i] = newTiler()
	}
	p.b.progress.Begin(progress.Writing.Part(assembler.Sides()), p.b.summary.Arcs)
	p.b.stream(len(counts), arcs.Request, func(worker, bin int) {
		tiler, place := tilers[worker], firsts[bin]+uint64(side)*inSide
		block, added := bin*p.blocksPerBin, 0
		last := min(block+p.blocksPerBin, layout.Blocks()) - 1
		endBlock := func() {
			tiler.End()
			blockArcs[block] = uint64(added)
			block, added = block+1, 0
			if block <= last {
				tiler.Begin(block)
			}
		}
		tiler.Begin(block)
		p.sorters[worker].Drain(arcs, bin, func(sorted []arcsort.Arc[W]) {
			for i := 0; i < len(sorted) && p.b.edgeClaims != nil; i, place = i+1, place+1 {
				p.b.edgeClaims.add(worker, arcsort.RowKey(&sorted[i]), place)
			}
			for len(sorted) > 0 {
				n := sort.Search(len(sorted), func(i int) bool { return sorted[i].To >= layout.Starts[block+1] })
				tile.AddArcs(tiler, sorted[:n])
				sorted, added = sorted[n:], added+n
				if len(sorted) > 0 {
					endBlock()
				}
			}
		})
		for block <= last {
			endBlock()
		}
		p.b.progress.Add(int64(counts[bin]))
	})
}
