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

// Parallel adds the rows of n items, such as the vertices in the order of [graph.Graph.AtOrdinal]. It
// calls add for ranges of them, perhaps concurrently, each with a table of its own. The output is
// what one call for all of them would give.
func (t *Table) Parallel(n int, add func(t *Table, first, end int)) {
	lines, formatsApart := t.out.(*rows.Lines)
	if !formatsApart || t.workers < 2 || n <= partSize {
		add(t, 0, n)
		return
	}
	tables, parts := make([]*Table, t.workers), make([]*formatted, t.workers)
	for i := range tables {
		parts[i] = &formatted{lines: lines}
		tables[i] = newTable(t.sheet, parts[i])
	}
	order := turns{changed: sync.NewCond(new(sync.Mutex))}
	// A part that was dropped would keep the next waiting, so it is for End to see that the context has ended.
	err := parallel.Ranges(context.WithoutCancel(t.ctx), t.workers, n, partSize, func(worker, first, end int) {
		defer func() { order.pass(end, recover()) }()
		part := parts[worker]
		part.order, part.first = &order, first
		add(tables[worker], first, end)
		fault.Check(part.flush())
	})
	if order.failure != nil {
		panic(order.failure) // on the goroutine that can clean up after it
	}
	fault.Check(err)
}

// mostFormatted is how many bytes of its part a worker holds. With more, it waits for its turn and writes as it goes.
const mostFormatted = parallel.WorkerMemory / 4

// formatted is a [rows.Writer] that keeps the lines of one part until it is that part's turn.
type formatted struct {
	order *turns
	first int // the part's first item
	lines *rows.Lines
	text  []byte
	_     parallel.Pad
}

func (f *formatted) Write(row []rows.Cell) error {
	f.text = f.lines.Append(f.text, row)
	if len(f.text) < mostFormatted {
		return nil
	}
	return f.flush()
}

func (f *formatted) flush() error {
	text := f.text
	f.text = f.text[:0]
	if !f.order.await(f.first) {
		return errOtherPart
	}
	return f.lines.WriteLines(text)
}

var errOtherPart = errors.New("another part has failed")

func (*formatted) Close() error { return nil }

// turns has the parts written in order.
type turns struct {
	changed *sync.Cond
	written int // items
	failure any // the first panic
}

// await waits until all items before one are written, and reports whether they are.
func (t *turns) await(first int) bool {
	t.changed.L.Lock()
	defer t.changed.L.Unlock()
	for t.written != first && t.failure == nil {
		t.changed.Wait()
	}
	return t.failure == nil
}

// pass ends a part, which may have panicked. After a panic, it stops the others.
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
