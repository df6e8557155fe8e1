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

	"github.com/pregel-go/pregel/internal/csr"
	"github.com/pregel-go/pregel/internal/fault"
	"github.com/pregel-go/pregel/internal/mem"
	"github.com/pregel-go/pregel/spill"
)

// BatchSize is the most edges in a Batch: enough to make locking rare, and few
// enough to stay in cache.
const BatchSize = 8192

// A Batch is edges and lone vertices in the terms of their file.
type Batch struct {
	Ends     []uint64  // tail and head of each edge
	Weights  []float64 // of each edge
	Vertices []uint64
	Labeled  bool // ids are handles from Input.Intern
}

// An Input collects batches, from any number of goroutines.
type Input struct {
	budget  *spill.Budget
	scratch *spill.Scratch
	labels  labelTable

	mu       sync.Mutex
	err      error
	log      []logEntry
	ranges   [][2]uint64 // first and last id
	edges    int64
	mentions uint64 // of numeric ids
	lo, hi   uint64 // least and greatest numeric id
	kind     csr.WeightKind

	arena   mem.Arena
	account *spill.Account
	room    int64 // for the log in memory
	slab    []byte
	packer  *spill.Packer
}

// A logEntry is a batch, packed as narrowly as loses nothing.
type logEntry struct {
	data            []byte       // if in memory
	extent          spill.Extent // if not
	edges, vertices int32
	wide, labelled  bool
	kind            uint8
}

// NewInput returns an empty input, which must be closed.
func NewInput(budget *spill.Budget) *Input {
	in := &Input{
		budget: budget, scratch: budget.NewScratch(), account: budget.NewAccount(),
		room: budget.Available() / 5, lo: math.MaxUint64,
	}
	in.packer = in.scratch.NewPacker()
	in.labels.init(budget)
	return in
}

// Close frees the input's memory and scratch space.
func (in *Input) Close() error {
	in.dropLog()
	in.labels.free()
	return in.scratch.Close()
}

func (in *Input) dropLog() {
	in.log, in.slab = nil, nil
	in.arena.Free()
	in.account.Close()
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

// Add logs a batch. Buffer is the caller's, for packing it.
func (in *Input) Add(b *Batch, buffer *[]byte) {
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
	data := entry.pack(b, buffer)

	in.mu.Lock()
	defer in.mu.Unlock()
	if in.err != nil {
		return
	}
	if !b.Labeled {
		in.lo, in.hi, in.mentions = min(in.lo, lo), max(in.hi, hi), in.mentions+uint64(len(b.Ends)+len(b.Vertices))
	}
	in.edges, in.kind = in.edges+int64(entry.edges), max(in.kind, kind)
	if entry.data = in.reserve(len(data)); entry.data != nil {
		copy(entry.data, data)
	} else {
		entry.extent, in.err = in.packer.Add(data)
	}
	in.account.Charge(mem.HeapCost(int64(mem.SizeOf[logEntry]())))
	in.log = append(in.log, entry)
	in.err = errors.Join(in.err, in.labels.settleAccount())
}

// reserve returns memory for a log entry, or nil once the log's share is used.
func (in *Input) reserve(size int) []byte {
	if len(in.slab) < size {
		slab := max(size, min(len(in.log)<<16, 8<<20, int(in.room)))
		cost := mem.Cost[byte](slab)
		if cost > in.room {
			return nil
		}
		in.slab, in.room = mem.Make[byte](&in.arena, slab), in.room-cost
		in.account.Charge(cost)
	}
	data := in.slab[:size]
	in.slab = in.slab[min(len(in.slab), (size+7)&^7):]
	return data
}

func (e *logEntry) idBytes() int {
	size := 4 * int(2*e.edges+e.vertices)
	if e.wide {
		size *= 2
	}
	return (size + 7) &^ 7
}

func (e *logEntry) pack(b *Batch, buffer *[]byte) []byte {
	kind := csr.WeightKind(e.kind)
	size := e.idBytes() + len(b.Weights)*kind.Size()
	if cap(*buffer) < size {
		*buffer = make([]byte, size)
	}
	data := (*buffer)[:size]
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

// unpack reads log entry i into b. The vertices follow the ends in one array,
// which is returned.
func (in *Input) unpack(i int, b *Batch, weights bool) (ids []uint64) {
	e := &in.log[i]
	if b.Ends == nil {
		b.Ends, b.Weights = make([]uint64, 3*BatchSize), make([]float64, BatchSize)
	}
	ids = b.Ends[:2*e.edges+e.vertices]
	b.Ends, b.Vertices, b.Weights, b.Labeled = ids[:2*e.edges], ids[2*e.edges:], b.Weights[:e.edges], e.labelled
	read := func(data []byte) {
		if e.wide {
			copy(mem.Bytes(ids), data)
		} else {
			resize(ids, mem.View[uint32](data)[:len(ids)])
		}
		if weights {
			csr.Weights{Kind: csr.WeightKind(e.kind), Raw: data[e.idBytes():]}.Decode(b.Weights, 0)
		}
	}
	if e.data != nil {
		read(e.data)
	} else {
		fault.Check(in.scratch.Read(e.extent, read))
	}
	return ids
}

func resize[To, From uint32 | uint64](out []To, in []From) {
	out = out[:len(in)]
	for i, id := range in {
		out[i] = To(id)
	}
}
