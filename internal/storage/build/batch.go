package build

import (
	"errors"
	"fmt"

	"github.com/pregel-go/pregel/internal/base/parallel"
	"github.com/pregel-go/pregel/internal/storage/column"
	"github.com/pregel-go/pregel/internal/storage/labels"
)

// BatchSize is the most edges in a Batch: enough to make locking rare, and few
// enough to stay in cache.
const BatchSize = 8192

// MostText is about how many bytes of labels and cells a Batch collects before it is flushed.
const MostText = 256 << 10

// A Batch collects edges and lone vertices, under the names that their file gave them, on their way from one goroutine
// to an [Input].
type Batch struct {
	Input    *Input
	Ends     []uint64  // tail and head of each edge
	Weights  []float64 // the weight of each edge
	Vertices []uint64
	Labeled  bool // the ids come from Labels, or are handles once the batch has been logged
	Labels   labels.Buffer

	order     Order
	run       *rowRun      // nil unless the batch is being logged a second time
	cells     []column.Log // the cells of the batch's rows, by field
	cellBytes int
	logged    []byte // a buffer for the batch's entry in the log
	_         parallel.Pad
}

// An Order is the position of some rows in their source. Where cells compete, the row of the lesser Order comes first.
type Order struct {
	Part, Line int64
	serial     int
}

// NewBatch returns a batch whose rows come after the rows of all batches that were made before it.
func (in *Input) NewBatch() Batch { return Batch{Input: in, order: Order{Part: in.batches.Add(1)}} }

// Reorder flushes the batch, and sets the position of the rows that are added next.
func (b *Batch) Reorder(o Order) {
	b.Flush()
	b.order = o
}

// MakeRoom flushes the batch if it is full, and must be called before each row is added. A full batch is not flushed
// sooner, because the cells of its last row may still follow.
func (b *Batch) MakeRoom() {
	if len(b.Weights)+len(b.Vertices) == BatchSize || len(b.Labels.Text)+b.cellBytes > MostText {
		b.Flush()
	}
}

// Flush hands what the batch holds to its input.
func (b *Batch) Flush() {
	if len(b.Ends)+len(b.Vertices) > 0 {
		b.Input.Add(b)
		b.Ends = b.Ends[:0]
		b.Weights = b.Weights[:0]
		b.Vertices = b.Vertices[:0]
		b.cellBytes = 0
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
		owner := map[bool]string{true: "edge", false: "vertex"}[f.ofEdges]
		b.Input.Fail(fmt.Errorf("the column %q is set before the %s that it is for has been added", f.name, owner))
		return nil, 0
	}
	for len(b.cells) <= f.index {
		b.cells = append(b.cells, column.Log{})
	}
	return &b.cells[f.index], row
}

// Set sets a field of the edge or vertex that was added last.
func (b *Batch) Set(f *Field, c *column.Cell) {
	if log, row := b.logOf(f); log != nil {
		before := len(log.Data)
		log.Add(row, c)
		b.cellBytes += len(log.Data) - before
	}
}

// Parse sets a field of the edge or vertex that was added last, from the text that a file has for the cell.
func (b *Batch) Parse(f *Field, text []byte, s column.Spelling) {
	if log, row := b.logOf(f); log != nil {
		log.Parse(row, text, s)
		b.cellBytes += len(text) + 2
	}
}
