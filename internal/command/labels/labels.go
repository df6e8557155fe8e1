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

// A Writer is a [rows.Writer] that fills in labels and passes the rows on, in their order. A cell asks for a label
// by having the kind [rows.Text], and the vertex's ordinal plus one in its Uint field.
type Writer struct {
	out     rows.Writer
	names   *csr.Names
	columns int
	arena   mem.Arena
	account *spill.Account

	cells  []heldCell
	wanted []uint64 // each request has an ordinal in its high half, and an index into cells in its low half
	text   []byte
	row    []rows.Cell

	whole      []rows.Cell // the cells that do not fit in a heldCell
	wholeBytes int
}

// A heldCell is the compact form of a cell that waits to be written. Depending on the kind, bits holds the cell's
// number, the offset of its text, or its index in Writer.whole.
type heldCell struct {
	bits          uint64
	length        uint32
	kind          rows.Kind
	missing, null bool
}

// NewWriter returns a Writer for rows with the given number of columns. The Writer takes about memory bytes of the
// graph's budget, until [Writer.Free] is called.
func NewWriter(out rows.Writer, g *csr.Graph, columns int, memory int64) *Writer {
	w := &Writer{out: out, names: &g.Names, columns: columns, account: g.Budget.NewAccount()}
	label := g.Naming.TextBytes/int64(g.Vertices) + 1
	cellBytes := int64(mem.SizeOf[heldCell]()) + 8 + label
	cells := int(min(memory/cellBytes, int64(columns)*int64(g.Vertices), math.MaxInt32)) + 4*columns
	w.cells = mem.MakeDirty[heldCell](&w.arena, cells)[:0]
	w.wanted = mem.MakeDirty[uint64](&w.arena, cells)[:0]
	w.text = mem.MakeDirty[byte](&w.arena, cells*int(label))[:0]
	w.account.Charge(int64(cells) * cellBytes)
	return w
}

// Write copies a row, and writes all the held rows if there is no room for another.
func (w *Writer) Write(row []rows.Cell) error {
	for _, c := range row {
		bits := c.Uint | uint64(c.Int) | math.Float64bits(c.Float)
		held := heldCell{bits: bits, kind: c.Kind, missing: c.Missing, null: c.Null}
		switch {
		case c.Kind > rows.Float:
			held.bits = uint64(len(w.whole))
			w.whole = append(w.whole, c)
			w.wholeBytes += sizeOf(&c)
		case c.Kind == rows.Text && c.Uint > 0:
			w.wanted = append(w.wanted, (c.Uint-1)<<32|uint64(len(w.cells)))
		case c.Kind == rows.Text:
			held.bits, held.length = uint64(len(w.text)), uint32(len(c.Text))
			w.text = append(w.text, c.Text...)
		}
		w.cells = append(w.cells, held)
	}
	if len(w.cells)+w.columns > cap(w.cells) || len(w.text)+w.wholeBytes > cap(w.text)/4 {
		return w.flush()
	}
	return nil
}

func (w *Writer) flush() error {
	err := w.writeRows(0, len(w.cells), w.wanted)
	w.cells, w.wanted, w.text = w.cells[:0], w.wanted[:0], w.text[:0]
	w.whole, w.wholeBytes = w.whole[:0], 0
	return err
}

// writeRows writes the rows held in cells[first:end], whose requests for labels are in wanted. If the labels are
// too long to be held at once, writeRows takes half of the rows at a time.
func (w *Writer) writeRows(first, end int, wanted []uint64) error {
	slices.Sort(wanted)
	ordinal := func(i int) uint32 { return uint32(wanted[i] >> 32) }
	count := (end - first) / w.columns
	if count > 1 && w.names.LabelBytes(len(wanted), ordinal) > int64(cap(w.text)-len(w.text)) {
		middle := first + count/2*w.columns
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
	for cells := range slices.Chunk(w.cells[first:end], w.columns) {
		w.row = w.row[:0]
		for _, held := range cells {
			w.row = append(w.row, held.cell(text, w.whole))
		}
		if err := w.out.Write(w.row); err != nil {
			return err
		}
	}
	return nil
}

func sizeOf(c *rows.Cell) int {
	size := mem.SizeOf[rows.Cell]() + len(c.Text)
	for i := 0; c.List != nil && i < len(c.List.Cells); i++ {
		size += sizeOf(&c.List.Cells[i])
	}
	return size
}

func (h heldCell) cell(text []byte, whole []rows.Cell) rows.Cell {
	c := rows.Cell{Kind: h.kind, Missing: h.missing, Null: h.null}
	switch h.kind {
	case rows.Text:
		c.Text = text[h.bits:][:h.length]
	case rows.Int:
		c.Int = int64(h.bits)
	case rows.Float:
		c.Float = math.Float64frombits(h.bits)
	case rows.Number:
		c.Uint = h.bits
	default:
		return whole[h.bits]
	}
	return c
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
