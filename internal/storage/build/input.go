// Package build turns edges, as a file gives them, into a graph, in parallel
// and inside a memory budget.
//
// The edges are first only logged, since ids mean nothing until all are known.
// Then the ids are ranked; the edges are sorted by rank, which brings repeats
// together; the vertices are ordered by their degrees; and the arcs are sorted
// again into rows. Both sorts deal records into bins that spill when they must,
// and then radix-sort each bin in cache, so there is one algorithm for a graph
// that fits in memory and for one that does not.
package build

import (
	"errors"
	"fmt"
	"math"
	"sync"
	"sync/atomic"

	"github.com/pregel-go/pregel/internal/base/mem"
	"github.com/pregel-go/pregel/internal/storage/csr"
	"github.com/pregel-go/pregel/spill"
)

// An Input collects batches, from any number of goroutines.
type Input struct {
	// Dates is the order of day and month in the columns whose cells leave that open, if it is known.
	Dates string

	budget  *spill.Budget
	scratch *spill.Scratch
	stash   *stash // of the log
	cells   *stash // of the fields
	labels  labelTable
	batches atomic.Int64
	origin  *origin // nil unless the graph is made from another
	ballast []byte

	mu       sync.Mutex
	err      error
	log      []logEntry
	fields   []*Field
	ranges   [][2]uint64 // first and last id
	edges    int64
	mentions uint64 // of numeric ids
	lo, hi   uint64 // least and greatest numeric id
	kind     csr.WeightKind
}

// mostVertices bounds the vertices before they are counted.
func (in *Input) mostVertices() int64 {
	if in.labels.used.Load() {
		return min(2*in.edges, csr.MaxVertices)
	}
	return int64(min(in.mentions, in.hi-in.lo, csr.MaxVertices))
}

// A logEntry is a batch, packed as narrowly as loses nothing.
type logEntry struct {
	item
	run             *rowRun
	edges, vertices int32
	wide, labelled  bool
	kind            uint8
}

// NewInput returns an empty input, which must be closed.
func NewInput(budget *spill.Budget) *Input {
	in := &Input{budget: budget, scratch: budget.NewScratch(), lo: math.MaxUint64}
	in.stash = newStash(budget, in.scratch, budget.Available()/5)
	in.cells = newStash(budget, in.scratch, budget.Available()/10)
	in.labels.init(budget, in.scratch)
	return in
}

// Close frees the input's memory and scratch space.
func (in *Input) Close() error {
	in.ballast = nil
	in.dropLog()
	in.cells.close()
	in.labels.free()
	return in.scratch.Close()
}

func (in *Input) dropLog() {
	in.log = nil
	in.stash.close()
}

// flush ends the logging.
func (in *Input) flush() error {
	if err := in.Err(); err != nil {
		return err
	}
	return errors.Join(in.stash.flush(), in.cells.flush(), in.labels.dumps.flush())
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
	in.lo, in.hi, in.mentions = min(in.lo, first), max(in.hi, first+count-1), in.mentions+count
}

func tooManyVertices(count uint64) error {
	return fmt.Errorf("%d vertices are more than the limit of %d", count, uint64(csr.MaxVertices))
}

// Add logs a batch.
func (in *Input) Add(b *Batch) {
	if b.Labeled {
		in.intern(&b.Labels, b.Ends, b.Vertices)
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
		kind = max(kind, csr.KindOf(w))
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
		entry.item, err = in.stash.put(entry.pack(b))
	}
	if err != nil {
		in.Fail(err)
		return
	}
	in.stash.account.Charge(mem.HeapCost(int64(mem.SizeOf[logEntry]() + mem.SizeOf[rowRun]())))
	in.labels.settleAccount()

	in.mu.Lock()
	defer in.mu.Unlock()
	if !b.Labeled {
		in.lo, in.hi, in.mentions = min(in.lo, lo), max(in.hi, hi), in.mentions+uint64(len(b.Ends)+len(b.Vertices))
	}
	in.edges, in.kind = in.edges+int64(entry.edges), max(in.kind, kind)
	in.log = append(in.log, entry)
	if entry.data == nil && in.ballast == nil && in.edges > 1<<20 {
		// Badger copies each page to the heap, where little else lives, and the collector
		// would run after every few. It counts this, which is never touched, as live.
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

// unpack reads a log entry into b. The vertices follow the ends in one array,
// which is returned.
func (in *Input) unpack(e *logEntry, b *Batch, weights bool) (ids []uint64) {
	if b.Ends == nil {
		b.Ends, b.Weights = make([]uint64, 3*BatchSize), make([]float64, BatchSize)
	}
	ids = b.Ends[:2*e.edges+e.vertices]
	b.Ends, b.Vertices, b.Weights, b.Labeled = ids[:2*e.edges], ids[2*e.edges:], b.Weights[:e.edges], e.labelled
	data := in.stash.read(e.item, &b.logged)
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
