package cli

import (
	"context"
	"sync"

	"github.com/pregel-go/pregel/internal/base/fault"
	"github.com/pregel-go/pregel/internal/base/parallel"
	"github.com/pregel-go/pregel/internal/storage/rows"
)

// partSize is how many items a worker formats at a time.
const partSize = 4096

// Parallel adds the rows of n items, such as the vertices in the order of [graph.Graph.AtRank]. It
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
	eachPart(t.ctx, t.workers, n, func(worker, first, end int) {
		parts[worker].text = parts[worker].text[:0]
		add(tables[worker], first, end)
	}, func(worker int) { fault.Check(lines.WriteLines(parts[worker].text)) })
}

// eachPart shares n items among workers. After each part it calls write, unless that is nil, in the order of the parts.
func eachPart(ctx context.Context, workers, n int, format func(worker, first, end int), write func(worker int)) {
	order := turns{changed: sync.NewCond(new(sync.Mutex))}
	// A part that was dropped would keep the next waiting, so it is for End to see that the context has ended.
	err := parallel.Ranges(context.WithoutCancel(ctx), workers, n, partSize, func(worker, first, end int) {
		defer func() { order.pass(end, recover()) }()
		if format(worker, first, end); write != nil && order.await(first) {
			write(worker)
		}
	})
	if order.failure != nil {
		panic(order.failure) // on the goroutine that can clean up after it
	}
	fault.Check(err)
}

// formatted is a [rows.Writer] that keeps the lines of one part.
type formatted struct {
	lines *rows.Lines
	text  []byte
	_     parallel.Pad
}

func (f *formatted) Write(row []rows.Cell) error {
	f.text = f.lines.Append(f.text, row)
	return nil
}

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
	if t.written = end; t.failure == nil {
		t.failure = cause
	}
	if t.changed.Broadcast(); t.failure != nil {
		fault.Throwf("another part has failed")
	}
}
