package cli

import (
	"encoding/binary"

	"github.com/pregel-go/pregel/bsp"
	"github.com/pregel-go/pregel/internal/base/codec"
	"github.com/pregel-go/pregel/internal/base/fault"
	"github.com/pregel-go/pregel/internal/base/mem"
	"github.com/pregel-go/pregel/internal/base/parallel"
	"github.com/pregel-go/pregel/internal/engine/exchange"
	"github.com/pregel-go/pregel/internal/storage/rows"
)

// OwnRows is [Table.Parallel] for the vertices of a result, which [Job.InParts] may have left on the ranks that computed
// them. Every rank must call it. Add gives at most one row, which starts with the vertex, to each vertex of [bsp.Result.Own].
func OwnRows[V any](t *Table, result *bsp.Result[V], add func(t *Table, first, end int)) {
	t.ownRows(result.Vertices, result.Spread(), add)
}

func (t *Table) ownRows(n int, spread bool, add func(t *Table, first, end int)) {
	switch {
	case !spread:
		t.Parallel(n, add)
	case t.own != nil:
		newTable(t.sheet, t.own).Parallel(n, add)
	default:
		t.merge(n, add)
	}
}

// merge has each rank format its own rows, a window of vertices at a time. Rank 0 puts them in order.
func (t *Table) merge(n int, add func(t *Table, first, end int)) {
	lines, _ := t.like.(*rows.Lines)
	cells, decoded := codec.For(mem.TypeFor[rows.Cell]()), mem.SliceOf([]rows.Cell{})
	tables, parts := make([]*Table, t.workers), make([]*keyed, t.workers)
	for i := range tables {
		parts[i] = &keyed{lines: lines, cells: cells}
		tables[i] = newTable(t.sheet, parts[i])
		parts[i].table = tables[i]
	}
	size := partSize * min(t.ranks.Ranks*t.workers, 32)
	var w window
	for first := 0; first < n; first += size {
		eachPart(t.ctx, t.workers, min(size, n-first), func(worker, lo, hi int) { add(tables[worker], first+lo, first+hi) }, nil)
		w.begin(first, size)
		t.ranks.Transfer(exchange.Rows, func(put func(int, []byte)) {
			for _, part := range parts {
				put(0, part.text)
				part.text = part.text[:0]
			}
		}, func(_ int, text []byte) { w.take(text) })
		w.each(func(row []byte) {
			if lines != nil {
				fault.Check(lines.WriteLines(row))
				return
			}
			decoded = decoded.Resize(int(binary.LittleEndian.Uint32(row)))
			cells.Decode(decoded, row[4:])
			fault.Check(t.out.Write(mem.Typed[rows.Cell](decoded)))
		})
	}
}

// keyed is a [rows.Writer] that keeps each row after its vertex's place among the names, and its length, in 32 bits each.
// A row is its line if the format has lines, and otherwise its cells.
type keyed struct {
	table *Table
	lines *rows.Lines
	cells codec.Codec
	text  []byte
	_     parallel.Pad
}

func (k *keyed) Write(row []rows.Cell) error {
	order, start := binary.LittleEndian, len(k.text)+8
	k.text = order.AppendUint64(k.text, uint64(k.table.graph.Rank(k.table.subject)))
	if k.lines != nil {
		k.text = k.lines.Append(k.text, row)
	} else {
		k.text = k.cells.Append(order.AppendUint32(k.text, uint32(len(row))), mem.Untyped(k.cells.Type, row))
	}
	order.PutUint32(k.text[start-4:], uint32(len(k.text)-start))
	return nil
}

func (*keyed) Close() error { return nil }

// A window is the rows of some consecutive vertices, as they have come from the ranks.
type window struct {
	first int
	text  []byte
	spans [][2]int // of the text, by vertex
}

func (w *window) begin(first, size int) {
	w.first, w.text, w.spans = first, w.text[:0], append(w.spans[:0], make([][2]int, size)...)
}

func (w *window) take(text []byte) {
	at := len(w.text)
	for w.text = append(w.text, text...); at < len(w.text); {
		i, end := int(binary.LittleEndian.Uint32(w.text[at:]))-w.first, at+8+int(binary.LittleEndian.Uint32(w.text[at+4:]))
		if i < 0 || i >= len(w.spans) || w.spans[i][1] > 0 {
			fault.Throwf("cli.OwnRows needs at most one row for each vertex of Result.Own, which starts with that vertex")
		}
		w.spans[i], at = [2]int{at + 8, end}, end
	}
}

func (w *window) each(visit func(row []byte)) {
	for _, span := range w.spans {
		if span[1] > 0 {
			visit(w.text[span[0]:span[1]])
		}
	}
}
