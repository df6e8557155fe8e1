package cli

import (
	"encoding/binary"
	"errors"
	"slices"
	"sync/atomic"

	"github.com/pregel-go/pregel/bsp"
	"github.com/pregel-go/pregel/internal/base/fault"
	"github.com/pregel-go/pregel/internal/base/parallel"
	"github.com/pregel-go/pregel/internal/engine/exchange"
	"github.com/pregel-go/pregel/internal/storage/rows"
)

// OwnRows is like [Table.Parallel] for the vertices of a result, whose values [Job.InParts] may have left on the
// ranks that computed them. Every rank must call OwnRows. The function add must give each vertex of
// [bsp.Result.Own] at most one row, and that row must start with the vertex.
//
// Prefer [VertexRows], which is far quicker for a large result on a graph whose order has nothing to do with its names.
func OwnRows[V any](t *Table, result *bsp.Result[V], add func(t *Table, first, end int)) {
	t.ownRows(result.Vertices, result.Spread(), add)
}

func (t *Table) ownRows(n int, spread bool, add func(t *Table, first, end int)) {
	switch {
	case !spread:
		t.Parallel(n, add)
	case t.partFile != nil:
		newTable(t.tableConfig, t.partFile).Parallel(n, add)
	default:
		t.merge(n, add)
	}
}

// Table.merge works on windows of at most windowVertices vertices and about windowBytes bytes. A worker formats
// smallPart vertices at a time.
const (
	windowVertices = 32 * partSize
	windowBytes    = 2 << 20
	smallPart      = 64
)

// merge has each rank format its own rows, a window of vertices at a time, and has rank 0 put the rows in order. A
// rank stops early if its rows are long. The window then ends at that vertex, and the other ranks keep their later
// rows for the next window.
func (t *Table) merge(n int, add func(t *Table, first, end int)) {
	lines, _ := t.leaderFormat.(*rows.Lines)
	tables, parts := make([]*Table, t.workers), make([]*keyedRows, t.workers)
	for i := range tables {
		parts[i] = &keyedRows{lines: lines}
		tables[i] = newTable(t.tableConfig, parts[i])
		parts[i].table = tables[i]
	}
	var w window
	var cells []rows.Cell
	var formatted, held atomic.Int64 // the vertices formatted so far, and the bytes not yet sent
	for first := 0; first < n; {
		limit := min(n, first+windowVertices)
		fault.Check(parallel.For(t.ctx, t.workers, t.workers, func(_, i int) {
			for held.Load() < int64(windowBytes/t.ranks.Ranks) {
				lo := formatted.Load()
				if int(lo) >= limit {
					return
				}
				hi := min(int(lo)+smallPart, limit)
				if formatted.CompareAndSwap(lo, int64(hi)) {
					before := len(parts[i].text)
					add(tables[i], int(lo), hi)
					held.Add(int64(len(parts[i].text) - before))
				}
			}
		}))
		end := int(slices.Min(exchange.Gather(t.ranks, exchange.Vote, formatted.Load())))
		w.begin(first, end-first)
		t.ranks.Transfer(exchange.Rows, func(put func(int, []byte)) {
			for _, part := range parts {
				held.Add(-int64(part.send(end, func(text []byte) { put(0, text) })))
			}
		}, func(_ int, text []byte) { w.take(text) })
		w.each(func(row []byte) {
			if lines != nil {
				fault.Check(lines.WriteLines(row))
				return
			}
			cells, _ = rows.Unpack(cells[:0], row)
			fault.Check(t.out.Write(cells))
		})
		first = end
	}
}

// keyedRows is a [rows.Writer] that keeps each row behind a header of two 32-bit numbers: the ordinal of the row's
// vertex, and the row's length. A row is kept as a line if the format has lines, and otherwise as packed cells.
type keyedRows struct {
	table *Table
	lines *rows.Lines
	text  []byte
	_     parallel.Pad
}

func (k *keyedRows) Write(row []rows.Cell) error {
	order := binary.LittleEndian
	start := len(k.text) + 8
	k.text = order.AppendUint64(k.text, uint64(k.table.graph.Ordinal(k.table.subject)))
	if k.lines != nil {
		k.text = k.lines.Append(k.text, row)
	} else {
		k.text = rows.Pack(k.text, row)
	}
	order.PutUint32(k.text[start-4:], uint32(len(k.text)-start))
	return nil
}

func (*keyedRows) Close() error { return nil }

// send passes to put the rows whose ordinals are less than end, forgets those rows, and returns their length in
// bytes.
func (k *keyedRows) send(end int, put func([]byte)) (sent int) {
	for sent < len(k.text) && int(binary.LittleEndian.Uint32(k.text[sent:])) < end {
		sent += 8 + int(binary.LittleEndian.Uint32(k.text[sent+4:]))
	}
	put(k.text[:sent])
	k.text = append(k.text[:0], k.text[sent:]...)
	return sent
}

// A window is the rows of some consecutive vertices, as they have come from the ranks.
type window struct {
	first int
	text  []byte
	spans [][2]uint32 // the start and end in text of each vertex's row
}

func (w *window) begin(first, size int) {
	w.first = first
	w.text = w.text[:0]
	w.spans = append(w.spans[:0], make([][2]uint32, size)...)
}

func (w *window) take(text []byte) {
	at := uint32(len(w.text))
	w.text = append(w.text, text...)
	for int(at) < len(w.text) {
		i := int(binary.LittleEndian.Uint32(w.text[at:])) - w.first
		end := at + 8 + binary.LittleEndian.Uint32(w.text[at+4:])
		if i < 0 || i >= len(w.spans) || w.spans[i][1] > 0 {
			fault.Check(errNotOwnRow)
		}
		w.spans[i] = [2]uint32{at + 8, end}
		at = end
	}
}

var errNotOwnRow = errors.New("cli.OwnRows needs at most one row for each vertex of Result.Own, " +
	"which starts with that vertex")

func (w *window) each(visit func(row []byte)) {
	for _, span := range w.spans {
		if span[1] > 0 {
			visit(w.text[span[0]:span[1]])
		}
	}
}
