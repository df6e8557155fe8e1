// Package labels writes rows that name vertices, when the vertices' labels are on the disk.
//
// Looking up each label as it comes, as for a column of parents, would wait for the disk at every row. So a
// [Writer] holds as many rows as memory allows, and reads all their labels in one pass.
package labels

import (
	"math"
	"slices"

	"github.com/pregel-go/pregel/internal/base/mem"
	"github.com/pregel-go/pregel/internal/storage/csr"
	"github.com/pregel-go/pregel/internal/storage/rows"
	"github.com/pregel-go/pregel/spill"
)

// A Writer is a [rows.Writer] that fills in labels and passes the rows on, in their order. A cell or an item asks for a
// label by having the kind [rows.Text], and the vertex's ordinal plus one in its Uint field.
type Writer struct {
	out     rows.Writer
	names   *csr.Names
	arena   mem.Arena
	account *spill.Account

	cells  []heldCell // a list, a record or a map is followed by its items
	wanted []uint64   // each request has an ordinal in its high half, and an index into cells in its low half
	text   []byte
	shapes []*rows.Shape // for each column, its shape if it has items

	row   []rows.Cell
	items rows.Room // the memory of the items in row
}

// A heldCell is the compact form of a cell that waits to be written. Depending on the kind, bits holds the cell's
// number, its seconds or the offset of its text, and length holds its nanoseconds or counts its bytes or its items.
type heldCell struct {
	bits                     uint64
	length                   uint32
	kind                     rows.Kind
	missing, null, startsRow bool
}

// NewWriter returns a Writer for rows with the given number of columns. The Writer takes about memory bytes of the
// graph's budget, until [Writer.Free] is called.
func NewWriter(out rows.Writer, g *csr.Graph, columns int, memory int64) *Writer {
	w := &Writer{out: out, names: &g.Names, account: g.Budget.NewAccount()}
	w.shapes, w.row = make([]*rows.Shape, columns), make([]rows.Cell, columns)
	label := g.Naming.TextBytes/int64(g.Vertices) + 1
	cellBytes := int64(mem.SizeOf[heldCell]()) + 8 + label
	cells := int(min(memory/cellBytes, int64(columns)*int64(g.Vertices), math.MaxInt32)) + 4*columns
	w.cells = mem.MakeDirty[heldCell](&w.arena, cells)[:0]
	w.wanted = mem.MakeDirty[uint64](&w.arena, cells)[:0]
	w.text = mem.MakeDirty[byte](&w.arena, cells*int(label))[:0]
	w.account.Charge(int64(cells) * cellBytes)
	return w
}

// Write copies a row. If there is no room for the row, Write first writes all the held rows.
func (w *Writer) Write(row []rows.Cell) error {
	if len(w.cells)+count(row) > cap(w.cells) || len(w.text) > cap(w.text)/4 {
		if err := w.flush(); err != nil {
			return err
		}
	}
	for i := range row {
		if row[i].Kind.Nests() {
			w.shapes[i] = row[i].Items.Shape
		}
	}
	first := len(w.cells)
	w.hold(row)
	w.cells[first].startsRow = true
	return nil
}

// count returns the number of some cells and of all their items.
func count(cells []rows.Cell) int {
	n := len(cells)
	for i := range cells {
		if cells[i].Kind.Nests() {
			n += count(cells[i].Items.Cells)
		}
	}
	return n
}

func (w *Writer) hold(cells []rows.Cell) {
	for i := range cells {
		c := &cells[i]
		held := heldCell{kind: c.Kind, missing: c.Missing, null: c.Null}
		switch {
		case c.Kind.Nests():
			held.length = uint32(len(c.Items.Cells))
		case c.Kind == rows.Text && c.Uint > 0:
			w.wanted = append(w.wanted, (c.Uint-1)<<32|uint64(len(w.cells)))
		case c.Kind == rows.Text:
			held.bits, held.length = uint64(len(w.text)), uint32(len(c.Text))
			w.text = append(w.text, c.Text...)
		case c.Kind == rows.Number:
			held.bits = c.Uint
		case c.Kind == rows.Float:
			held.bits = math.Float64bits(c.Float)
		default:
			held.bits, held.length = uint64(c.Int), uint32(c.Uint)
		}
		w.cells = append(w.cells, held)
		if c.Kind.Nests() {
			w.hold(c.Items.Cells)
		}
	}
}

func (w *Writer) flush() error {
	err := w.writeRows(0, len(w.cells), w.wanted)
	w.cells, w.wanted, w.text = w.cells[:0], w.wanted[:0], w.text[:0]
	return err
}

// middle returns where a row starts near the middle of cells[first:end]. It returns first if there is only one row.
func (w *Writer) middle(first, end int) int {
	for at := max((first+end)/2, first+1); at < end; at++ {
		if w.cells[at].startsRow {
			return at
		}
	}
	at := (first + end) / 2
	for at > first && !w.cells[at].startsRow {
		at--
	}
	return at
}

// writeRows writes the rows held in cells[first:end], whose requests for labels are in wanted. If the labels are
// too long to be held at once, writeRows takes half of the rows at a time.
func (w *Writer) writeRows(first, end int, wanted []uint64) error {
	slices.Sort(wanted)
	ordinal := func(i int) uint32 { return uint32(wanted[i] >> 32) }
	middle := w.middle(first, end)
	if middle > first && w.names.LabelBytes(len(wanted), ordinal) > int64(cap(w.text)-len(w.text)) {
		early := 0
		for i, want := range wanted {
			if int(uint32(want)) < middle {
				wanted[early], wanted[i] = want, wanted[early]
				early++
			}
		}
		if err := w.writeRows(first, middle, wanted[:early]); err != nil {
			return err
		}
		return w.writeRows(middle, end, wanted[early:])
	}
	text := w.names.AppendLabels(w.text, len(wanted), ordinal, func(i, start, end int) {
		cell := &w.cells[uint32(wanted[i])]
		cell.bits, cell.length = uint64(start), uint32(end-start)
	})
	for held := w.cells[first:end]; len(held) > 0; {
		w.items.Reset()
		for i := range w.row {
			held = w.restore(&w.row[i], w.shapes[i], held, text)
		}
		if err := w.out.Write(w.row); err != nil {
			return err
		}
	}
	return nil
}

// restore sets a cell of some shape from the first of the held cells and its items, and returns the other held cells.
func (w *Writer) restore(c *rows.Cell, shape *rows.Shape, held []heldCell, text []byte) []heldCell {
	h := held[0]
	held = held[1:]
	*c = rows.Cell{Kind: h.kind, Missing: h.missing, Null: h.null}
	switch h.kind {
	case rows.Text:
		c.Text = text[h.bits:][:h.length]
	case rows.Float:
		c.Float = math.Float64frombits(h.bits)
	case rows.Number:
		c.Uint = h.bits
	case rows.List, rows.Record, rows.Map:
		c.Items = w.items.Take(shape, int(h.length))
		for i := range c.Items.Cells {
			held = w.restore(&c.Items.Cells[i], shape.Item(i), held, text)
		}
	default:
		c.Int, c.Uint = int64(h.bits), uint64(h.length)
	}
	return held
}

// Close writes the rows that are still held, and closes the underlying writer.
func (w *Writer) Close() error {
	if err := w.flush(); err != nil {
		return err
	}
	return w.out.Close()
}

// Free returns the Writer's memory to the budget, whether or not the Writer was closed.
func (w *Writer) Free() {
	w.arena.Free()
	w.account.Close()
}
