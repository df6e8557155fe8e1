package build

import (
	"errors"
	"fmt"

	"github.com/pregel-go/pregel/internal/base/parallel"
	"github.com/pregel-go/pregel/internal/storage/column"
)

// BatchSize is the most edges in a Batch: enough to make locking rare, and few
// enough to stay in cache.
const BatchSize = 8192

// A Batch is edges and lone vertices in the terms of their file, on their way from one goroutine to an input.
type Batch struct {
	Input    *Input
	Ends     []uint64  // tail and head of each edge
	Weights  []float64 // of each edge
	Vertices []uint64
	Labeled  bool // ids are from Labels, or once logged are handles
	Labels   Labels

	order     Order
	run       *rowRun      // of a batch that is logged again
	cells     []column.Log // by field
	cellBytes int
	logged    []byte // a buffer for its entry in the log
	_         parallel.Pad
}

// An Order is the place of some rows in their source, which settles whose cells come first.
type Order struct {
	Part, Line int64
	serial     int
}

// NewBatch returns a batch whose rows come after those of the batches made before it.
func (in *Input) NewBatch() Batch { return Batch{Input: in, order: Order{Part: in.batches.Add(1)}} }

// Reorder says where the rows that follow are.
func (b *Batch) Reorder(o Order) {
	b.Flush()
	b.order = o
}

// MakeRoom is called before each row. A full batch waits until then, for the cells of its last.
func (b *Batch) MakeRoom() {
	if len(b.Weights)+len(b.Vertices) == BatchSize || len(b.Labels.Text)+b.cellBytes > MostText {
		b.Flush()
	}
}

// Flush hands what the batch holds to its input.
func (b *Batch) Flush() {
	if len(b.Ends)+len(b.Vertices) > 0 {
		b.Input.Add(b)
		b.Ends, b.Weights, b.Vertices, b.cellBytes = b.Ends[:0], b.Weights[:0], b.Vertices[:0], 0
		b.order.serial++
	}
}

// logOf returns the log of a field, and the row that was added last. The log is nil if there is no such row.
func (b *Batch) logOf(f *Field) (log *column.Log, row int) {
	if f == nil || f.input != b.Input {
		b.Input.Fail(errors.New("a value is set in a field that is not this builder's"))
		return nil, 0
	}
	row = len(b.Vertices) - 1
	if f.ofEdges {
		row = len(b.Weights) - 1
	}
	if row < 0 {
		b.Input.Fail(fmt.Errorf("the column %q is set before the %s that it is for has been added", f.name, map[bool]string{true: "edge", false: "vertex"}[f.ofEdges]))
		return nil, 0
	}
	for len(b.cells) <= f.index {
		b.cells = append(b.cells, column.Log{})
	}
	return &b.cells[f.index], row
}

// Set gives a cell to the last edge or vertex.
func (b *Batch) Set(f *Field, c *column.Cell) {
	if log, row := b.logOf(f); log != nil {
		before := len(log.Data)
		log.Add(row, c)
		b.cellBytes += len(log.Data) - before
	}
}

// Parse is Set for a cell as a file spells it.
func (b *Batch) Parse(f *Field, text []byte, s column.Spelling) {
	if log, row := b.logOf(f); log != nil {
		log.Parse(row, text, s)
		b.cellBytes += len(text) + 2
	}
}
