package cli

import (
	"context"
	"errors"
	"sync"

	"github.com/pregel-go/pregel/internal/base/fault"
	"github.com/pregel-go/pregel/internal/base/parallel"
	"github.com/pregel-go/pregel/internal/storage/rows"
)

// partSize is how many items a worker formats at a time.
const partSize = 4096

// Parallel adds the rows of n items, such as the vertices in the order of [graph.Graph.AtOrdinal]. Parallel calls
// add for ranges of the items, perhaps concurrently, and gives each call a table to add its rows to. The output is
// the same as if add had been called once for all the items.
func (t *Table) Parallel(n int, add func(t *Table, first, end int)) {
	lines, formatsApart := t.out.(*rows.Lines)
	if !formatsApart || t.workers < 2 || n <= partSize {
		add(t, 0, n)
		return
	}
	tables, parts := make([]*Table, t.workers), make([]*partWriter, t.workers)
	for i := range tables {
		parts[i] = &partWriter{lines: lines}
		tables[i] = newTable(t.tableConfig, parts[i])
	}
	order := turns{changed: sync.NewCond(new(sync.Mutex))}
	// A skipped part would keep the next part waiting, so the loop ignores cancellation, and Table.End checks it.
	err := parallel.Ranges(context.WithoutCancel(t.ctx), t.workers, n, partSize, func(worker, first, end int) {
		defer func() { order.pass(end, recover()) }()
		part := parts[worker]
		part.order, part.first = &order, first
		add(tables[worker], first, end)
		fault.Check(part.flush())
	})
	if order.failure != nil {
		panic(order.failure) // again, on the caller's goroutine, which can clean up
	}
	fault.Check(err)
}

// maxPartBytes is how much formatted text a worker holds. A worker that has more waits for its turn, and then
// writes as it goes.
const maxPartBytes = parallel.WorkerMemory / 4

// A partWriter is a [rows.Writer] that keeps the lines of one part until all earlier parts are written.
type partWriter struct {
	order *turns
	first int // the part's first item
	lines *rows.Lines
	text  []byte
	_     parallel.Pad
}

func (f *partWriter) Write(row []rows.Cell) error {
	f.text = f.lines.Append(f.text, row)
	if len(f.text) < maxPartBytes {
		return nil
	}
	return f.flush()
}

func (f *partWriter) flush() error {
	text := f.text
	f.text = f.text[:0]
	if !f.order.await(f.first) {
		return errOtherPart
	}
	return f.lines.WriteLines(text)
}

var errOtherPart = errors.New("another part has failed")

func (*partWriter) Close() error { return nil }

// turns makes the workers write their parts in order.
type turns struct {
	changed *sync.Cond
	written int // the number of items whose rows are written
	failure any // the first panic
}

// await waits until all items before first are written. It returns false if a part has failed instead.
func (t *turns) await(first int) bool {
	t.changed.L.Lock()
	defer t.changed.L.Unlock()
	for t.written != first && t.failure == nil {
		t.changed.Wait()
	}
	return t.failure == nil
}

// pass ends the part that reaches up to end, and lets the next part write. The cause is the part's panic, or nil.
// After any panic, pass stops the calling worker.
func (t *turns) pass(end int, cause any) {
	t.changed.L.Lock()
	defer t.changed.L.Unlock()
	t.written = end
	if t.failure == nil {
		t.failure = cause
	}
	t.changed.Broadcast()
	if t.failure != nil {
		fault.Check(errOtherPart)
	}
}
