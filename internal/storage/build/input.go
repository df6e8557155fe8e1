// Package build turns edges, as a file gives them, into a graph, in parallel
// and inside a memory budget.
//
// The edges are first only logged, since ids mean nothing until all are known. Then each id is replaced by its ordinal,
// which is its place among the sorted ids. The edges are sorted by ordinal, which brings repeats together. The vertices
// are ordered by their degrees, and the arcs are sorted again into rows. Both sorts deal records into bins that spill
// when they must, and then radix-sort each bin in cache, so there is one algorithm for a graph that fits in memory and
// for a graph that does not.
package build

import (
	"errors"
	"fmt"
	"math"
	"sync"
	"sync/atomic"

	"github.com/pregel-go/pregel/internal/base/mem"
	"github.com/pregel-go/pregel/internal/storage/csr"
	"github.com/pregel-go/pregel/internal/storage/labels"
	"github.com/pregel-go/pregel/internal/storage/stash"
	"github.com/pregel-go/pregel/internal/storage/tile"
	"github.com/pregel-go/pregel/spill"
)

// An Input collects batches, from any number of goroutines.
type Input struct {
	// Dates is the order of day and month in the columns whose cells leave that open, if it is known.
	Dates string

	budget  *spill.Budget
	scratch *spill.Scratch
	logged  *stash.Stash // the batches of the log
	cells   *stash.Stash // the cells of the fields
	labels  *labels.Table
	batches atomic.Int64
	origin  *origin // nil unless the graph is made from another
	ballast []byte

	mu       sync.Mutex
	err      error
	log      []logEntry
	fields   []*Field
	ranges   [][2]uint64 // the first and last id of each call of AddRange
	edges    int64
	mentions uint64 // how often numeric ids have been mentioned
	lo, hi   uint64 // least and greatest numeric id
	kind     csr.WeightKind
}

// mostVertices returns an upper bound on the number of vertices, for use before they have been counted.
func (in *Input) mostVertices() int64 {
	if in.labels.Used() {
		return min(2*in.edges, csr.MaxVertices)
	}
	return int64(min(in.mentions, in.hi-in.lo, csr.MaxVertices))
}

// A logEntry is a logged batch. Its ids and weights are packed in the narrowest types that lose nothing.
type logEntry struct {
	stash.Item
	run             *rowRun
	edges, vertices int32
	wide, labelled  bool
	kind            uint8
}

// NewInput returns an empty input, which must be closed.
func NewInput(budget *spill.Budget) *Input {
	in := &Input{budget: budget, scratch: budget.NewScratch(), lo: math.MaxUint64}
	in.logged = stash.New(budget, in.scratch, budget.Available()/5)
	in.cells = stash.New(budget, in.scratch, budget.Available()/10)
	in.labels = labels.NewTable(budget, in.scratch)
	return in
}

// Close frees the input's memory and scratch space.
func (in *Input) Close() error {
	in.ballast = nil
	in.dropLog()
	in.cells.Close()
	in.labels.Free()
	return in.scratch.Close()
}

func (in *Input) dropLog() {
	in.log = nil
	in.logged.Close()
}

// flush ends the logging.
func (in *Input) flush() error {
	if err := in.Err(); err != nil {
		return err
	}
	return errors.Join(in.logged.Flush(), in.cells.Flush(), in.labels.Flush())
}

// Err returns the first failure so far.
func (in *Input) Err() error {
	in.mu.Lock()
	defer in.mu.Unlock()
	return in.err
}

// Fail records a failure, which Build will return.
func (in *Input) Fail(err error) {
	in.mu.Lock()
	defer in.mu.Unlock()
	if in.err == nil {
		in.err = err
	}
}

// AddRange adds count vertices, numbered from first.
func (in *Input) AddRange(first, count uint64) {
	switch {
	case count == 0:
		return
	case count > csr.MaxVertices || first+count-1 < first:
		in.Fail(tooManyVertices(count))
		return
	}
	in.mu.Lock()
	defer in.mu.Unlock()
	in.ranges = append(in.ranges, [2]uint64{first, first + count - 1})
	in.lo = min(in.lo, first)
	in.hi = max(in.hi, first+count-1)
	in.mentions += count
}

func tooManyVertices(count uint64) error {
	return fmt.Errorf("%d vertices are more than the limit of %d", count, uint64(csr.MaxVertices))
}

// Add logs a batch. It may change the batch's ids and weights, and it records a failure for Build to return.
func (in *Input) Add(b *Batch) {
	if b.Labeled {
		if err := in.labels.Intern(&b.Labels, b.Ends, b.Vertices); err != nil {
			in.Fail(err)
		}
	}
	lo, hi := uint64(math.MaxUint64), uint64(0)
	for _, ids := range [][]uint64{b.Ends, b.Vertices} {
		for _, id := range ids {
			lo, hi = min(lo, id), max(hi, id)
		}
	}
	kind := csr.Unit
	for i, w := range b.Weights {
		if w-w != 0 {
			in.Fail(fmt.Errorf("an edge has the weight %v; weights must be finite", w))
			return
		}
		b.Weights[i] = w + 0 // turns -0 into 0
		kind = max(kind, tile.KindOf(w))
	}
	entry := logEntry{
		edges: int32(len(b.Weights)), vertices: int32(len(b.Vertices)),
		wide: hi > math.MaxUint32, labelled: b.Labeled, kind: uint8(kind),
	}
	if in.Err() != nil {
		return
	}
	var err error
	entry.run = b.run
	if entry.run == nil {
		entry.run, err = in.logCells(b)
	}
	if err == nil {
		entry.Item, err = in.logged.Put(entry.pack(b))
	}
	if err != nil {
		in.Fail(err)
		return
	}
	in.logged.Charge(mem.HeapCost(int64(mem.SizeOf[logEntry]() + mem.SizeOf[rowRun]())))
	in.labels.SettleAccount()

	in.mu.Lock()
	defer in.mu.Unlock()
	if !b.Labeled {
		in.lo = min(in.lo, lo)
		in.hi = max(in.hi, hi)
		in.mentions += uint64(len(b.Ends) + len(b.Vertices))
	}
	in.edges, in.kind = in.edges+int64(entry.edges), max(in.kind, kind)
	in.log = append(in.log, entry)
	if !entry.InMemory() && in.ballast == nil && in.edges > 1<<20 {
		// Badger copies each page to the heap, where little else lives, so the collector would run after every few
		// pages. The collector counts the ballast as live, although the ballast is never touched.
		in.ballast = mem.Ballast(int(min(in.budget.Limit()/8, 128<<20)))
	}
}

func (e *logEntry) idBytes() int {
	size := 4 * int(2*e.edges+e.vertices)
	if e.wide {
		size *= 2
	}
	return (size + 7) &^ 7
}

func (e *logEntry) pack(b *Batch) []byte {
	kind := csr.WeightKind(e.kind)
	size := e.idBytes() + len(b.Weights)*kind.Size()
	if cap(b.logged) < size {
		b.logged = make([]byte, size)
	}
	data := b.logged[:size]
	if e.wide {
		copy(data[copy(data, mem.Bytes(b.Ends)):], mem.Bytes(b.Vertices))
	} else {
		ids := mem.View[uint32](data)
		resize(ids, b.Ends)
		resize(ids[len(b.Ends):], b.Vertices)
	}
	csr.Weights{Kind: kind, Raw: data[e.idBytes():]}.Encode(0, b.Weights)
	return data
}

// unpack reads a log entry into b. It returns one array of all the entry's ids, in which the lone vertices follow the
// ends of the edges.
func (in *Input) unpack(e *logEntry, b *Batch, weights bool) (ids []uint64) {
	if b.Ends == nil {
		b.Ends = make([]uint64, 3*BatchSize)
		b.Weights = make([]float64, BatchSize)
	}
	ids = b.Ends[:2*e.edges+e.vertices]
	b.Ends = ids[:2*e.edges]
	b.Vertices = ids[2*e.edges:]
	b.Weights = b.Weights[:e.edges]
	b.Labeled = e.labelled
	data := in.logged.Read(e.Item, &b.logged)
	if e.wide {
		copy(mem.Bytes(ids), data)
	} else {
		resize(ids, mem.View[uint32](data)[:len(ids)])
	}
	if weights {
		csr.Weights{Kind: csr.WeightKind(e.kind), Raw: data[e.idBytes():]}.Decode(b.Weights, 0)
	}
	return ids
}

func resize[To, From uint32 | uint64](out []To, in []From) {
	out = out[:len(in)]
	for i, id := range in {
		out[i] = To(id)
	}
}
